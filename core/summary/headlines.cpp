#include "core/base/text.h"
#include "core/model/fuel.h"
#include "core/model/topology.h"
#include "core/scheduling/explain/shedding.h"
#include "core/scheduling/thresholds.h"
#include "core/summary/carrier_tables.h"
#include "core/summary/figure_text.h"
#include "core/summary/result_tables.h"
#include "core/summary/trade_units.h"
#include "core/verification/indicators.h"

namespace mgs {
namespace {

bool breaksLimit(const Result& result, const char* sectionKey) {
    return std::any_of(result.checkerIssues.begin(), result.checkerIssues.end(),
                       [&](const Issue& issue) { return issue.section == sectionKey; });
}

/// Whether some carrier is imported, and none of its connections has an emission factor.
bool hasUncountedImports(const Result& result) {
    const Case& site = result.inputs;
    std::set<Carrier> imported;
    std::set<Carrier> counted;
    for (size_t index = 0; index < site.grids.size(); ++index) {
        const Carrier form = energyFormOf(site, site.grids[index].bus);
        if (maxOf(result.schedule.grids[index].importKw) > 0)
            imported.insert(form);
        if (site.grids[index].emissionKgPerKwh != Series(0.0))
            counted.insert(form);
    }
    return !std::includes(counted.begin(), counted.end(), imported.begin(), imported.end());
}

/// A cost or a mass for each kWh means nothing where it also pays for other carriers.
std::string costDetailOf(const Result& result) {
    const Accounts& accounts = result.accounts;
    if (accounts.costs.unserved >= 0.5)
        return phrase("{} {} is ENS penalty", formatFixed(accounts.costs.unserved, 0), result.inputs.currency);
    if (!isAllElectric(result.inputs))
        return phrase("of all carriers");
    return accounts.servedKwh > 0 ? phrase("{} a kWh served", formatFixed(accounts.totalCost / accounts.servedKwh, 4))
                                  : "";
}

std::string emissionDetailOf(const Result& result) {
    const Accounts& accounts = result.accounts;
    if (hasUncountedImports(result))
        return phrase("imports have no emission factor");
    if (accounts.emissionsKg > 0 && !isAllElectric(result.inputs))
        return phrase("of all carriers");
    return accounts.emissionsKg > 0 && accounts.servedKwh > 0
               ? phrase("{} g a kWh served", formatFixed(1000 * accounts.emissionsKg / accounts.servedKwh, 0))
               : phrase("none, by the emission factors entered");
}

Figure unservedFigureOf(const Result& result) {
    const Accounts& accounts = result.accounts;
    const bool allElectric = isAllElectric(result.inputs);
    const std::string label = allElectric ? phrase("Energy not supplied") : phrase("Electricity unmet");
    if (accounts.unservedKwh <= thresholds::noticeableKwh)
        return {label, quantityText(accounts.unservedKwh), "kWh",
                allElectric ? phrase("no load is shed") : phrase("all demand is met")};
    const double share = accounts.unservedKwh / (accounts.servedKwh + accounts.unservedKwh);
    return {label, accounts.unservedKwh < 0.05 ? "< 0.1" : quantityText(accounts.unservedKwh), "kWh",
            phrase("{} of demand", share < 1e-4 ? "< 0.01 %" : formatPercent(share, 2)), true};
}

/// The fuel for each kWh is that of the electric generators.
Figure fuelFigureOf(const Result& result, const std::string& unit) {
    const Case& site = result.inputs;
    const double used = result.accounts.fuelUsed();
    double forElectricity = 0;
    double kwh = 0;
    for (size_t index = 0; index < site.generators.size(); ++index)
        if (const UnitAccount& each = result.accounts.generators[index];
            each.fuelUsed > 0 && isElectric(site, site.generators[index].bus)) {
            forElectricity += each.fuelUsed;
            kwh += each.energyKwh;
        }
    std::vector<std::string> details;
    if (const OptionalNumber gallons = gallonsOf(site, used, unit))
        details.push_back(phrase("{} gal", quantityText(*gallons)));
    if (used > forElectricity)
        details.push_back(phrase("{} {} of it in boilers", quantityText(used - forElectricity), unit));
    else
        details.push_back(kwh > 0 ? phrase("{} {}/kWh", formatFixed(used / kwh, 3), unit) : phrase("none is burnt"));
    return {phrase("Fuel"), quantityText(used), unit, join(details, "; ")};
}

/// The bill of each form of energy that is bought.
std::vector<Figure> billFigures(const Result& result) {
    const Case& site = result.inputs;
    std::map<Carrier, Bill> sums;
    std::map<Carrier, double> amounts;
    for (const Bill& bill : result.accounts.bills) {
        const Carrier form = energyFormOf(site, site.grids[bill.connection].bus);
        sums[form].importKwh += bill.importKwh;
        sums[form].exportKwh += bill.exportKwh;
        amounts[form] += bill.total();
    }
    std::vector<Figure> figures;
    figures.reserve(sums.size());
    for (const auto& [form, sum] : sums)
        figures.push_back({isElectric(form) ? phrase("Grid bill") : phrase("{} bill", labelOf(form)),
                           moneyText(amounts[form]), site.currency,
                           phrase("{} kWh in, {} out", quantityText(sum.importKwh), quantityText(sum.exportKwh))});
    return figures;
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
    std::vector<Figure> figures{
        {result.isPartial() ? phrase("Cost of the first {}", describeDuration(site.time.hours()))
                            : phrase("Operating cost"),
         moneyText(accounts.totalCost), site.currency, costDetailOf(result)},
        {isAllElectric(site) ? phrase("Energy served") : phrase("Electricity served"), quantityText(accounts.servedKwh),
         "kWh", phrase("over {}", describeDuration(site.time.hours()))},
        unservedFigureOf(result)};
    for (Figure& unmet : unmetFigures(result))
        figures.push_back(std::move(unmet));
    figures.push_back({phrase("Renewable share"), formatFixed(100 * accounts.renewableShare(), 1), "%",
                       isAllElectric(site)
                           ? phrase("{} kWh curtailed", quantityText(accounts.curtailedKwh))
                           : phrase("of electricity; {} kWh curtailed", quantityText(accounts.curtailedKwh))});
    if (const std::string unit = fuelUnitOf(site); !unit.empty())
        figures.push_back(fuelFigureOf(result, unit));
    figures.push_back({phrase("Emissions"), quantityText(accounts.emissionsKg), "kg", emissionDetailOf(result)});
    if (site.settings.marketPolicy == MarketPolicy::Aggregator)
        figures.insert(figures.begin(),
                       {phrase("Aggregator's profit"), moneyText(accounts.revenue - accounts.totalCost), site.currency,
                        phrase("on revenue of {}", moneyText(accounts.revenue))});
    return figures;
}

std::vector<Figure> gridFigures(const Result& result) {
    const Case& site = result.inputs;
    const Accounts& accounts = result.accounts;
    const OptionalNumber gridOnly = gridOnlyCost(site);
    const double billed = accounts.gridBill();
    Values levels;
    for (const Bill& bill : accounts.bills)
        if (bill.contractKw && isElectric(site, site.grids[bill.connection].bus))
            levels.push_back(*bill.contractKw);
    const bool aggregator = site.settings.marketPolicy == MarketPolicy::Aggregator;
    std::vector<Figure> figures = billFigures(result);
    if (gridOnly)
        figures.push_back({phrase("Net saving"), moneyText(*gridOnly - accounts.fullCost()), site.currency,
                           chargesForPartMonths(site)
                               ? phrase("{} all from the grid, with whole months' contracts, less operating cost",
                                        moneyText(*gridOnly))
                               : phrase("{} all from the grid, less operating cost", moneyText(*gridOnly))});
    if (const auto idle = exchangeWithIdleStorage(site, result.schedule))
        figures.push_back({phrase("Storage saves"), moneyText(priceExchange(site, *idle).gridBill() - billed),
                           site.currency,
                           std::any_of(accounts.generators.begin(), accounts.generators.end(),
                                       [](const UnitAccount& unit) { return unit.hoursOn > 0; })
                               ? phrase("at most, as generators would run differently without it")
                               : phrase("on the bill, against standing idle")});
    if (gridOnly && accounts.lostValue > 5e-3)
        figures.push_back({phrase("Bids not served"), moneyText(accounts.lostValue), site.currency,
                           phrase("of value, taken off the saving")});
    if (gridOnly && accounts.servedKwh > 0)
        figures.push_back({phrase("Average price"),
                           formatFixed((aggregator ? accounts.revenue : accounts.totalCost) / accounts.servedKwh, 4),
                           site.currency + "/kWh",
                           aggregator ? phrase("paid by customers") : phrase("operating cost over energy served")});
    if (!levels.empty()) {
        const bool chosen =
            std::any_of(site.grids.begin(), site.grids.end(), [](const Grid& each) { return each.contract.optimized; });
        const std::string low = quantityText(minOf(levels));
        const std::string high = quantityText(maxOf(levels));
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
        figures.push_back({phrase("Losses"), quantityText(accounts.lossesKwh), "kWh",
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
         isAllElectric(result.inputs) ? phrase("with any load shed, and no failures")
                                      : phrase("with any electric load shed, and no failures"),
         reliability.lossOfLoadHours > 0},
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
