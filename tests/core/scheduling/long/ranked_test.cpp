#include "core/exchange/case_json.h"
#include "core/milp/process_solver.h"
#include "core/model/editing.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/long/ranked_prices.h"
#include "core/scheduling/long/windows.h"
#include "core/verification/checker.h"
#include "tests/support/random_cases.h"

namespace mgs {
namespace {

bool wasSettledByRanksAsCosts(const Result& result) {
    return !result.route.empty() && result.route.back().stage == Stage::RankedByCost;
}

void expectPricedAsTheirSum(const Case& site, const Schedule& schedule) {
    const Accounts truth = priceSchedule(site, schedule);
    for (const bool countsMoney : {false, true}) {
        const Case priced = withRanksPriced(site, {.perUnservedKwh = 70, .perKg = 3, .countsMoney = countsMoney});
        const double sum = 70 * truth.unservedKwh + 3 * truth.emissionsKg + (countsMoney ? truth.netCost() : 0);
        EXPECT_TRUE(passes(checkSchedule(priced, schedule)));
        EXPECT_NEAR(priceSchedule(priced, schedule).netCost(), sum, 1e-6 + 1e-9 * std::abs(sum));
    }
}

/// Any cost that stayed in the priced case would raise the bound on emissions above the truth.
TEST(RankPrices, ThePricedCaseHasTheSameSchedulesAndCostsExactlyTheSum) {
    int compared = 0;
    for (int seed = 0; seed < seedCount(60); ++seed) {
        Case site = randomPlainCase(seed);
        SCOPED_TRACE(caseToJson(site));
        if (seed % 3 == 0 && !site.generators.empty())
            site.generators.front().countsAs = CountsAs::Unserved;
        const Result cheapest = solve(site, {.explains = false});
        if (!cheapest.isWhole())
            continue;
        site = cheapest.inputs;
        site.settings.objective = Objective::Emissions;
        expectPricedAsTheirSum(site, cheapest.schedule);
        const Result cleanest = solve(withRanksPriced(site, {.perUnservedKwh = 9, .perKg = 1}), {.explains = false});
        ASSERT_TRUE(cleanest.isWhole());
        EXPECT_TRUE(passes(checkSchedule(site, cleanest.schedule)));
        expectPricedAsTheirSum(site, cleanest.schedule);
        ++compared;
    }
    EXPECT_GE(compared, 20);
}

TEST(RankPrices, TariffsAndContractsCostNothingWithoutMoney) {
    Case site = finishedPart(example("office-tariff"), 48);
    site.grids[0].contract.levelKw = 10;
    site.grids[0].contractCostPerKw = 2;
    site.grids[0].excessCostPerKw = 5;
    site.grids[0].emissionKgPerKwh = 0.4;
    expectPricedAsTheirSum(site, solved(site, 1e-3).schedule);
}

/// Two or three days, or nine without a least output, which keeps the whole MILP quick.
Case randomRankedCase(unsigned seed) {
    Dice dice(seed);
    const bool isLinear = seed % 3 == 0;
    Case site = finishedPart(randomLongCase(seed), isLinear ? 216 : dice.pick(49, 60));
    const int steps = site.time.steps;
    site.settings.objective = dice.oneIn(5) ? Objective::Losses : Objective::Emissions;
    site.settings.minRenewableShare = 0;
    site.loads[0].shedCostPerKwh = dice.oneIn(2) ? 0.01 : 3;
    Generator& unit = site.generators[0];
    unit.maxKw = dice.oneIn(2) ? dice.pick(21, 35) : 70;
    unit.commitment.minUpHours = std::min(unit.commitment.minUpHours, 4.0);
    unit.emissionKgPerKwh = dice.pick(0, 3) * 0.3;
    if (isLinear) {
        unit.minKw = unit.costPerHour = 0;
        unit.commitment = {};
    } else {
        site.storage.resize(1);
        site.flexibleLoads.clear();
        unit.commitment.rampUpKwPerHour.reset();
        site.fuels = caseOf(1, "'fuels':[{'id':'Oil','price_per_unit':0.4,'emission_kg_per_unit':2.7}]").fuels;
        unit.fuel = "Oil";
        unit.fuelCurve = {{10, 1.0 * dice.pick(3, 4)}, {20, 6}};
    }
    site.storage[0].capacityKwh = dice.pick(10, 120);
    for (Grid& connection : site.grids) {
        connection.maxImportKw = dice.pick(5, 50);
        connection.emissionKgPerKwh = dice.series(steps, {0, 0.3, 0.9});
        if (!isLinear)
            connection.contract = {};
    }
    if (site.reserve.shareOfLoad.peak() > 0)
        site.reserve.shortfallCostPerKwh = 2;
    site.solver.gap = 1e-3;
    return site;
}

class RandomRankedCases : public testing::TestWithParam<int> {};

/// The whole MILP takes each rank in turn, under caps from those before. It is stopped after a number of nodes, so
/// each rank gives a schedule and a bound.
TEST_P(RandomRankedCases, AgreeWithTheWholeMilpInEveryRank) {
    const Instance site(randomRankedCase(GetParam()));
    SCOPED_TRACE(caseToJson(site));
    const Result result = solve(site, {.explains = false});
    ASSERT_EQ(result.outcome, Outcome::Optimal) << messagesOf(result.issues());
    EXPECT_TRUE(wasSettledByRanksAsCosts(result));

    ProcessSolver solver;
    const Budget budget{.gap = 1e-6, .mostNodes = 100};
    Optimiser milp(site, solver, budget);
    const Plan leastShed = milp.optimise({.cost = 0, .unserved = 1}, nullptr);
    ASSERT_TRUE(leastShed.valid);
    const double unservedKwh = result.accounts.unservedKwh;
    EXPECT_LE(unservedKwh, leastShed.value + 1e-3);

    const bool isEmissions = site.settings.objective == Objective::Emissions;
    const Goal quantity{
        .cost = isEmissions ? 0.0 : 1.0, .emissions = isEmissions ? 1.0 : 0.0, .maxUnservedKwh = unservedKwh + 1e-5};
    const Plan best = milp.optimise(quantity, &leastShed.schedule);
    ASSERT_TRUE(best.valid);
    const double allowed = 1e-3 + 1e-6 * best.value;
    EXPECT_LE(result.bound.value_or(infinity), best.value + allowed);
    EXPECT_GE(result.objective, best.bound - allowed);
    EXPECT_LE(result.objective * (1 - site.solver.gap), best.value + allowed);

    if (!isEmissions)
        return;
    const Goal cost{.maxUnservedKwh = quantity.maxUnservedKwh, .maxEmissionsKg = result.objective + 1e-5};
    const Plan cheapest = milp.optimise(cost, &result.schedule);
    ASSERT_TRUE(cheapest.valid);
    EXPECT_LE(result.accounts.netCost(), 1.01 * cheapest.value);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomRankedCases, testing::Range(0, seedCount(12)));

/// Ten days of 30 kW. The two clean sets differ only in cost, and shedding is free.
Case threeSetsForTenDays() {
    return caseOf(240, R"('settings': {'objective': 'emissions'},
        'loads': [{'id': 'L', 'power_kw': 30, 'shed_cost_per_kwh': 0}], 'generators': [
        {'id': 'Dear', 'max_kw': 20, 'cost_per_kwh': 0.5, 'emission_kg_per_kwh': 0.2},
        {'id': 'Cheap', 'max_kw': 20, 'cost_per_kwh': 0.4, 'emission_kg_per_kwh': 0.2},
        {'id': 'Dirty', 'max_kw': 20, 'cost_per_kwh': 0.1, 'emission_kg_per_kwh': 0.9}])");
}

TEST(RanksAsCosts, CostBreaksTiesAndTheResultSaysSo) {
    const Result result = solved(threeSetsForTenDays(), 1e-3);
    EXPECT_TRUE(wasSettledByRanksAsCosts(result));
    EXPECT_NEAR(result.objective, 240 * 30 * 0.2, 1e-6);
    EXPECT_NEAR(result.accounts.totalCost, 240 * (20 * 0.4 + 10 * 0.5), 1e-6);
    EXPECT_THAT(messagesOf(result.issues()), mentions({"No load is shed", "Cost only breaks ties"}));
}

TEST(RanksAsCosts, ShedsOnlyWhatNoSetCanServe) {
    Case site = threeSetsForTenDays();
    site.loads[0].powerKw = 62;
    const Result result = solved(site, 1e-3);
    EXPECT_EQ(result.outcome, Outcome::Optimal);
    EXPECT_NEAR(result.accounts.unservedKwh, 240 * 2, 1e-4);
    EXPECT_NEAR(result.bound.value_or(0), 240 * (40 * 0.2 + 20 * 0.9), 1e-2);
    EXPECT_THAT(messagesOf(result.issues()), mentions({"none can shed less than 480.00 kWh"}));
}

/// The last 10 Wh of one hour cost a start of the dirty set, which then has to run for an hour at 20 kW.
TEST(RanksAsCosts, StartsASetForTheLastWattHours) {
    Case site = threeSetsForTenDays();
    Values loadKw(240, 30);
    loadKw[100] = 40.01;
    site.loads[0].powerKw = Series(loadKw);
    site.generators[2].minKw = 20;
    const Result result = solved(site, 1e-3);
    EXPECT_NEAR(result.accounts.unservedKwh, 0, 1e-6);
    EXPECT_NEAR(result.objective, 239 * 30 * 0.2 + 20.01 * 0.2 + 20 * 0.9, 1e-4);
}

TEST(RanksAsCosts, WithNothingThatEmitsItIsTheLeastCostThatShedsNothing) {
    Case site = threeSetsForTenDays();
    for (Generator& unit : site.generators)
        unit.emissionKgPerKwh = 0;
    const Result result = solved(site, 1e-3);
    EXPECT_EQ(result.outcome, Outcome::Optimal);
    EXPECT_NEAR(result.accounts.totalCost, 240 * (20 * 0.1 + 10 * 0.4), 1e-6);
}

TEST(RanksAsCosts, ACancelBeforeTheLastRankKeepsTheScheduleAndSaysWhatIsMissing) {
    bool hasBound = false;
    const SolveOptions options{.shouldStop = [&] { return hasBound; },
                               .onProgress = [&](const Progress& progress) { hasBound |= progress.bound > 0; }};
    const Result result = solve(threeSetsForTenDays(), options);
    EXPECT_EQ(result.outcome, Outcome::Feasible);
    EXPECT_NEAR(result.objective, 240 * 30 * 0.2, 1e-6);
    EXPECT_THAT(messagesOf(result.issues()), mentions({"Cost was not minimised"}));
}

TEST(RanksAsCosts, AnInfeasibleCaseNamesItsCause) {
    Case site = threeSetsForTenDays();
    site.loads[0].powerKw = 65;
    site.loads[0].sheddable = false;
    const Result result = solve(site, {});
    EXPECT_EQ(result.outcome, Outcome::Infeasible);
    EXPECT_TRUE(hasErrors(result.solverIssues));
}

} // namespace
} // namespace mgs
