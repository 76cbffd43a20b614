#pragma once

// The notation that field_tables.cpp is written in: typed members become type-erased Fields.

#include "core/base/text.h"
#include "core/model/fields.h"

namespace mgs::notation {

inline Values toRow(const CostPoint& point) {
    return {point.kw, point.costPerHour};
}
inline Values toRow(const StartTier& tier) {
    return {tier.afterHoursOff, tier.cost};
}
inline Values toRow(const Pin& pin) {
    return {1.0 * pin.fromStep, 1.0 * pin.toStep, pin.on ? 1.0 : 0.0};
}
inline int toInteger(double number) {
    return static_cast<int>(std::clamp(number, -2e9, 2e9));
}
inline void fromRow(const Values& row, CostPoint& point) {
    point = {row.at(0), row.at(1)};
}
inline void fromRow(const Values& row, StartTier& tier) {
    tier = {row.at(0), row.at(1)};
}
inline void fromRow(const Values& row, Pin& pin) {
    pin = {toInteger(row.at(0)), toInteger(row.at(1)), row.at(2) != 0};
}

inline Values toRow(const PriceRule& rule) {
    return {1.0 * rule.fromMonth, 1.0 * rule.toMonth, 1.0 * static_cast<int>(rule.days),
            rule.fromHour,        rule.toHour,        rule.pricePerKwh};
}
inline void fromRow(const Values& row, PriceRule& rule) {
    rule = {toInteger(row.at(0)),
            toInteger(row.at(1)),
            static_cast<Days>(toInteger(row.at(2))),
            row.at(3),
            row.at(4),
            row.at(5)};
}

template <class Item>
concept ListsCells = requires(Item item) {
    item.cells();
};

template <ListsCells Item>
Values toRow(Item item) {
    return std::apply([](auto... cells) { return Values{static_cast<double>(cells)...}; }, item.cells());
}

template <ListsCells Item>
void fromRow(const Values& row, Item& item) {
    const auto set = []<class Cell>(Cell& cell, double number) {
        if constexpr (std::is_same_v<Cell, double>)
            cell = number;
        else
            cell = static_cast<Cell>(toInteger(number));
    };
    size_t at = 0;
    std::apply([&](auto&... cells) { (set(cells, row.at(at++)), ...); }, item.cells());
}

template <class Member>
struct Conversion {
    static constexpr FieldType type = std::is_same_v<Member, bool>     ? FieldType::Flag
                                      : std::is_same_v<Member, double> ? FieldType::Number
                                      : std::is_same_v<Member, Series> ? FieldType::Series
                                                                       : FieldType::Text;
    static Value read(const Member& member) { return Value(std::in_place_type<Member>, member); }
    static Member write(const Value& value) { return std::get<Member>(value); }
};

template <>
struct Conversion<int> {
    static constexpr FieldType type = FieldType::Integer;
    static Value read(int member) { return 1.0 * member; }
    static int write(const Value& value) { return toInteger(std::get<double>(value)); }
};

template <>
struct Conversion<Contract> {
    static constexpr FieldType type = FieldType::Contract;
    static Value read(const Contract& contract) {
        if (contract.optimized)
            return std::string("optimize");
        return contract.levelKw ? Value(*contract.levelKw) : Value();
    }
    static Contract write(const Value& value) {
        const auto* level = std::get_if<double>(&value);
        return {level != nullptr ? OptionalNumber(*level) : std::nullopt, std::holds_alternative<std::string>(value)};
    }
};

template <class Inner>
struct Conversion<std::optional<Inner>> {
    static constexpr FieldType type = Conversion<Inner>::type;
    static Value read(const std::optional<Inner>& member) {
        return member ? Conversion<Inner>::read(*member) : Value();
    }
    static std::optional<Inner> write(const Value& value) {
        if (std::holds_alternative<std::monostate>(value))
            return std::nullopt;
        return Conversion<Inner>::write(value);
    }
};

template <class Item>
struct Conversion<std::vector<Item>> {
    static constexpr FieldType type = FieldType::Table;
    static Value read(const std::vector<Item>& items) {
        Rows rows;
        for (const Item& item : items)
            rows.push_back(toRow(item));
        return rows;
    }
    static std::vector<Item> write(const Value& value) {
        std::vector<Item> items;
        for (const Values& row : std::get<Rows>(value))
            fromRow(row, items.emplace_back());
        return items;
    }
};

template <>
struct Conversion<std::vector<ByProduct>> {
    static constexpr FieldType type = FieldType::Table;
    static Value read(const std::vector<ByProduct>& items) {
        Rows rows;
        for (const ByProduct& item : items)
            rows.push_back({rows.cellNaming(item.bus), item.kwPerKw, item.kwWhileOn});
        return rows;
    }
    static std::vector<ByProduct> write(const Value& value) {
        const auto& rows = std::get<Rows>(value);
        std::vector<ByProduct> items;
        for (const Values& row : rows)
            items.push_back({rows.busIn(row.at(0)), row.at(1), row.at(2)});
        return items;
    }
};

/// A member of one of a record's parts, such as the lifetime in an asset's ownership.
template <class Record, class Part, class Member>
struct PartMember {
    Part Record::*part;
    Member Part::*member;
    auto& operator()(auto& record) const { return record.*part.*member; }
};

template <class Record, class Part, class Member>
PartMember<Record, Part, Member> partOf(Part Record::*part, Member Part::*member) {
    return {part, member};
}

/// One value of an enumeration.
struct Choice {
    const char* key;
    std::string label;
    Feature feature;
};

/// Qualifies the field that was just added.
template <class Record>
class Row {
public:
    explicit Row(Field& field) : field_(field) {}
    Row& required() {
        field_.required = true;
        return *this;
    }
    Row& rare() {
        field_.rare = true;
        return *this;
    }
    Row& within(double least, double most) {
        field_.least = least;
        field_.most = most;
        return *this;
    }
    Row& notNegative() { return within(0, infinity); }
    Row& fraction() { return within(0, 1); }
    Row& positive(double most = infinity) {
        field_.leastExcluded = true;
        return within(0, most);
    }
    Row& zeroOrOne() {
        field_.zeroOrOne = true;
        return fraction();
    }
    Row& namesBus() {
        field_.type = FieldType::Bus;
        return required();
    }
    Row& columns(std::vector<TableColumn> list) {
        field_.columns = std::move(list);
        return *this;
    }
    /// A record for which `applies` is false is warned that its value is ignored, and need not give one.
    Row& onlyWhere(bool (*applies)(const Record&), std::string whyIgnored) {
        field_.applies = [applies](const void* record) { return applies(*static_cast<const Record*>(record)); };
        field_.whyIgnored = std::move(whyIgnored);
        return *this;
    }

private:
    Field& field_;
};

template <class Record>
class TableOf {
public:
    /// A list of assets, which starts with its id. `presence` is what having any of them asks of a method.
    TableOf(const char* key, const std::string& label, const std::string& singular, std::vector<Record> Case::*list,
            Feature presence) {
        table_ = {key,
                  label,
                  singular,
                  true,
                  {},
                  [list](const Case& site) { return countOf(site.*list); },
                  [list](Case& site, int index) -> void* { return &(site.*list).at(index); },
                  [list](Case& site, int index) { (site.*list).emplace((site.*list).begin() + index); },
                  [list](Case& site, int index) { (site.*list).erase((site.*list).begin() + index); }};
        add("id", &Record::id, presence, phrase("Name"), "", phrase("A name that no other asset of this kind has."))
            .required();
        if constexpr (requires { &Record::bus; })
            add("bus", &Record::bus, Feature::Plant, phrase("Bus"), "", phrase("The bus it is connected to."))
                .namesBus();
    }

    TableOf(const char* key, const std::string& label, Record* (*locate)(Case&)) {
        table_ = {key,
                  label,
                  label,
                  false,
                  {},
                  [](const Case&) { return 1; },
                  [locate](Case& site, int) -> void* { return locate(site); },
                  {},
                  {}};
    }

    /// A record that is to be nested in another.
    TableOf() = default;

    void introduce(std::string purpose, const char* starterName,
                   std::vector<std::pair<const char*, Value>> starterValues = {}) {
        table_.purpose = std::move(purpose);
        table_.starterName = starterName;
        table_.starterValues = std::move(starterValues);
    }

    /// Fields added from here on stand under this heading in forms.
    void group(std::string heading) { group_ = std::move(heading); }

    /// `member` is a pointer to a member of the record, or partOf() one.
    template <class Accessor>
    Row<Record> add(const char* key, Accessor member, Feature feature, const std::string& label, const char* unit,
                    const std::string& help) {
        using Member = std::remove_cvref_t<std::invoke_result_t<Accessor, Record&>>;
        Field& field = append(key, label, unit, help, Conversion<Member>::type);
        field.feature = feature;
        field.read = [member](const void* record) {
            return Conversion<Member>::read(std::invoke(member, *static_cast<const Record*>(record)));
        };
        field.write = [member](void* record, const Value& value) {
            std::invoke(member, *static_cast<Record*>(record)) = Conversion<Member>::write(value);
        };
        return finish(field);
    }

    /// `choices` are in the order of the enumeration.
    template <class Enumeration>
    Row<Record> choice(const char* key, Enumeration Record::*member, const std::string& label,
                       const std::vector<Choice>& choices, const std::string& help) {
        Field& field = append(key, label, "", help, FieldType::Choice);
        for (const Choice& each : choices) {
            field.choices.push_back({each.key, each.label});
            field.choiceFeatures.push_back(each.feature);
        }
        field.read = [member, keys = field.choiceKeys()](const void* record) -> Value {
            return keys.at(static_cast<size_t>(static_cast<const Record*>(record)->*member));
        };
        field.write = [member, keys = field.choiceKeys()](void* record, const Value& value) {
            const auto found = std::find(keys.begin(), keys.end(), std::get<std::string>(value));
            if (found == keys.end())
                throw std::invalid_argument("unknown choice");
            static_cast<Record*>(record)->*member = static_cast<Enumeration>(found - keys.begin());
        };
        return finish(field);
    }

    /// The fields of a record within this one, as a nested object, or with no key as its own.
    template <class Part>
    void nest(const std::string& key, Part Record::*member, const Section& part, bool hasOwnEditor = false) {
        for (Field field : part.fields) {
            field.key = key.empty() ? field.key : key + "." + field.key;
            field.group = field.group.empty() ? group_ : field.group;
            field.rare = true;
            field.hasOwnEditor = hasOwnEditor;
            field.read = [member, read = field.read](const void* record) {
                return read(&(static_cast<const Record*>(record)->*member));
            };
            field.write = [member, write = field.write](void* record, const Value& value) {
                write(&(static_cast<Record*>(record)->*member), value);
            };
            if (field.applies)
                field.applies = [member, applies = field.applies](const void* record) {
                    return applies(&(static_cast<const Record*>(record)->*member));
                };
            table_.fields.push_back(std::move(field));
        }
    }

    /// A field of another table of the same record.
    void adopt(Field field) { table_.fields.push_back(std::move(field)); }

    Section done() { return std::move(table_); }

private:
    Field& append(const char* key, const std::string& label, const char* unit, const std::string& help,
                  FieldType type) {
        Field& field = table_.fields.emplace_back();
        field.key = key;
        field.label = label;
        field.unit = unit;
        field.help = help;
        field.type = type;
        field.group = group_;
        return field;
    }

    Row<Record> finish(Field& field) {
        const Record defaults{};
        field.fallback = field.read(&defaults);
        field.optional = std::holds_alternative<std::monostate>(field.fallback);
        return Row<Record>(field);
    }

    Section table_;
    std::string group_;
};

Section flexibleLoadTable();
Section converterTable();
Section tariffFields();
/// All, weekdays or weekends.
TableColumn daysColumn();
Section fuelTable();
Section economicsTable();
Section limitTable();
/// Its keys end in `key`, such as "kw".
Section sizeRangeFields(const std::string& key, const char* unit, const std::string& quantity);
Section countRangeFields();

} // namespace mgs::notation
