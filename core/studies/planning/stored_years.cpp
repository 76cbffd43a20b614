#include "core/studies/planning/stored_years.h"

#include "core/exchange/json.h"

namespace mgs {

namespace {

/// Release 1.1 stored a cost class, and each total, by its position in these lists. They must never change.
constexpr std::array costClassesOfRelease11{"capital",   "grant", "replacement", "upkeep", "fuel",
                                            "operation", "grid",  "salvage",     "penalty"};
constexpr std::array totalsOfRelease11{
    "delivered_kwh", "unserved_kwh",   "unserved_share", "renewable_share",    "emissions_kg",
    "fuel",          "survived_share", "survived_hours", "loss_of_load_hours", "loss_of_load_error"};

const char* keyOfCostClass(CostClass kind) {
    for (const CostClassName& name : costClasses())
        if (name.kind == kind)
            return name.key;
    throw std::logic_error("a cost class is missing from costClasses()");
}

CostClass costClassOfKey(const std::string& key) {
    for (const CostClassName& name : costClasses())
        if (name.key == key)
            return name.kind;
    throw std::invalid_argument("unknown cost class " + key);
}

/// A year as release 1.1 wrote it, in today's form.
Json withNamesForPositions(const Json& old) {
    Json year = old;
    year["lines"] = Json::array();
    for (const Json& line : old.at("lines"))
        year["lines"].push_back({{"component", line.at(0)},
                                 {"class", costClassesOfRelease11.at(line.at(1).get<size_t>())},
                                 {"amount", line.at(2)}});
    year["totals"] = Json::object();
    for (size_t at = 0; at < totalsOfRelease11.size(); ++at)
        year["totals"][totalsOfRelease11[at]] = old.at("totals").at(at);
    return year;
}

Json yearToJson(const YearFigures& year) {
    Json lines = Json::array();
    for (const YearFigures::Line& line : year.lines)
        lines.push_back({{"component", line.component}, {"class", keyOfCostClass(line.kind)}, {"amount", line.amount}});
    Json totals = Json::object();
    for (const YearTotal& total : yearTotals)
        totals[total.key] = year.*total.figure;
    return {{"year", year.year},       {"hours", year.runningHours},
            {"cycles", year.cycles},   {"gap", jsonNumber(year.gap)},
            {"lines", lines},          {"totals", totals},
            {"repeats", year.repeats}, {"interpolation_miss", jsonNumber(year.interpolationMiss)}};
}

YearFigures yearFromJson(const Json& json) {
    YearFigures year{.year = json.at("year"), .runningHours = json.at("hours"), .cycles = json.at("cycles")};
    year.gap = optionalNumber(json.at("gap")).value_or(infinity);
    year.repeats = json.value("repeats", false);
    year.interpolationMiss = optionalNumber(json.value("interpolation_miss", Json()));
    for (const Json& line : json.at("lines"))
        year.lines.push_back({line.at("component"), costClassOfKey(line.at("class")), line.at("amount")});
    for (const YearTotal& total : yearTotals)
        year.*total.figure = json.at("totals").value(total.key, 0.0);
    return year;
}

} // namespace

Json yearsToJson(const std::vector<YearFigures>& years) {
    Json list = Json::array();
    for (const YearFigures& year : years)
        list.push_back(yearToJson(year));
    return list;
}

std::vector<YearFigures> yearsFromJson(const Json& json) {
    std::vector<YearFigures> years;
    for (const Json& year : json) {
        const bool isByPosition = year.at("totals").is_array();
        years.push_back(yearFromJson(isByPosition ? withNamesForPositions(year) : year));
    }
    return years;
}

std::vector<YearFigures> yearsKeptIn(const ResultSummary& result) {
    if (!result.isWhole() || result.details.empty())
        return {};
    const Json details = Json::parse(result.details);
    const auto years = details.find("years");
    return years != details.end() && years->is_array() ? yearsFromJson(*years) : std::vector<YearFigures>();
}

} // namespace mgs
