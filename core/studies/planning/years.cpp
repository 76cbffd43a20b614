#include "core/studies/planning/years.h"

#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/model/editing.h"
#include "core/model/scaling.h"
#include "core/studies/kinds/survival.h"
#include "core/studies/reliability/monte_carlo.h"

namespace mgs {

namespace {

void measureReliability(const Result& result, YearFigures& figures) {
    const Case& site = result.inputs;
    if (const OptionalNumber hours = site.limits.survivalHours) {
        const Survival survival = survivalOf(result, usualLosses(site), *hours);
        figures.survivedShare = survival.share(*hours);
        figures.survivedHours = sumOf(survival.meanHours()) / site.time.steps;
    }
    if (site.limits.maxLossOfLoadHours) {
        // A store that earns its keep by cycling cannot also stand by full.
        const StoreRule rule = usualStoreRule(site) == StoreRule::Standby ? StoreRule::Scheduled : usualStoreRule(site);
        const int passes = static_cast<int>(
            std::ceil(designSampleYears * hoursPerYear / std::clamp(site.time.hours(), 24.0, hoursPerYear)));
        const Interval95 hours =
            sampleYears(site, rule, site.solver.seed, {0, passes}, {}, &result.schedule).all.hours();
        figures.lossOfLoadHours = hours.mean * hoursPerYear / site.time.hours();
        figures.lossOfLoadError = hours.error * hoursPerYear / site.time.hours();
    }
}

bool hasMonthlyContract(const Grid& connection) {
    return connection.contract.exists() && connection.billingPeriod == BillingPeriod::Month;
}

/// A monthly contract is paid twelve times a year, however many months the horizon touches. So its mean charge is
/// worked out from the level and the peak of each period. The rest of the bill is scaled like fuel.
double yearlyBill(const Case& site, const Accounts& accounts, int grid) {
    const Grid& connection = site.grids[grid];
    double scaledPart = 0;
    double monthlyCharges = 0;
    int periods = 0;
    for (const Bill& bill : accounts.bills) {
        if (bill.connection != grid)
            continue;
        ++periods;
        if (!hasMonthlyContract(connection)) {
            scaledPart += bill.total();
            continue;
        }
        const double levelKw = bill.contractKw.value_or(0);
        const double excessKw = std::max(0.0, bill.peakKw - levelKw);
        monthlyCharges += levelKw * connection.contractCostPerKw + excessKw * connection.excessCostPerKw;
        scaledPart += bill.total() - (bill.contract + bill.excess);
    }
    return scaledPart * hoursPerYear / site.time.hours() + 12 * monthlyCharges / std::max(1, periods);
}

/// A line for each asset's costs. Whatever is left of the full cost is the system's, so nothing can go missing.
std::vector<YearFigures::Line> costLinesOf(const Case& site, const Accounts& accounts) {
    const double horizonsPerYear = hoursPerYear / site.time.hours();
    std::vector<YearFigures::Line> lines;
    double listed = accounts.penalties() + accounts.gridBill();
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
    for (int grid = 0; grid < countOf(site.grids); ++grid)
        lines.push_back({site.grids[grid].id, CostClass::Grid, yearlyBill(site, accounts, grid)});
    add(phrase("System"), CostClass::Operation, accounts.fullCost() - listed);
    add(phrase("System"), CostClass::Penalty, accounts.penalties());
    return lines;
}

/// A plant that is older than its life is replaced at once.
double ageAtStartYears(const Ownership& ownership) {
    return ownership.existing ? std::min(ownership.ageYears, ownership.lifetimeYears) : 0;
}

/// At the start of that year, of the plant that then stands there.
double ageInYear(const Ownership& ownership, int year) {
    return std::fmod(ageAtStartYears(ownership) + year - 1, ownership.lifetimeYears);
}

/// What is entered is an existing plant's output today, so it degrades from the first year, whatever its age. Its
/// replacement begins at that output too.
double wholeYearsOfDegradation(const Ownership& ownership, int year) {
    const bool isReplaced = ageAtStartYears(ownership) + year - 1 >= ownership.lifetimeYears;
    return isReplaced ? std::floor(ageInYear(ownership, year)) : year - 1;
}

/// The factor by which load growth and price escalation raise a cost of this class from one year to the next.
double yearlyRiseOf(CostClass kind, const Economics& economics) {
    double escalation = 0;
    if (kind == CostClass::Fuel)
        escalation = economics.fuelEscalation;
    else if (kind == CostClass::Grid)
        escalation = economics.gridEscalation;
    return (1 + economics.loadGrowth) * (1 + escalation);
}

/// Money grows geometrically, so each sample's is first carried to the wanted year at its rate of rise. Then every
/// figure is taken on the straight line between the two.
YearFigures interpolateYears(const YearFigures& earlier, const YearFigures& later, const Economics& economics,
                             int year) {
    const double weight = 1.0 * (year - earlier.year) / (later.year - earlier.year);
    YearFigures figures = later;
    figures.year = year;
    for (size_t at = 0; at < figures.lines.size(); ++at) {
        const double rise = yearlyRiseOf(later.lines[at].kind, economics);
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

Case withoutHistory(Case site) {
    if (hasHistory(site))
        for (Grid& connection : site.grids)
            connection.tariff.pastPeaksKw.clear();
    return site;
}

bool hasHistory(const Case& site) {
    return site.economics.years > 1 && site.time.hours() >= 364 * 24 &&
           std::any_of(site.grids.begin(), site.grids.end(), [](const Grid& connection) {
               return connection.tariff.ratchetShare > 0 && !connection.tariff.pastPeaksKw.empty();
           });
}

bool yearsDiffer(const Case& site) {
    const Economics& economics = site.economics;
    const bool fuelEscalates = economics.fuelEscalation != 0 && !site.generators.empty();
    const bool gridEscalates = economics.gridEscalation != 0 && !site.grids.empty();
    const bool degrades = std::any_of(site.renewables.begin(), site.renewables.end(),
                                      [](const Renewable& source) { return source.degradationPerYear > 0; });
    return economics.loadGrowth != 0 || fuelEscalates || gridEscalates || degrades;
}

std::vector<int> sampleYearsOf(const Case& site) {
    const Economics& economics = site.economics;
    std::set<int> years{1};
    if (yearsDiffer(site)) {
        // They are spread evenly from the first year to the last.
        const int count = std::min(economics.sampleYears, economics.years);
        for (int at = 1; at < count; ++at)
            years.insert(1 + at * (economics.years - 1) / (count - 1));
    }
    if (hasHistory(site))
        years.insert(2);
    // Output is lowest just before a plant is replaced, and jumps then.
    for (const Renewable& source : site.renewables) {
        if (source.degradationPerYear <= 0)
            continue;
        for (int year = 2; year <= economics.years; ++year)
            if (ageInYear(source.ownership, year) < ageInYear(source.ownership, year - 1))
                years.insert({year - 1, year});
    }
    return {years.begin(), years.end()};
}

Case caseInYear(Case site, int year) {
    if (year > 1)
        site = withoutHistory(std::move(site));
    const Economics& economics = site.economics;
    scaleLoads(site, std::pow(1 + economics.loadGrowth, year - 1));
    scaleFuelPrices(site, std::pow(1 + economics.fuelEscalation, year - 1));
    scaleGridPrices(site, std::pow(1 + economics.gridEscalation, year - 1));
    for (Renewable& source : site.renewables)
        scaleSeries(source.availability,
                    std::pow(1 - source.degradationPerYear, wholeYearsOfDegradation(source.ownership, year)));
    return site;
}

bool hasMonthlyContracts(const Case& site) {
    return std::any_of(site.grids.begin(), site.grids.end(), hasMonthlyContract);
}

void prorateContracts(Case& site) {
    constexpr double longestMonthHours = 31 * 24;
    for (Grid& connection : site.grids) {
        if (!hasMonthlyContract(connection))
            continue;
        if (site.time.hours() <= longestMonthHours)
            connection.billingPeriod = BillingPeriod::Horizon;
        const double monthsInHorizon = 12 * site.time.hours() / hoursPerYear;
        const int periods = countOf(Calendar(site.time).billingPeriods(connection.billingPeriod));
        connection.contractCostPerKw *= monthsInHorizon / periods;
        connection.excessCostPerKw *= monthsInHorizon / periods;
    }
}

YearFigures figuresOf(const Case& site, const Accounts& accounts, int year) {
    const double horizonsPerYear = hoursPerYear / site.time.hours();
    YearFigures figures{year, costLinesOf(site, accounts)};
    for (size_t index = 0; index < site.generators.size(); ++index)
        figures.runningHours.push_back(horizonsPerYear * accounts.generators[index].hoursOn);
    for (size_t index = 0; index < site.storage.size(); ++index) {
        const Storage& store = site.storage[index];
        const double drawnKwh = horizonsPerYear * accounts.dischargedKwh[index] / store.dischargeEfficiency;
        figures.cycles.push_back(store.capacityKwh > 0 ? drawnKwh / store.capacityKwh : 0);
    }

    double demandKwh = 0;
    for (const Load& load : site.loads)
        demandKwh += sumOf(load.powerKw.expand(site.time.steps)) * site.time.stepHours();
    figures.deliveredKwh = horizonsPerYear * accounts.deliveredKwh();
    figures.unservedKwh = horizonsPerYear * accounts.unservedKwh;
    figures.unservedShare = demandKwh > 0 ? accounts.unservedKwh / demandKwh : 0;
    figures.renewableShare = accounts.renewableShare();
    figures.emissionsKg = horizonsPerYear * accounts.emissionsKg;
    figures.fuel = horizonsPerYear * accounts.fuelUsed();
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

Operated operateYears(const Case& site, const SolveOptions& options,
                      const std::function<Result(Case, const SolveOptions&)>& method) {
    Operated operated;
    for (const int year : sampleYearsOf(site)) {
        // Only the first year's result is shown, so only that one needs its explanations.
        SolveOptions yearOptions = options;
        yearOptions.explains = options.explains && year == 1;
        Result result = method(caseInYear(site, year), yearOptions);
        if (!result.isWhole()) {
            if (year > 1)
                result.solverIssues.insert(result.solverIssues.begin(),
                                           {Severity::Error, phrase("This is year {}, which has no schedule.", year)});
            return {std::move(result), {}};
        }
        operated.years.push_back(figuresOf(result.inputs, result.accounts, year));
        operated.years.back().gap = result.gap.value_or(infinity);
        measureReliability(result, operated.years.back());
        if (year == 1)
            operated.result = std::move(result);
    }
    return operated;
}

} // namespace mgs
