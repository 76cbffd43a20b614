#include "core/model/editing.h"
#include "core/scheduling/ac/ac_stages.h"
#include "core/scheduling/ac/true_schedule.h"
#include "core/verification/checker.h"
#include "tests/support/random_networks.h"

#include <numbers>

namespace mgs {
namespace {

/// What the stage finds by itself. Unlike a result's, its bound is not cut down to its value.
Plan plannedByCuts(Case site) {
    bindProfiles(site);
    Result result;
    result.inputs = std::move(site);
    const Budget budget{.gap = result.inputs.solver.gap};
    Search search(result, {}, budget);
    solveWithPricedLosses(search);
    search.incumbent.bound = search.bound;
    return search.incumbent;
}

Result solvedLinearised(Case site) {
    site.solver.horizon = Horizon::Whole;
    return solve(std::move(site), {1});
}

/// Successive linearisation stops while its losses are up to 0.8 % short, and its limits a little passed, so it may be
/// cheaper than any true schedule. This is the cost of its statuses and stored energies on the exact power flow.
double exactCostOf(const Result& result) {
    const Instance site(result.inputs);
    StepFlows flows(site, 1e-6);
    const std::optional<Schedule> exact = followOutline(flows, result.schedule, {}, {});
    return exact && passes(checkSchedule(site, *exact)) ? priceSchedule(site, *exact).netCost() : infinity;
}

double roundingIn(double cost) {
    return 1e-4 + 1e-6 * std::abs(cost);
}

/// Days of a set, sun and a battery, which feed homes from two sides.
Case threeBusVillage(int days) {
    Case site = caseOf(24 * days, R"('settings': {'network': 'ac'}, 'buses': [{'id': 'B'}, {'id': 'C'}, {'id': 'D'}],
        'lines': [{'id': '1', 'from': 'B', 'to': 'C', 'r_ohm': 0.06, 'x_ohm': 0.03},
                  {'id': '2', 'from': 'D', 'to': 'C', 'r_ohm': 0.05, 'x_ohm': 0.02}],
        'loads': [{'id': 'L', 'bus': 'C', 'power_kw': 0, 'power_factor': 0.9, 'shed_cost_per_kwh': 3}],
        'generators': [{'id': 'G', 'max_kw': 90, 'min_kw': 25, 'cost_per_kwh': 0.3, 'cost_per_hour': 4,
                        'start_costs': [{'after_hours_off': 0, 'cost': 3}], 'min_kvar': -20, 'max_kvar': 60}],
        'renewables': [{'id': 'PV', 'bus': 'D', 'max_kw': 120}],
        'storage': [{'id': 'S', 'bus': 'D', 'capacity_kwh': 250, 'max_charge_kw': 70, 'max_discharge_kw': 70,
                     'charge_efficiency': 0.95, 'discharge_efficiency': 0.95, 'min_kvar': -40, 'max_kvar': 40}])");
    Dice dice(1);
    Values load;
    Values sun;
    for (int step = 0; step < site.time.steps; ++step) {
        load.push_back(25 + dice.pick(0, 200) / 10.0 + (step % 24 > 16 ? 25 : 0));
        sun.push_back(dice.pick(6, 10) / 10.0 * std::max(0.0, std::sin((step % 24 - 6) * std::numbers::pi / 12)));
    }
    site.loads[0].powerKw = Series(load);
    site.renewables[0].availability = Series(sun);
    return site;
}

TEST(AcCuts, NoBoundLiesAboveATrueScheduleOfTheLinearisedModel) {
    const int seeds = seedCount(40);
    int proven = 0;
    for (int seed = 0; seed < seeds; ++seed) {
        SCOPED_TRACE(seed);
        const Case site = randomNetworkCase(seed, 2 + seed % 3);
        const Plan plan = plannedByCuts(site);
        EXPECT_LE(plan.bound, plan.value + roundingIn(plan.bound));
        const Result linearised = solvedLinearised(site);
        if (!linearised.isWhole())
            continue;
        EXPECT_LE(plan.bound, exactCostOf(linearised) + roundingIn(plan.bound));
        // Its own cost owes nothing to the optimal power flow, but is only as true as its tolerances.
        const double toleratedKwh = 0.02 * linearised.accounts.lossesKwh + 0.01 * linearised.accounts.unservedKwh;
        EXPECT_LE(plan.bound, linearised.objective + 5 * toleratedKwh + 0.01 * std::abs(linearised.objective) + 1e-3);
        proven += plan.valid && plan.gap() <= site.solver.gap ? 1 : 0;
    }
    EXPECT_GT(proven, seeds / 2);
}

/// One of the rules that a short horizon leaves to the linearised model.
void tieStepsTogether(Case& site, int which) {
    switch (which) {
    case 0: site.reserve.shareOfLoad = 0.15; break;
    case 1:
        for (Generator& unit : site.generators)
            unit.commitment.rampUpKwPerHour = unit.commitment.rampDownKwPerHour = unit.maxKw / 2;
        break;
    case 2: site.flexibleLoads.push_back({"Wash", "B1", Flexibility::Shiftable, 3, 0, 9, 0.95}); break;
    case 3:
        for (Grid& connection : site.grids) {
            connection.contract = {{}, true};
            connection.contractCostPerKw = 1;
            connection.excessCostPerKw = 3;
        }
        break;
    default: break;
    }
}

TEST(AcCuts, NoBoundOfALongHorizonLiesAboveItsOwnSchedule) {
    const int seeds = seedCount(10);
    int found = 0;
    for (int seed = 0; seed < seeds; ++seed) {
        SCOPED_TRACE(seed);
        Case site = randomNetworkCase(1000 + seed, 75);
        tieStepsTogether(site, seed % 5);
        const Plan plan = plannedByCuts(site);
        if (!plan.valid)
            continue;
        ++found;
        EXPECT_TRUE(passes(checkSchedule(site, plan.schedule)));
        EXPECT_LE(plan.bound, plan.value + roundingIn(plan.bound));
    }
    EXPECT_GT(found, seeds / 2);
}

TEST(AcCuts, BoundsAreTrueOnIslandsThatMayGoDark) {
    for (int seed = 0; seed < seedCount(30); ++seed) {
        const Case site = randomAcCase(seed);
        const Plan plan = plannedByCuts(site);
        const double cheapest = std::min(plan.value, exactCostOf(solvedLinearised(site)));
        EXPECT_LE(plan.bound, cheapest + roundingIn(plan.bound)) << seed;
    }
}

TEST(AcCuts, AVillagesWeeksNeedNoWindowsAndTheirBoundCountsTheLosses) {
    Case site = threeBusVillage(14);
    const Result result = solve(site, {1});
    ASSERT_TRUE(result.isWhole());
    EXPECT_EQ(result.route.back().stage, Stage::PricedLosses);
    EXPECT_LT(*result.gap, 0.003);
    site.settings.network = NetworkModel::Copperplate;
    EXPECT_GT(*result.bound, 1.03 * solved(site, 1e-3).objective);
}

TEST(AcCuts, ProvesTheGreekFeedersDay) {
    const Result result = solve(example("greek-feeder"), {1});
    EXPECT_EQ(result.outcome, Outcome::Optimal);
    EXPECT_EQ(result.route.back().stage, Stage::PricedLosses);
    // Successive linearisation gives −27.556, with losses that are 0.047 short of the true ones.
    EXPECT_NEAR(result.objective, -27.509, 0.03);
}

TEST(AcCuts, APriceIsTheCostOfMoreLoadWithTheStatusesHeld) {
    constexpr double moreKw = 0.05;
    Case site = threeBusVillage(1);
    const Plan free = plannedByCuts(site);
    for (int step = 0; step < site.time.steps; ++step)
        site.generators[0].commitment.pins.push_back({step + 1, step + 1, free.schedule.generators[0].isOn(step)});
    site.solver.gap = 1e-7;
    const Plan plan = plannedByCuts(site);
    for (int step = 0; step < site.time.steps; step += 3) {
        Case more = site;
        Values extraKw(site.time.steps);
        extraKw[step] = moreKw;
        more.loads.push_back({"Extra", "C", Series(extraKw), 1, {}, 3});
        const double cost = (plannedByCuts(more).value - plan.value) / moreKw;
        EXPECT_NEAR(plan.schedule.buses[1].pricePerKwh[step], cost, 0.005) << step;
    }
}

TEST(AcCuts, ACancelKeepsTheFirstSchedule) {
    bool hasSchedule = false;
    SolveOptions options{1};
    options.onProgress = [&](const Progress& progress) { hasSchedule |= std::isfinite(progress.best); };
    options.shouldStop = [&] { return hasSchedule; };
    const Result result = solve(threeBusVillage(5), options);
    EXPECT_EQ(result.outcome, Outcome::Feasible);
    EXPECT_GT(*result.gap, 0.01);
}

} // namespace
} // namespace mgs
