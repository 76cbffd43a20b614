#include "core/project/stored_figures.h"

#include "core/exchange/result_json.h"

template <>
struct nlohmann::adl_serializer<mgs::OptionalNumber> {
    static void to_json(json& item, const mgs::OptionalNumber& number) { item = number ? json(*number) : json(); }
    static void from_json(const json& item, mgs::OptionalNumber& number) {
        number = item.is_null() ? std::nullopt : mgs::OptionalNumber(item.get<double>());
    }
};

namespace mgs {

// Each figure is stored under its member's name. Figures that lack one of these names are worked out again from their
// schedule, so a new member needs only to be listed here.
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Costs, fuel, starts, stops, renewables, storageWear, unserved, flexibility,
                                   purchases, sales, gridFees, contract, excess, energyCharges, demandCharges,
                                   fixedCharges, minimumCharges, exportCredit, tax, reserveShortfall, spill, emissions,
                                   losses)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(UnitAccount, energyKwh, hoursOn, curtailedKwh, emissionsKg, cost, fuelUsed, fuelCost,
                                   starts)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CarrierAccount, servedKwh, unservedKwh, spilledKwh)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Span, begin, end)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Bill, connection, period, importKwh, exportKwh, peakKw, contractKw, purchases, sales,
                                   fees, contract, excess, tariff)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Accounts, costs, totalCost, lostValue, ageing, revenue, servedKwh, unservedKwh,
                                   reducedKwh, importKwh, exportKwh, curtailedKwh, spilledKwh, renewableKwh,
                                   nonRenewableKwh, lossesKwh, emissionsKg, generators, renewables, dischargedKwh,
                                   bills, convertedKwh, carriers, converters)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(NetworkExtremes, lowestVoltagePu, highestVoltagePu, worstLoading)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ResultSummary, steps, accounts, objective, lossOfLoadHours, extremes)

/// Raise it whenever the checker or the accounts change what they make of a schedule.
constexpr int figuresRevision = 3;

std::string figuresToText(const ResultSummary& summary) {
    nlohmann::json json = summary;
    json["revision"] = figuresRevision;
    json["issues"] = issuesToJson(summary.checkerIssues);
    return json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

bool figuresFromText(const std::string& text, ResultSummary& summary) try {
    const nlohmann::json json = nlohmann::json::parse(text);
    if (json.at("revision") != figuresRevision)
        return false;
    json.get_to(summary);
    summary.checkerIssues = issuesFromJson(json.at("issues"));
    return true;
} catch (const nlohmann::json::exception&) {
    return false;
}

} // namespace mgs
