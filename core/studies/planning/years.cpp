#include "core/studies/planning/years.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/asset_kinds.h"
#include "core/model/editing.h"
#include "core/model/scaling.h"
#include "core/studies/kinds/survival.h"
#include "core/studies/reliability/monte_carlo.h"

namespace mgs {

namespace {

constexpr std::array yearTotals{&YearFigures::deliveredKwh,    &YearFigures::unservedKwh,
                                &YearFigures::unservedShare,   &YearFigures::renewableShare,
                                &YearFigures::emissionsKg,     &YearFigures::fuel,
                                &YearFigures::survivedShare,   &YearFigures::survivedHours,
                                &YearFigures::lossOfLoadHours, &YearFigures::lossOfLoadError};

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

/// Monthly contract charges count twelve times a year, however many months the horizon touches.
double yearlyBill(const Case& site, const Accounts& accounts, int grid) {
    double steady = 0;
    double monthly = 0;
    int periods = 0;
    for (const Bill& bill : accounts.bills)
        if (bill.connection == grid) {
            const double charges =
                site.grids[grid].billingPeriod == BillingPeriod::Month ? bill.contract + bill.excess : 0;
            monthly += charges;
            steady += bill.total() - charges;
            ++periods;
        }
    return steady * hoursPerYear / site.time.hours() + 12 * monthly / std::max(1, periods);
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

std::vector<int> sampleYearsOf(const Case& site) {
    const Economics& economics = site.economics;
    const bool changes = economics.loadGrowth != 0 || (economics.fuelEscalation != 0 && !site.generators.empty()) ||
                         (economics.gridEscalation != 0 && !site.grids.empty()) ||
                         std::any_of(site.renewables.begin(), site.renewables.end(),
                                     [](const Renewable& source) { return source.degradationPerYear > 0; });
    const int count = changes ? std::min(economics.sampleYears, economics.years) : 1;
    std::vector<int> years{1};
    for (int at = 1; at < count; ++at)
        years.push_back(1 + at * (economics.years - 1) / (count - 1));
    if (hasHistory(site))
        years.push_back(2);
    // Output is lowest just before a plant is replaced, and jumps then.
    for (const Renewable& source : site.renewables) {
        const auto ageIn = [&](int year) {
            return std::fmod(
                (source.ownership.existing ? std::min(source.ownership.ageYears, source.ownership.lifetimeYears) : 0) +
                    year - 1,
                source.ownership.lifetimeYears);
        };
        for (int year = 2; source.degradationPerYear > 0 && year <= economics.years; ++year)
            if (ageIn(year) < ageIn(year - 1))
                years.insert(years.end(), {year - 1, year});
    }
    std::sort(years.begin(), years.end());
    years.erase(std::unique(years.begin(), years.end()), years.end());
    return years;
}

Case caseInYear(Case site, int year) {
    if (year > 1)
        site = withoutHistory(std::move(site));
    const Economics& economics = site.economics;
    scaleLoads(site, std::pow(1 + economics.loadGrowth, year - 1));
    scaleFuelPrices(site, std::pow(1 + economics.fuelEscalation, year - 1));
    scaleGridPrices(site, std::pow(1 + economics.gridEscalation, year - 1));
    // What is entered is an existing plant's output today, so its replacement does better than that.
    for (Renewable& source : site.renewables) {
        const double age =
            source.ownership.existing ? std::min(source.ownership.ageYears, source.ownership.lifetimeYears) : 0;
        const double since = age + year - 1 < source.ownership.lifetimeYears
                                 ? year - 1
                                 : std::fmod(age + year - 1, source.ownership.lifetimeYears);
        scaleSeries(source.availability, std::pow(1 - source.degradationPerYear, std::floor(since)));
    }
    return site;
}

void prorateContracts(Case& site) {
    for (Grid& connection : site.grids) {
        if (!connection.contract.exists() || connection.billingPeriod != BillingPeriod::Month)
            continue;
        if (site.time.hours() <= 31 * 24)
            connection.billingPeriod = BillingPeriod::Horizon;
        const double share = 12 * site.time.hours() / hoursPerYear /
                             countOf(Calendar(site.time).billingPeriods(connection.billingPeriod));
        connection.contractCostPerKw *= share;
        connection.excessCostPerKw *= share;
    }
}

YearFigures figuresOf(const Case& site, const Accounts& accounts, int year) {
    const double scale = hoursPerYear / site.time.hours();
    YearFigures figures{year};
    double listed = accounts.penalties() + accounts.gridBill();
    const auto add = [&](const std::string& component, CostClass kind, double amount) {
        figures.lines.push_back({component, kind, scale * amount});
        listed += amount;
    };
    for (size_t index = 0; index < site.generators.size(); ++index) {
        const Generator& unit = site.generators[index];
        const UnitAccount& account = accounts.generators[index];
        figures.runningHours.push_back(scale * account.hoursOn);
        // A block of shedding's running cost is among the penalties.
        if (!isEquipment(unit))
            continue;
        const double fuel = unit.fuel.empty() ? account.cost : account.fuelCost;
        add(unit.id, CostClass::Fuel, fuel);
        add(unit.id, CostClass::Operation, account.cost - fuel);
    }
    for (size_t index = 0; index < site.renewables.size(); ++index)
        add(site.renewables[index].id, CostClass::Operation, accounts.renewables[index].cost);
    for (size_t index = 0; index < site.storage.size(); ++index) {
        const Storage& store = site.storage[index];
        const double givenKwh = accounts.dischargedKwh[index];
        figures.cycles.push_back(
            store.capacityKwh > 0 ? scale * givenKwh / store.dischargeEfficiency / store.capacityKwh : 0);
        add(store.id, CostClass::Operation, givenKwh * store.wearCostPerKwh);
    }
    for (int grid = 0; grid < countOf(site.grids); ++grid)
        figures.lines.push_back({site.grids[grid].id, CostClass::Grid, yearlyBill(site, accounts, grid)});
    add(phrase("System"), CostClass::Operation, accounts.fullCost() - listed);
    add(phrase("System"), CostClass::Penalty, accounts.penalties());
    double demandKwh = 0;
    for (const Load& load : site.loads)
        demandKwh += sumOf(load.powerKw.expand(site.time.steps)) * site.time.stepHours();
    figures.deliveredKwh = scale * accounts.deliveredKwh();
    figures.unservedKwh = scale * accounts.unservedKwh;
    figures.unservedShare = demandKwh > 0 ? accounts.unservedKwh / demandKwh : 0;
    figures.renewableShare = accounts.renewableShare();
    figures.emissionsKg = scale * accounts.emissionsKg;
    figures.fuel = scale * accounts.fuelUsed();
    return figures;
}

YearFigures figuresInYear(const std::vector<YearFigures>& samples, const Economics& economics, int year) {
    const auto later =
        std::find_if(samples.begin(), samples.end() - 1, [&](const YearFigures& each) { return each.year >= year; });
    YearFigures figures = *later;
    figures.year = year;
    if (later == samples.begin() || later->year < year)
        return figures;
    const YearFigures& earlier = *(later - 1);
    const auto blend = [weight = 1.0 * (year - earlier.year) / (later->year - earlier.year)](double from, double& to) {
        to = std::lerp(from, to, weight);
    };
    for (size_t at = 0; at < figures.lines.size(); ++at) {
        YearFigures::Line& line = figures.lines[at];
        const double rise = (1 + economics.loadGrowth) * (1 + (line.kind == CostClass::Fuel   ? economics.fuelEscalation
                                                               : line.kind == CostClass::Grid ? economics.gridEscalation
                                                                                              : 0));
        line.amount *= std::pow(rise, year - later->year);
        blend(earlier.lines[at].amount * std::pow(rise, year - earlier.year), line.amount);
    }
    for (const auto list : {&YearFigures::runningHours, &YearFigures::cycles})
        for (size_t at = 0; at < (figures.*list).size(); ++at)
            blend((earlier.*list)[at], (figures.*list)[at]);
    for (const auto total : yearTotals)
        blend(earlier.*total, figures.*total);
    return figures;
}

Operated operateYears(const Case& site, const SolveOptions& options,
                      const std::function<Result(Case, const SolveOptions&)>& method) {
    Operated operated;
    for (const int year : sampleYearsOf(site)) {
        SolveOptions quiet = options;
        quiet.explains &= year == 1;
        Result result = method(caseInYear(site, year), quiet);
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

Json yearsToJson(const std::vector<YearFigures>& years) {
    Json list = Json::array();
    for (const YearFigures& year : years) {
        Json& json = list.emplace_back(Json{
            {"year", year.year}, {"hours", year.runningHours}, {"cycles", year.cycles}, {"gap", jsonNumber(year.gap)}});
        for (const YearFigures::Line& line : year.lines)
            json["lines"].push_back({line.component, line.kind, line.amount});
        for (const auto total : yearTotals)
            json["totals"].push_back(year.*total);
    }
    return list;
}

std::vector<YearFigures> yearsFromJson(const Json& json) {
    std::vector<YearFigures> years;
    for (const Json& item : json) {
        YearFigures& year = years.emplace_back(YearFigures{item.at("year"), {}, item.at("hours"), item.at("cycles")});
        year.gap = optionalNumber(item.at("gap")).value_or(infinity);
        for (const Json& line : item.at("lines"))
            year.lines.push_back({line.at(0), line.at(1), line.at(2)});
        for (size_t at = 0; at < yearTotals.size(); ++at)
            year.*yearTotals[at] = item.at("totals").at(at);
    }
    return years;
}

} // namespace mgs
