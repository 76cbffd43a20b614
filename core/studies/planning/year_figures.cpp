#include "core/studies/planning/year_figures.h"

#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/model/sets.h"
#include "core/studies/planning/demands.h"

namespace mgs {

namespace {

struct CarrierFigures {
    double YearFigures::*deliveredKwh;
    double YearFigures::*unservedKwh;
};

CarrierFigures figuresOfForm(Carrier form) {
    switch (form) {
    case Carrier::Heat: return {&YearFigures::deliveredHeatKwh, &YearFigures::unservedHeatKwh};
    case Carrier::Cooling: return {&YearFigures::deliveredCoolingKwh, &YearFigures::unservedCoolingKwh};
    case Carrier::Hydrogen: return {&YearFigures::deliveredHydrogenKwh, &YearFigures::unservedHydrogenKwh};
    case Carrier::Gas: return {&YearFigures::deliveredGasKwh, &YearFigures::unservedGasKwh};
    case Carrier::Ac:
    case Carrier::Dc: break;
    }
    return {&YearFigures::deliveredKwh, &YearFigures::unservedKwh};
}

void enterOtherCarriers(YearFigures& figures, const Case& site, const Accounts& accounts) {
    const double horizonsPerYear = hoursPerYear / site.time.hours();
    for (const Carrier carrier : carriersOf(site)) {
        if (isElectric(carrier))
            continue;
        double kwh = accounts.of(carrier).servedKwh;
        for (const Bill& bill : accounts.bills)
            kwh += carrierOf(site, site.grids[bill.connection].bus) == carrier ? bill.exportKwh : 0;
        figures.*figuresOfForm(carrier).deliveredKwh = horizonsPerYear * kwh;
        figures.*figuresOfForm(carrier).unservedKwh = horizonsPerYear * accounts.of(carrier).unservedKwh;
    }
}

double billOfConnection(const Accounts& accounts, int grid) {
    double total = 0;
    for (const Bill& bill : accounts.bills)
        if (bill.connection == grid)
            total += bill.total();
    return total;
}

/// A line for each asset's costs. Whatever is left of the full cost is the system's, so nothing can go missing.
std::vector<YearFigures::Line> costLinesOf(const Case& site, const Accounts& accounts) {
    const double horizonsPerYear = hoursPerYear / site.time.hours();
    std::vector<YearFigures::Line> lines;
    double listed = accounts.penalties();
    const auto add = [&](const std::string& component, CostClass kind, double amount) {
        lines.push_back({component, kind, horizonsPerYear * amount});
        listed += amount;
    };
    for (size_t index = 0; index < site.generators.size(); ++index) {
        const Generator& unit = site.generators[index];
        const UnitAccount& account = accounts.generators[index];
        // A block of shedding's running cost is among the penalties.
        if (!isEquipment(unit))
            continue;
        const double fuelCost = unit.fuel.empty() ? account.cost : account.fuelCost;
        add(unit.id, CostClass::Fuel, fuelCost);
        add(unit.id, CostClass::Operation, account.cost - fuelCost);
    }
    for (size_t index = 0; index < site.renewables.size(); ++index)
        add(site.renewables[index].id, CostClass::Operation, accounts.renewables[index].cost);
    for (size_t index = 0; index < site.storage.size(); ++index) {
        const Storage& store = site.storage[index];
        add(store.id, CostClass::Operation, accounts.dischargedKwh[index] * store.wearCostPerKwh);
    }
    for (size_t index = 0; index < site.converters.size(); ++index)
        add(site.converters[index].id, CostClass::Operation, accounts.converters[index].cost);
    for (int grid = 0; grid < countOf(site.grids); ++grid)
        add(site.grids[grid].id, isElectric(site, site.grids[grid].bus) ? CostClass::Grid : CostClass::Fuel,
            billOfConnection(accounts, grid));
    add(phrase("System"), CostClass::Operation, accounts.fullCost() - listed);
    add(phrase("System"), CostClass::Penalty, accounts.penalties() - accounts.lostValue);
    const auto isBid = [](const FlexibleLoad& load) { return load.type == Flexibility::Bid; };
    if (std::any_of(site.flexibleLoads.begin(), site.flexibleLoads.end(), isBid))
        add(phrase("System"), CostClass::UnservedBids, accounts.lostValue);
    return lines;
}

double escalationOf(CostClass kind, const Economics& economics) {
    if (kind == CostClass::Fuel)
        return economics.fuelEscalation;
    return kind == CostClass::Grid ? economics.gridEscalation : 0;
}

/// How much of the load's growth over `spanYears` has come after `years`: ((1 + g)^years − 1) / ((1 + g)^span − 1).
double shareOfGrowth(double growth, int years, int spanYears) {
    if (growth == 0)
        return 1.0 * years / spanYears;
    return std::expm1(years * std::log1p(growth)) / std::expm1(spanYears * std::log1p(growth));
}

/// Every figure is taken to be a straight line in the load, and money is first carried to the wanted year's prices.
/// That is exact for what is fixed, for what grows with the load, and for any sum of the two.
/// Years that release 1.1 stored keep the figures that it gave: money grew with the load, and the rest with time.
YearFigures interpolateYears(const YearFigures& earlier, const YearFigures& later, const Economics& economics,
                             int year) {
    const bool isOfRelease11 = !earlier.repeats;
    const double weight =
        shareOfGrowth(isOfRelease11 ? 0 : economics.loadGrowth, year - earlier.year, later.year - earlier.year);
    YearFigures figures = later;
    figures.year = year;
    for (size_t at = 0; at < figures.lines.size(); ++at) {
        const double rise =
            (1 + escalationOf(later.lines[at].kind, economics)) * (isOfRelease11 ? 1 + economics.loadGrowth : 1);
        const double fromEarlier = earlier.lines[at].amount * std::pow(rise, year - earlier.year);
        const double fromLater = later.lines[at].amount * std::pow(rise, year - later.year);
        figures.lines[at].amount = std::lerp(fromEarlier, fromLater, weight);
    }
    for (size_t at = 0; at < figures.runningHours.size(); ++at)
        figures.runningHours[at] = std::lerp(earlier.runningHours[at], later.runningHours[at], weight);
    for (size_t at = 0; at < figures.cycles.size(); ++at)
        figures.cycles[at] = std::lerp(earlier.cycles[at], later.cycles[at], weight);
    for (const YearTotal& total : yearTotals)
        figures.*total.figure = std::lerp(earlier.*total.figure, later.*total.figure, weight);
    return figures;
}

} // namespace

double YearFigures::deliveredKwhOf(Carrier form) const {
    return this->*figuresOfForm(form).deliveredKwh;
}

double YearFigures::unservedKwhOf(Carrier form) const {
    return this->*figuresOfForm(form).unservedKwh;
}

double YearFigures::unservedShareOf(Carrier form) const {
    if (isElectric(form))
        return unservedShare;
    const double kwh = unservedKwhOf(form);
    return kwh > 0 ? kwh / (kwh + deliveredKwhOf(form)) : 0;
}

double YearFigures::grossRunningCost() const {
    double cost = 0;
    for (const Line& line : lines)
        cost += std::abs(line.amount);
    return cost;
}

YearFigures figuresOf(const Case& counted, const Accounts& accounts, int year) {
    const Case site = withSetsApart(counted);
    const double horizonsPerYear = hoursPerYear / site.time.hours();
    YearFigures figures{year, costLinesOf(site, accounts)};
    for (size_t index = 0; index < site.generators.size(); ++index)
        figures.runningHours.push_back(horizonsPerYear * accounts.generators[index].hoursOn);
    for (size_t index = 0; index < site.converters.size(); ++index)
        figures.runningHours.push_back(horizonsPerYear * accounts.converters[index].hoursOn);
    for (size_t index = 0; index < site.storage.size(); ++index) {
        const Storage& store = site.storage[index];
        const double drawnKwh = horizonsPerYear * accounts.dischargedKwh[index] / store.dischargeEfficiency;
        figures.cycles.push_back(store.capacityKwh > 0 ? drawnKwh / store.capacityKwh : 0);
    }

    const double demandKwh = firmElectricDemandKwh(site);
    figures.deliveredKwh = horizonsPerYear * (accounts.servedKwh + accounts.exportKwh);
    figures.unservedKwh = horizonsPerYear * accounts.unservedKwh;
    figures.unservedShare = demandKwh > 0 ? accounts.unservedKwh / demandKwh : 0;
    figures.renewableShare = accounts.renewableShare();
    figures.emissionsKg = horizonsPerYear * accounts.emissionsKg;
    figures.fuel = horizonsPerYear * accounts.fuelUsed();
    enterOtherCarriers(figures, site, accounts);
    return figures;
}

YearFigures figuresInYear(const std::vector<YearFigures>& samples, const Economics& economics, int year) {
    for (size_t later = 1; later < samples.size(); ++later)
        if (samples[later - 1].year < year && year <= samples[later].year)
            return interpolateYears(samples[later - 1], samples[later], economics, year);
    // A year outside the samples is like the nearest of them.
    YearFigures figures = year <= samples.front().year ? samples.front() : samples.back();
    figures.year = year;
    return figures;
}

} // namespace mgs
