#include "core/studies/planning/design_record.h"

#include "core/exchange/json.h"
#include "core/model/carriers.h"
#include "core/studies/planning/stored_years.h"

namespace mgs {

namespace {

constexpr std::array<std::string_view, 3> measureKeys{"size", "power", "count"};

/// Release 1.1 stored only whether it is a store's power.
SizeMeasure measureFromJson(const Json& json) {
    if (json.is_boolean())
        return json.get<bool>() ? SizeMeasure::Power : SizeMeasure::Size;
    const int position = positionOf(measureKeys, json.get<std::string>());
    if (position == countOf(measureKeys))
        throw std::invalid_argument("unknown measure " + json.dump());
    return static_cast<SizeMeasure>(position);
}

std::vector<FormCost> splitFromJson(const Json& details) {
    std::vector<FormCost> split;
    const Json costs = details.value("split", Json::object());
    for (size_t at = 0; at < carrierCount; ++at)
        if (const auto cost = costs.find(keyOf(static_cast<Carrier>(at))); cost != costs.end())
            split.push_back({static_cast<Carrier>(at), cost->at("paid"), cost->at("with_penalties"), cost->at("kwh"),
                             cost->at("doubt")});
    return split;
}

} // namespace

Values DesignRecord::sizesFor(const Values& own, const std::vector<Dimension>& wanted) const {
    Values found(wanted.size());
    for (size_t at = 0; at < wanted.size(); ++at)
        for (size_t mine = 0; mine < dimensions.size(); ++mine)
            if (dimensions[mine].isSameAs(wanted[at]))
                found[at] = own.at(mine);
    return found;
}

std::string detailsOf(const DesignRecord& record) {
    Json json{{"dimensions", Json::array()},
              {"sizes", record.sizes},
              {"years", yearsToJson(record.years)},
              {"bound", jsonNumber(record.bound)},
              {"why", record.whyNotProven},
              {"trials", record.trials},
              {"near", Json::array()},
              {"ageing_weights", record.ageingWeights}};
    for (const Dimension& each : record.dimensions)
        json["dimensions"].push_back({each.section, each.id, measureKeys[static_cast<size_t>(each.measure)]});
    for (const PricedSizes& each : record.near)
        json["near"].push_back({each.sizes, each.netPresentCost});
    if (const auto& penalty = record.underRule)
        json["under_rule"] = {penalty->rule, penalty->cost, penalty->unservedKwh};
    for (const FormCost& cost : record.split)
        json["split"][keyOf(cost.form)] = {
            {"paid", cost.paid}, {"with_penalties", cost.withPenalties}, {"kwh", cost.kwh}, {"doubt", cost.doubt}};
    return compactJson(json);
}

std::optional<DesignRecord> recordOf(const ResultSummary* result) {
    if (result == nullptr || !result->isWhole() || result->details.empty())
        return std::nullopt;
    const Json json = Json::parse(result->details);
    DesignRecord record{{},
                        json.at("sizes"),
                        yearsFromJson(json.at("years")),
                        optionalNumber(json.at("bound")),
                        json.at("why"),
                        json.at("trials")};
    for (const Json& each : json.at("dimensions"))
        record.dimensions.push_back({each.at(0), 0, each.at(1), measureFromJson(each.at(2))});
    for (const Json& each : json.at("near"))
        record.near.push_back({each.at(0), each.at(1)});
    if (const auto penalty = json.find("under_rule"); penalty != json.end())
        record.underRule = {penalty->at(0), penalty->at(1), penalty->at(2)};
    record.ageingWeights = json.value("ageing_weights", record.ageingWeights);
    record.split = splitFromJson(json);
    return record;
}

std::vector<FormCost> splitKeptIn(const ResultSummary& result) {
    return result.isWhole() && !result.details.empty() ? splitFromJson(Json::parse(result.details))
                                                       : std::vector<FormCost>();
}

} // namespace mgs
