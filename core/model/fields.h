#pragma once

// Field tables describe every value of a case once. Files, checks, tables, forms and sweeps are driven by them.

#include "core/model/case.h"
#include "core/model/feature.h"

#include <functional>
#include <variant>

namespace mgs {

/// The numbers of a small table.
struct Rows : std::vector<Values> {
    using std::vector<Values>::vector;

    std::vector<std::string> buses{}; ///< A cell that names a bus holds a position among these.

    double cellNaming(const std::string& bus) {
        buses.push_back(bus);
        return countOf(buses) - 1;
    }
    const std::string& busIn(double cell) const { return buses.at(static_cast<size_t>(cell)); }
    bool operator==(const Rows&) const = default;
};

/// Absent, a flag, a number, text (also a choice's key), a series, or the rows of a small table.
using Value = std::variant<std::monostate, bool, double, std::string, Series, Rows>;

enum class FieldType { Flag, Number, Integer, Text, Choice, Bus, Series, Table, Contract };

struct Named {
    std::string key;
    std::string label;
};

std::vector<std::string> keysOf(const std::vector<Named>& names);

struct TableColumn {
    std::string key;
    std::string label;
    FieldType type = FieldType::Number;
    OptionalNumber fallback{};    ///< With one, a row may leave the cell out.
    std::vector<Named> choices{}; ///< The cell holds a position among them.
};

struct Field {
    std::string key; ///< A dot stands for a nested JSON object, as in "initial.on".
    std::string label;
    std::string unit; ///< "¤" stands for the case's currency.
    std::string help;
    std::string group;
    FieldType type = FieldType::Number;
    bool required = false;
    bool optional = false; ///< May be absent, which differs from every number.
    bool rare = false;     ///< Its table column starts hidden.
    double least = -infinity;
    double most = infinity;
    bool leastExcluded = false;
    bool zeroOrOne = false;
    bool hasOwnEditor = false;       ///< Forms, tables and the list of assumptions leave it out.
    Feature feature = Feature::None; ///< What a value other than the default asks of a method.
    std::vector<Named> choices;
    std::vector<Feature> choiceFeatures; ///< What each choice asks, in place of `feature`.
    std::vector<TableColumn> columns;
    Value fallback;
    std::function<Value(const void*)> read;
    std::function<void(void*, const Value&)> write;
    /// For a field that only some records have a use for: whether this one does, and what to say if it is given anyway.
    std::function<bool(const void*)> applies;
    std::string whyIgnored;

    /// A plain fraction, which the studio shows as a percentage.
    bool isFraction() const {
        return (type == FieldType::Number || type == FieldType::Series) && unit.empty() && !zeroOrOne &&
               key != "power_factor" && (most <= 1 || key.ends_with("_efficiency") || key.starts_with("share_of_"));
    }
    bool isNumeric() const {
        return type == FieldType::Number || type == FieldType::Series || type == FieldType::Contract;
    }
    std::string unitIn(const std::string& currency) const;
    std::string labelWithUnit(const std::string& currency) const;
    /// In words, such as "from 0 to 1"; empty when any number will do.
    std::string rangeText() const;
    bool allows(double number) const;
    std::vector<std::string> choiceKeys() const { return keysOf(choices); }
};

/// A list of assets, or a single record such as `time`. The case's own fields are the section "case".
struct Section {
    std::string key;
    std::string label;
    std::string singular;
    bool isList = false;
    std::vector<Field> fields;
    std::function<int(const Case&)> count;
    std::function<void*(Case&, int)> locate;
    std::function<void(Case&, int)> insert; ///< A default asset, before this position.
    std::function<void(Case&, int)> erase;
    std::string purpose{}; ///< One sentence, for a page that has no assets yet.
    /// The name and the workable values that a new asset gets.
    std::string starterName{};
    std::vector<std::pair<const char*, Value>> starterValues{};

    const Field* find(std::string_view fieldKey) const;
    const Field& field(std::string_view fieldKey) const;
    Value get(const Case& site, int index, const Field& field) const;
    void set(Case& site, int index, const Field& field, const Value& value) const;
    /// Whether this record has a use for the field.
    bool applies(const Case& site, int index, const Field& field) const;
    /// Whether the field has been given a value, though this record has no use for it.
    bool ignores(const Case& site, int index, const Field& field) const;
    std::string text(const Case& site, int index, std::string_view fieldKey) const;
    /// Empty for a single record.
    std::string id(const Case& site, int index) const;
    std::vector<std::string> ids(const Case& site) const;
    int indexOf(const Case& site, std::string_view assetId) const;
    /// "Generator G1", or "Settings".
    std::string describe(const Case& site, int index) const;
};

const std::vector<Section>& sections();
const Section* findSection(std::string_view key);
const Section& section(std::string_view key);

/// Calls `visit` for every field of every record.
void forEachField(const Case& site, const std::function<void(const Section&, int index, const Field&)>& visit);
/// The buses that a field's value names: one, those in a table, or none.
std::vector<std::string> busesNamedBy(const Field& field, const Value& value);
/// Lets `change` alter every reference to a bus.
void changeEachBusName(Case& site, const std::function<void(std::string&)>& change);
/// Lets `change` alter every series of the case.
void changeEachSeries(Case& site, const std::function<void(Series&)>& change);

} // namespace mgs
