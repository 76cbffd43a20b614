#include "core/studies/definition_json.h"

namespace mgs {
namespace {

const std::vector<std::string> shareMethodKeys{"convert", "add_by_capacity", "add_by_demand", "require"};

std::vector<std::string> technologyKeys() {
    return section("renewables").field("technology").choiceKeys();
}

template <class Enumeration>
Enumeration choiceFrom(const std::vector<std::string>& keys, const Json& json) {
    const int position = positionOf(keys, json.get<std::string>());
    if (position == countOf(keys))
        throw std::invalid_argument("unknown choice " + json.dump());
    return static_cast<Enumeration>(position);
}

} // namespace

Json definitionToJson(const StudyDefinition& definition) {
    Json json{{"kind", kindOf(definition)}};
    if (const auto* share = std::get_if<ShareStudy>(&definition))
        json.update({{"method", shareMethodKeys[static_cast<size_t>(share->method)]},
                     {"shares", share->shares},
                     {"units", share->units},
                     {"technology", technologyKeys()[static_cast<size_t>(share->technology)]},
                     {"bus", share->bus},
                     {"like", share->like},
                     {"storage_hours", share->storageHours}});
    if (const auto* survival = std::get_if<SurvivalStudy>(&definition))
        json["longest_hours"] = survival->longestHours;
    if (const auto* study = std::get_if<FaultStudy>(&definition)) {
        json["faults"] = Json::array();
        for (const Fault& fault : study->faults) {
            Json assets = Json::array();
            for (const AssetName& asset : fault.assets)
                assets.push_back({{"section", asset.section}, {"id", asset.id}});
            json["faults"].push_back({{"assets", assets},
                                      {"probability", fault.probability},
                                      {"from_step", fault.fromStep},
                                      {"to_step", fault.toStep}});
        }
    }
    if (const auto* sweep = std::get_if<SweepStudy>(&definition)) {
        json["axes"] = Json::array();
        for (const Axis& axis : sweep->axes)
            json["axes"].push_back({{"field", axis.address}, {"values", axis.values}});
        if (const auto& money = sweep->economics)
            json.update({{"interest", money->interest},
                         {"years", money->years},
                         {"control_investment", money->controlInvestment},
                         {"control_per_year", money->controlPerYear}});
    }
    return json;
}

StudyDefinition definitionFromJson(const Json& json) {
    const std::string kind = json.at("kind");
    if (kind == "renewable-share")
        return ShareStudy{choiceFrom<ShareMethod>(shareMethodKeys, json.at("method")),
                          json.at("shares"),
                          json.at("units"),
                          choiceFrom<Technology>(technologyKeys(), json.at("technology")),
                          json.at("bus"),
                          json.at("like"),
                          json.at("storage_hours")};
    if (kind == "survival")
        return SurvivalStudy{json.at("longest_hours").get<double>()};
    if (kind == "outages") {
        FaultStudy study;
        for (const Json& item : json.at("faults")) {
            Fault& fault =
                study.faults.emplace_back(Fault{{}, item.at("probability"), item.at("from_step"), item.at("to_step")});
            for (const Json& asset : item.at("assets"))
                fault.assets.push_back({asset.at("section"), asset.at("id")});
        }
        return study;
    }
    if (kind == "sweep" || kind == "sizing") {
        SweepStudy sweep;
        for (const Json& axis : json.at("axes"))
            sweep.axes.push_back({axis.at("field"), axis.at("values")});
        if (kind == "sizing")
            sweep.economics = {json.at("interest"), json.at("years"), json.at("control_investment"),
                               json.at("control_per_year")};
        return sweep;
    }
    for (const StudyDefinition& plain :
         std::vector<StudyDefinition>{NetworkedStudy(), ModeStudy(), MethodStudy(), ForecastStudy(), CaseComparison()})
        if (kindOf(plain) == kind)
            return plain;
    throw std::invalid_argument("unknown study " + kind);
}

} // namespace mgs
