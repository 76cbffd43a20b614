#include "core/model/fields.h"

#include "core/base/limits.h"
#include "core/base/text.h"

namespace mgs {

std::string Field::unitIn(const std::string& currency) const {
    constexpr std::string_view sign = "¤";
    return unit.starts_with(sign) ? currency + unit.substr(sign.size()) : unit;
}

std::string Field::labelWithUnit(const std::string& currency) const {
    return unit.empty() ? label : label + " (" + unitIn(currency) + ")";
}

std::string Field::rangeText() const {
    if (zeroOrOne)
        return phrase("0 or 1");
    if (std::isfinite(least) && std::isfinite(most))
        return leastExcluded ? phrase("above {} and at most {}", formatNumber(least), formatNumber(most))
                             : phrase("from {} to {}", formatNumber(least), formatNumber(most));
    if (std::isfinite(least))
        return leastExcluded ? phrase("above {}", formatNumber(least)) : phrase("at least {}", formatNumber(least));
    return std::isfinite(most) ? phrase("at most {}", formatNumber(most)) : "";
}

bool Field::allows(double number) const {
    if (zeroOrOne)
        return number == 0 || number == 1;
    return std::abs(number) <= limits::magnitude && (leastExcluded ? number > least : number >= least) &&
           number <= most;
}

std::vector<std::string> keysOf(const std::vector<Named>& names) {
    std::vector<std::string> keys;
    keys.reserve(names.size());
    for (const Named& name : names)
        keys.push_back(name.key);
    return keys;
}

const Field* Section::find(std::string_view fieldKey) const {
    const auto found =
        std::find_if(fields.begin(), fields.end(), [&](const Field& each) { return each.key == fieldKey; });
    return found == fields.end() ? nullptr : &*found;
}

const Field& Section::field(std::string_view fieldKey) const {
    if (const Field* found = find(fieldKey))
        return *found;
    throw std::logic_error("no field " + key + "." + std::string(fieldKey));
}

Value Section::get(const Case& site, int index, const Field& field) const {
    return field.read(locate(const_cast<Case&>(site), index));
}

void Section::set(Case& site, int index, const Field& field, const Value& value) const {
    field.write(locate(site, index), value);
}

bool Section::applies(const Case& site, int index, const Field& field) const {
    return !field.applies || field.applies(locate(const_cast<Case&>(site), index));
}

bool Section::ignores(const Case& site, int index, const Field& field) const {
    return !applies(site, index, field) && get(site, index, field) != field.fallback;
}

std::string Section::text(const Case& site, int index, std::string_view fieldKey) const {
    return std::get<std::string>(get(site, index, field(fieldKey)));
}

std::string Section::id(const Case& site, int index) const {
    return isList ? text(site, index, "id") : "";
}

std::vector<std::string> Section::ids(const Case& site) const {
    std::vector<std::string> all(count(site));
    for (int index = 0; index < countOf(all); ++index)
        all[index] = id(site, index);
    return all;
}

int Section::indexOf(const Case& site, std::string_view assetId) const {
    for (int index = 0; index < count(site); ++index)
        if (id(site, index) == assetId)
            return index;
    return -1;
}

std::string Section::describe(const Case& site, int index) const {
    if (!isList)
        return label;
    const std::string name = id(site, index);
    if (name.starts_with(singular + " "))
        return excerpt(name);
    return name.empty() ? phrase("{} number {}", singular, index + 1) : singular + " " + excerpt(name);
}

const Section* findSection(std::string_view key) {
    for (const Section& each : sections())
        if (each.key == key)
            return &each;
    return nullptr;
}

const Section& section(std::string_view key) {
    if (const Section* found = findSection(key))
        return *found;
    throw std::logic_error("no section " + std::string(key));
}

void forEachField(const Case& site, const std::function<void(const Section&, int, const Field&)>& visit) {
    for (const Section& each : sections())
        for (int index = 0; index < each.count(site); ++index)
            for (const Field& field : each.fields)
                visit(each, index, field);
}

std::vector<std::string> busesNamedBy(const Field& field, const Value& value) {
    if (field.type == FieldType::Bus)
        return {std::get<std::string>(value)};
    const auto* rows = std::get_if<Rows>(&value);
    return rows != nullptr ? rows->buses : std::vector<std::string>();
}

void changeEachBusName(Case& site, const std::function<void(std::string&)>& change) {
    forEachField(site, [&](const Section& owner, int index, const Field& field) {
        if (field.type != FieldType::Bus && field.type != FieldType::Table)
            return;
        Value value = owner.get(site, index, field);
        if (auto* rows = std::get_if<Rows>(&value))
            std::for_each(rows->buses.begin(), rows->buses.end(), change);
        else
            change(std::get<std::string>(value));
        owner.set(site, index, field, value);
    });
}

void changeEachSeries(Case& site, const std::function<void(Series&)>& change) {
    forEachField(site, [&](const Section& owner, int index, const Field& field) {
        if (field.type != FieldType::Series)
            return;
        Value value = owner.get(site, index, field);
        if (auto* series = std::get_if<Series>(&value)) {
            change(*series);
            owner.set(site, index, field, value);
        }
    });
}

} // namespace mgs
