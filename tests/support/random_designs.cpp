#include "tests/support/random_designs.h"

#include "core/milp/process_solver.h"
#include "core/model/validation.h"
#include "core/scheduling/horizons.h"
#include "core/studies/planning/design.h"
#include "core/studies/steering/ageing.h"
#include "core/studies/steering/yearly_limits.h"

#include <numbers>

namespace mgs {

namespace {

void addRandomGenerator(Case& site, Dice& dice) {
    Generator& unit = site.generators.front();
    unit.ownership.investmentPerKw = 100 * dice.pick(3, 9);
    unit.lifetimeHours = dice.oneIn(3) ? OptionalNumber(10000 * dice.pick(1, 6)) : std::nullopt;
    site.fuels.front().pricePerUnit = 0.1 * dice.pick(7, 16);
    if (dice.oneIn(4))
        return;
    unit.minKw = dice.pick(0, 4);
    unit.fuelCurve = {{5, 1.5 + 0.1 * dice.pick(1, 5)}, {10, 3}};
    unit.commitment.startCosts = {{0, 0.2 * dice.pick(0, 3)}};
    unit.commitment.minUpHours = dice.pick(1, 2);
    if (dice.oneIn(2)) {
        unit.sizing.step = dice.pick(3, 6);
    } else if (dice.oneIn(2)) {
        unit.resize(dice.pick(4, 7));
        unit.sizing = {};
        unit.countSizing.most = 3;
    }
}

void addRandomStore(Case& site, Dice& dice) {
    Storage& store = site.storage.front();
    store.ownership.investmentPerKwh = 100 * dice.pick(2, 8);
    store.initialSoc = 0.1 * dice.pick(4, 10);
    store.selfDischargePerHour = dice.oneIn(4) ? 0.002 : 0;
    store.lifetimeCycles = dice.oneIn(3) ? OptionalNumber(1000 * dice.pick(2, 8)) : std::nullopt;
    if (dice.oneIn(3))
        store.powerSizing = {dice.oneIn(4) ? 4.0 : 0.0, 30, {}};
    if (dice.oneIn(5))
        store.sizing.step = dice.oneIn(2) ? 1 : 15;
}

void addRandomEconomics(Economics& economics, Dice& dice) {
    economics.discountRate = 0.01 * dice.pick(0, 12);
    economics.fixedCost = dice.oneIn(3) ? 10000 * dice.pick(1, 9) : 0;
    economics.grant = dice.oneIn(6) ? 20000 : 0;
    economics.grantShare = dice.oneIn(6) ? 0.3 : 0;
    if (dice.oneIn(4)) {
        economics.years = 3;
        economics.loadGrowth = 0.05 * dice.pick(-1, 3);
        economics.fuelEscalation = 0.1 * dice.pick(0, 2);
    }
}

Result byMilpWithinLimits(const Case& site, const SolveOptions& options) {
    Result result = solve(site, options);
    if (!result.isWhole() || isRule(site.solver.method))
        return result;
    Case yearly = site;
    yearly.limits.budget = yearly.limits.survivalHours = std::nullopt;
    if (brokenLimits(yearly, {figuresOf(site, result.accounts)}).empty())
        return result;
    const Instance limited(withShareLimit(site));
    const Budget budget{.gap = 2e-3, .mostNodes = 30};
    ProcessSolver solver;
    if (Plan plan = Optimiser(limited, solver, budget).optimise(goalOfLimits(site), nullptr); plan.valid) {
        adoptPlan(result, std::move(plan), Engine::Milp);
        verify(result);
    }
    return result;
}

} // namespace

Case randomSiteToDesign(unsigned seed) {
    Dice dice(seed);
    const int steps = dice.oneIn(3) ? 48 : 24;
    Case site = caseOf(steps, R"('loads': [{'id': 'L', 'power_kw': 1, 'critical_share': 0.5}],
        'settings': {'spill_cost_per_kwh': 0}, 'fuels': [{'id': 'F', 'emission_kg_per_unit': 2.7}],
        'generators': [{'id': 'G', 'max_kw': 10, 'fuel': 'F', 'fuel_curve': [{'kw': 10, 'per_hour': 3}],
                        'lifetime_years': 12, 'sizing': {'max_kw': 18}}],
        'renewables': [{'id': 'PV', 'technology': 'pv', 'max_kw': 10, 'upkeep_per_kw_year': 20, 'sizing': {'max_kw': 80}}],
        'storage': [{'id': 'S', 'capacity_kwh': 20, 'max_charge_kw': 8, 'max_discharge_kw': 8, 'charge_efficiency': 0.9,
                     'min_soc': 0.2, 'investment_per_kw': 200, 'sizing': {'max_kwh': 150}}],
        'grids': [{'id': 'N', 'max_import_kw': 50, 'emission_kg_per_kwh': 0.5, 'buy_price_per_kwh': 0.2}])");
    Values loadKw, sun;
    for (int step = 0; step < steps; ++step) {
        const int hour = step % 24;
        loadKw.push_back(0.1 * dice.pick(30, 60) + (hour >= 17 && hour < 22 ? dice.pick(3, 7) : 0));
        sun.push_back(std::max(0.0, std::sin((hour - 6) * std::numbers::pi / 12) - 1e-9) * 0.1 * dice.pick(4, 8));
    }
    site.loads[0].powerKw = Series(loadKw);
    site.loads[0].shedCostPerKwh = std::array{0.45, 1.0, 3.0, 10.0}[dice.pick(0, 3)];
    site.loads[0].sheddable = !dice.oneIn(6);
    site.renewables[0].availability = Series(sun);
    site.renewables[0].ownership.investmentPerKw = 100 * dice.pick(8, 40);
    site.renewables[0].sizing.step = dice.oneIn(5) ? OptionalNumber(dice.oneIn(2) ? 0.5 : 10) : std::nullopt;
    site.reserve.shareOfLoad = dice.oneIn(6) ? 0.2 : 0;
    site.grids[0].buyPricePerKwh = dice.series(steps, {0.1, 0.2, 0.45});
    addRandomGenerator(site, dice);
    addRandomStore(site, dice);
    addRandomEconomics(site.economics, dice);
    if (!dice.oneIn(3))
        site.grids.clear();
    if (dice.oneIn(6))
        site.storage.clear();
    if (dice.oneIn(8) && site.loads[0].sheddable && site.reserve == Reserve())
        site.solver.method = seed % 2 == 0 ? Method::CycleCharging : Method::LoadFollowing;
    return site;
}

void addRandomLimits(Case& site, unsigned seed) {
    const Result free = design(site, {.threads = 1, .explains = false});
    const DesignRecord record = recordOf(&free).value_or(DesignRecord());
    if (record.years.empty())
        return;
    const YearFigures& year = record.years.back();
    const double investment = financeOf(withSizes(site, record.sizes), record.years).investment();
    Dice dice(seed + 1000);
    DesignLimits& limits = site.limits;
    for (int count = dice.pick(1, 2); count > 0; --count) {
        const double share = 0.1 * dice.pick(3, 9);
        switch (dice.pick(0, 5)) {
        case 0: limits.budget = std::round(share * investment); break;
        case 1: limits.minRenewableShare = 1 - share * (1 - year.renewableShare); break;
        case 2: limits.maxUnservedShare = dice.oneIn(3) ? 0 : share * year.unservedShare; break;
        case 3: limits.maxFuelPerYear = share * year.fuel; break;
        case 4: limits.maxEmissionsKgPerYear = share * year.emissionsKg; break;
        default:
            limits.survivalHours = dice.pick(2, 10);
            limits.survivalShare = std::array{0.7, 0.9, 1.0}[dice.pick(0, 2)];
        }
    }
}

double bruteCostOf(const Case& site, const Values& sizes) {
    Case sized = withSizes(site, sizes);
    const YearFigures idle{.runningHours = Values(9), .cycles = Values(9)};
    if (financeOf(sized, {idle}).investment() > site.limits.budget.value_or(infinity))
        return infinity;
    Values backupHours{0};
    if (site.limits.survivalHours && !sized.storage.empty())
        backupHours.push_back(*site.limits.survivalHours);
    const AgeingWeights entered = ageingWeightsOf(sized);

    double least = infinity;
    for (const double hours : backupHours)
        for (int weight = entered.empty() ? 1 : 0; weight <= 1; ++weight) {
            AgeingWeights weights = entered;
            for (auto& [id, each] : weights)
                each = weight;
            Case run = withAgeingWeights(sized, weights);
            run.reserve.backupHours = hours;
            for (Storage& store : run.storage)
                store.sizing = store.powerSizing = {};
            if (hasErrors(validate(run)) || hasErrors(validate(caseInYear(run, run.economics.years))))
                continue;
            const std::vector<YearFigures> years =
                operateYears(run, {.threads = 1, .explains = false}, byMilpWithinLimits).years;
            if (!years.empty() && brokenLimits(sized, years).empty())
                least = std::min(least, financeOf(sized, years).netPresentCost());
        }
    return least;
}

} // namespace mgs
