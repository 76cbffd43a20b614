#include "core/base/text.h"
#include "core/model/fuel.h"
#include "core/model/topology.h"
#include "core/summary/result_tables.h"
#include "core/verification/indicators.h"

namespace mgs {
namespace {

std::string money(double amount) {
    return formatFixed(amount, std::abs(amount) >= 1e5 ? 0 : 2);
}
std::string quantity(double amount) {
    return formatFixed(amount, std::abs(amount) >= 1e4 ? 0 : 1);
}

bool breaksLimit(const Result& result, const char* sectionKey) {
    return std::any_of(result.checkerIssues.begin(), result.checkerIssues.end(),
                       [&](const Issue& issue) { return issue.section == sectionKey; });
}

bool hasUncountedImports(const Result& result) {
    const std::vector<Grid>& grids = result.inputs.grids;
    return result.accounts.importKwh > 0 && std::all_of(grids.begin(), grids.end(), [](const Grid& connection) {
               return connection.emissionKgPerKwh == Series(0.0);
           });
}

} // namespace

std::string describeDuration(double hours) {
    if (hours < 1)
        return phrase("{} min", formatNumber(hours * 60));
    if (hours < 48 || std::fmod(hours, 24) != 0)
        return phrase("{} h", formatNumber(hours));
    return phrase("{} days", formatNumber(hours / 24));
}

std::string describeHorizon(const Time& time) {
    return phrase("{} in steps of {}, from {}", describeDuration(time.hours()), describeDuration(time.stepHours()),
                  formatTime(parseLocalTime(time.start).value_or(0), "d MMM yyyy"));
}

std::vector<Figure> headlineFigures(const Result& result) {
    const Case& site = result.inputs;
    const Accounts& accounts = result.accounts;
    const double demandKwh = accounts.servedKwh + accounts.unservedKwh;
    const bool sheds = accounts.unservedKwh > 1e-3;
    std::vector<Figure> figures{
        {result.isPartial() ? phrase("Cost of the first {}", describeDuration(site.time.hours()))
                            : phrase("Operating cost"),
         money(accounts.totalCost), site.currency,
         accounts.costs.unserved >= 0.5
             ? phrase("{} {} is ENS penalty", formatFixed(accounts.costs.unserved, 0), site.currency)
         : accounts.servedKwh > 0 ? phrase("{} a kWh served", formatFixed(accounts.totalCost / accounts.servedKwh, 4))
                                  : ""},
        {phrase("Energy served"), quantity(accounts.servedKwh), "kWh",
         phrase("over {}", describeDuration(site.time.hours()))},
        {phrase("Energy not supplied"), sheds && accounts.unservedKwh < 0.05 ? "< 0.1" : quantity(accounts.unservedKwh),
         "kWh",
         sheds && demandKwh > 0 ? phrase("{} of demand", accounts.unservedKwh < 1e-4 * demandKwh
                                                             ? "< 0.01 %"
                                                             : formatPercent(accounts.unservedKwh / demandKwh, 2))
                                : phrase("no load is shed"),
         sheds},
        {phrase("Renewable share"), formatFixed(100 * accounts.renewableShare(), 1), "%",
         phrase("{} kWh curtailed", quantity(accounts.curtailedKwh))},
        {phrase("Emissions"), quantity(accounts.emissionsKg), "kg",
         hasUncountedImports(result) ? phrase("imports have no emission factor")
         : accounts.emissionsKg > 0 && accounts.servedKwh > 0
             ? phrase("{} g a kWh served", formatFixed(1000 * accounts.emissionsKg / accounts.servedKwh, 0))
             : phrase("none, by the emission factors entered")}};
    if (const std::string unit = fuelUnitOf(site); !unit.empty()) {
        double kwh = 0;
        for (const UnitAccount& each : accounts.generators)
            kwh += each.fuelUsed > 0 ? each.energyKwh : 0;
        figures.insert(
            figures.end() - 1,
            {phrase("Fuel"), quantity(accounts.fuelUsed()), unit,
             kwh > 0 ? phrase("{} {}/kWh", formatFixed(accounts.fuelUsed() / kwh, 3), unit) : phrase("none is burnt")});
    }
    if (site.settings.marketPolicy == MarketPolicy::Aggregator)
        figures.insert(figures.begin(), {phrase("Aggregator's profit"), money(accounts.revenue - accounts.totalCost),
                                         site.currency, phrase("on revenue of {}", money(accounts.revenue))});
    return figures;
}

std::vector<Figure> gridFigures(const Result& result) {
    const Case& site = result.inputs;
    const Accounts& accounts = result.accounts;
    const OptionalNumber gridOnly = gridOnlyCost(site);
    if (!gridOnly)
        return {};
    const double billed = accounts.gridBill();
    Values levels;
    for (const Bill& bill : accounts.bills)
        if (bill.contractKw)
            levels.push_back(*bill.contractKw);
    const bool aggregator = site.settings.marketPolicy == MarketPolicy::Aggregator;
    std::vector<Figure> figures{
        {phrase("Grid bill"), money(billed), site.currency,
         phrase("{} kWh in, {} out", quantity(accounts.importKwh), quantity(accounts.exportKwh))},
        {phrase("Net saving"), money(*gridOnly - accounts.fullCost()), site.currency,
         chargesForPartMonths(site)
             ? phrase("{} all from the grid, with whole months' contracts, less operating cost", money(*gridOnly))
             : phrase("{} all from the grid, less operating cost", money(*gridOnly))}};
    if (const auto idle = exchangeWithIdleStorage(site, result.schedule))
        figures.push_back({phrase("Storage saves"), money(priceExchange(site, *idle).gridBill() - billed),
                           site.currency,
                           std::any_of(accounts.generators.begin(), accounts.generators.end(),
                                       [](const UnitAccount& unit) { return unit.hoursOn > 0; })
                               ? phrase("at most, as generators would run differently without it")
                               : phrase("on the bill, against standing idle")});
    if (accounts.lostValue > 5e-3)
        figures.push_back({phrase("Bids not served"), money(accounts.lostValue), site.currency,
                           phrase("of value, taken off the saving")});
    if (accounts.servedKwh > 0)
        figures.push_back({phrase("Average price"),
                           formatFixed((aggregator ? accounts.revenue : accounts.totalCost) / accounts.servedKwh, 4),
                           site.currency + "/kWh",
                           aggregator ? phrase("paid by customers") : phrase("operating cost over energy served")});
    if (!levels.empty()) {
        const bool chosen =
            std::any_of(site.grids.begin(), site.grids.end(), [](const Grid& each) { return each.contract.optimized; });
        const std::string low = quantity(minOf(levels));
        const std::string high = quantity(maxOf(levels));
        figures.push_back({phrase("Contract level"), low == high ? low : low + "–" + high, "kW",
                           chosen ? phrase("chosen by the solver") : phrase("as entered")});
    }
    return figures;
}

std::vector<Figure> networkFigures(const Result& result) {
    const NetworkExtremes& extremes = result.extremes;
    std::vector<Figure> figures;
    if (extremes.lowestVoltagePu && extremes.highestVoltagePu) {
        const bool outside = breaksLimit(result, "buses");
        const Accounts& accounts = result.accounts;
        figures.push_back({phrase("Voltage band"),
                           formatFixed(*extremes.lowestVoltagePu, 3) + "–" + formatFixed(*extremes.highestVoltagePu, 3),
                           "pu", outside ? phrase("outside the limits") : phrase("within the limits"), outside});
        figures.push_back({phrase("Losses"), quantity(accounts.lossesKwh), "kWh",
                           accounts.servedKwh > 0 ? phrase("{} of energy served",
                                                           formatPercent(accounts.lossesKwh / accounts.servedKwh, 2))
                                                  : ""});
    }
    if (extremes.worstLoading)
        figures.push_back({phrase("Worst line loading"), formatFixed(100 * *extremes.worstLoading, 1), "%",
                           phrase("of its limit"), breaksLimit(result, "lines")});
    return figures;
}

std::vector<Figure> reliabilityFigures(const Result& result) {
    const Reliability reliability = reliabilityOf(result.inputs, result.schedule);
    std::vector<Figure> figures{
        {phrase("Loss of load"), formatNumber(reliability.lossOfLoadHours), "h",
         phrase("with any load shed, and no failures"), reliability.lossOfLoadHours > 0},
        {"ASIDI", formatFixed(reliability.asidiHours, 3), "h", phrase("outage time of the average kVA")},
        {"ASIFI", formatFixed(reliability.asifi, 3), "", phrase("interruptions of the average kVA")}};
    if (const Values margins = securityMarginsKw(result.inputs, result.schedule); std::isfinite(minOf(margins))) {
        const int worst = positionOf(margins, minOf(margins));
        const auto exposed = std::count_if(margins.begin(), margins.end(), [](double kw) { return kw < -1e-3; });
        figures.insert(figures.end(),
                       {{phrase("Security margin"), formatFixed(margins[worst], 1), "kW",
                         phrase("at its lowest: losing {}, {}",
                                excerpt(securityMarginAt(withFuelledOutputs(result.inputs, result.schedule),
                                                         result.schedule, worst)
                                            .asset),
                                Calendar(result.inputs.time).label(worst))},
                        {phrase("Not secure"), formatNumber(exposed * result.inputs.time.stepHours()), "h",
                         mayBeSplit(result.inputs) ? phrase("or more: separate islands are pooled")
                                                   : phrase("against losing a generator or the grid")}});
    }
    return figures;
}

} // namespace mgs
