#include "core/exchange/former_names.h"

#include <algorithm>
#include <map>

namespace mgs {

Field formerlyLabelled(Field field) {
    static const std::map<std::string, std::string> formerLabels{{"Minimum reactive power", "Least reactive"},
                                                                 {"Maximum reactive power", "Most reactive"},
                                                                 {"Maximum power", "Most power"},
                                                                 {"Minimum output", "Least output"},
                                                                 {"Minimum up time", "Least time on"},
                                                                 {"Minimum down time", "Least time off"},
                                                                 {"Maximum up time", "Longest run"},
                                                                 {"Maximum charge power", "Most charge"},
                                                                 {"Maximum discharge power", "Most discharge"},
                                                                 {"Import limit", "Most import"},
                                                                 {"Export limit", "Most export"},
                                                                 {"Minimum state of charge", "Lowest charge"},
                                                                 {"Maximum state of charge", "Highest charge"},
                                                                 {"Initial state of charge", "Initial charge"},
                                                                 {"Final state of charge", "Final charge"},
                                                                 {"Minimum voltage", "Lowest voltage"},
                                                                 {"Maximum voltage", "Highest voltage"},
                                                                 {"Fixed O&M", "Upkeep"},
                                                                 {"Self-discharge per hour", "Self-discharge"},
                                                                 {"Value of lost load", "Cost of shedding"},
                                                                 {"Minimum renewable share", "Least renewable share"}};
    if (const auto former = formerLabels.find(field.label); former != formerLabels.end())
        field.label = former->second;
    if (field.key == "self_discharge_per_hour")
        field.unit = "1/h";
    return field;
}

namespace {

/// Whether it is one of the fields for other carriers and movable loads, in a list that scripts know without them.
bool concernsCarriers(const Section& owner, const Field& field) {
    static const std::vector<std::string> addresses{
        "buses.carrier",           "buses.spill_cost_per_kwh", "flexible_loads.storage_kwh",
        "flexible_loads.sessions", "flexible_loads.managed",   "flexible_loads.shed_cost_per_kwh",
        "generators.by_products",  "storage.cyclic",           "fuels.kwh_per_unit",
        "fuels.delivery_dates"};
    return contains(addresses, owner.key + "." + field.key);
}

} // namespace

std::vector<const Field*> inColumnOrder(const Section& owner) {
    std::vector<const Field*> fields;
    fields.reserve(owner.fields.size());
    for (const Field& field : owner.fields)
        fields.push_back(&field);
    // A form shows these among the older fields.
    std::stable_partition(fields.begin(), fields.end(), [](const Field* field) {
        return field->key != "critical_share" && !field->key.starts_with("fuel") && !field->key.starts_with("tariff.");
    });
    std::stable_partition(fields.begin(), fields.end(), [](const Field* field) {
        return !field->key.ends_with("count") && field->key != "ageing_weight";
    });
    std::stable_partition(fields.begin(), fields.end(),
                          [&](const Field* field) { return !concernsCarriers(owner, *field); });
    return fields;
}

} // namespace mgs
