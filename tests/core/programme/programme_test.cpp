#include "core/exchange/case_json.h"
#include "core/model/editing.h"
#include "core/model/retiming.h"
#include "core/programme/plant_of.h"
#include "core/programme/programme.h"
#include "core/programme/schedule_of.h"
#include "core/programme/stages.h"
#include "core/scheduling/heuristics/heuristics.h"
#include "core/verification/checker.h"
#include "tests/support/random_cases.h"

namespace mgs {

namespace {

Result solvedBy(Case site, Horizon horizon, double gap) {
    site.solver.horizon = horizon;
    site.solver.gap = gap;
    return solve(std::move(site), {1});
}

bool isConvex(const Case& site) {
    const Plant plant = plantOf(site, 0);
    return std::all_of(plant.units.begin(), plant.units.end(),
                       [](const PlantUnit& unit) { return unit.stretches.size() == 1; }) &&
           std::all_of(site.grids.begin(), site.grids.end(), [&](const Grid& connection) {
               return connection.sellPricePerKwh.peak() < 0.06 &&
                      minOf(connection.buyPricePerKwh.expand(site.time.steps)) > 0.06;
           });
}

class RandomPlainCases : public testing::TestWithParam<int> {};

TEST_P(RandomPlainCases, TheProgrammeEqualsTheWholeMilp) {
    const int count = seedCount(100);
    int byProgramme = 0;
    for (int seed = GetParam(); seed < 4 * count; seed += 4) {
        const Case site = randomPlainCase(seed);
        SCOPED_TRACE(testing::Message() << "seed " << seed << "\n" << caseToJson(site));
        const Result exact = solvedBy(site, Horizon::Whole, 0);
        const Plant plant = plantOf(site, 0, {Decoupling::Stores::MergedWithWaste});
        if (stateCountOf(plant, 0) > 20'000)
            continue;
        const ProgrammeAnswer answer = runProgramme(plant, {0});
        const bool isRelaxed = site.storage.size() > 1;
        if (exact.outcome == Outcome::Infeasible) {
            EXPECT_TRUE(answer.deadEnd || isRelaxed);
            continue;
        }
        ASSERT_EQ(exact.outcome, Outcome::Optimal);
        const double allowed = 1e-5 + 1e-6 * std::abs(exact.objective);
        ASSERT_LE(answer.bound, exact.objective + allowed);
        ASSERT_NEAR(answer.cost, answer.bound, allowed);
        const Result fast = solvedBy(site, Horizon::Automatic, 1e-6);
        ASSERT_EQ(fast.outcome, Outcome::Optimal);
        ASSERT_NEAR(fast.objective, exact.objective, 2 * allowed);
        ASSERT_TRUE(fast.engine == Engine::Programme || isRelaxed) << fast.whyNotProgramme;
        byProgramme += fast.engine == Engine::Programme ? 1 : 0;
    }
    EXPECT_GT(byProgramme, count / 2);
}

TEST_P(RandomPlainCases, StagesBracketTheOptimum) {
    int staged = 0;
    for (int seed = GetParam(); seed < 4 * seedCount(150); seed += 4) {
        const Case site = randomPlainCase(seed);
        const Plant plant = plantOf(site, 0);
        if (plant.units.size() < 2 || site.storage.size() > 1 || stateCountOf(plant, 0) > 2000)
            continue;
        const ProgrammeAnswer exact = runProgramme(plant, {0});
        const ProgrammeAnswer answer = solvePlant(plant, {.gap = 0, .inStages = true});
        SCOPED_TRACE(seed);
        const double allowed = 1e-5 + 1e-6 * std::abs(exact.bound);
        EXPECT_TRUE(exact.deadEnd || (!answer.deadEnd && answer.bound <= exact.cost + allowed));
        if (answer.moves.empty())
            continue;
        const Schedule schedule = scheduleOf(site, plant, answer.moves);
        EXPECT_TRUE(passes(checkSchedule(site, schedule)));
        EXPECT_NEAR(priceSchedule(site, schedule).netCost(), answer.cost, allowed);
        EXPECT_GE(answer.cost, exact.bound - allowed);
        ++staged;
    }
    EXPECT_GT(staged, 20);
}

TEST_P(RandomPlainCases, WithRampsTheProgrammeStillBoundsTheWholeMilp) {
    int bounded = 0;
    for (int seed = GetParam(); seed < 4 * seedCount(30); seed += 4) {
        Case site = randomPlainCase(seed);
        Dice dice(seed);
        for (Generator& unit : site.generators) {
            unit.commitment.rampUpKwPerHour = dice.maybe(1, 4, 25);
            unit.commitment.rampDownKwPerHour = dice.maybe(2, 4, 25);
        }
        const Plant plant = plantOf(site, 0, {Decoupling::Stores::MergedWithWaste});
        const Result exact = solvedBy(site, Horizon::Whole, 1e-3);
        if (!exact.isWhole() || stateCountOf(plant, 0) > 20'000)
            continue;
        const ProgrammeAnswer answer = runProgramme(plant, {0});
        EXPECT_FALSE(answer.deadEnd) << seed;
        EXPECT_LE(answer.bound, exact.objective + 1e-5 + 1e-6 * std::abs(exact.objective)) << seed;
        ++bounded;
    }
    EXPECT_GT(bounded, 10);
}

/// The units are pinned, since a price holds their statuses.
TEST_P(RandomPlainCases, APriceIsTheCostOfALittleMoreLoad) {
    constexpr double moreKw = 1e-3;
    int compared = 0;
    for (int seed = GetParam(); seed < 4 * seedCount(100); seed += 4) {
        Case site = randomPlainCase(seed);
        site.loads.resize(1);
        // The price is that of load which needs no backup.
        site.reserve.backupHours = 0;
        site.settings.marketPolicy = MarketPolicy::LeastCost;
        if (site.storage.size() > 1 || !site.loads[0].sheddable || runProgramme(plantOf(site, 0.1), {0.1}).deadEnd)
            continue;
        const Result first = solvedBy(site, Horizon::Automatic, 1e-6);
        if (first.engine != Engine::Programme)
            continue;
        for (int index = 0; index < countOf(site.generators); ++index)
            site.generators[index].commitment.pins = pinsOf(first.schedule.generators[index].on);
        const Result base = solvedBy(site, Horizon::Automatic, 1e-6);
        for (int step = 0; step < site.time.steps; step += 3) {
            Case more = site;
            Values load = site.loads[0].powerKw.expand(site.time.steps);
            load[step] += moreKw;
            more.loads[0].powerKw = Series(load);
            const ProgrammeAnswer after = runProgramme(plantOf(more, 0), {0});
            if (after.deadEnd)
                continue;
            const double price = base.schedule.buses[indexOfId(site.buses, site.loads[0].bus)].pricePerKwh[step];
            const double change =
                (after.cost - runProgramme(plantOf(site, 0), {0}).cost) / moreKw / site.time.stepHours();
            // Where two choices of direction or of a curve's stretch tie, more load may tip the balance to the other.
            const bool mayTip = minOf(base.schedule.buses[0].pricePerKwh) < 0 || !isConvex(site);
            EXPECT_TRUE(std::abs(change - price) < 2e-3 || (mayTip && change < price))
                << "seed " << seed << ", step " << step << ": " << price << " against " << change << "\n"
                << caseToJson(site);
            ++compared;
        }
    }
    EXPECT_GT(compared, 100);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomPlainCases, testing::Range(0, 4));

Case firstIslandDays(int days) {
    Case site = example("island-year");
    retime(site, 60, 24 * days);
    return site;
}

TEST(Programme, ACoarsePassBracketsTheExactCost) {
    const Case site = firstIslandDays(20);
    const Plant plant = plantOf(site, 0);
    const ProgrammeAnswer exact = runProgramme(plant, {0});
    EXPECT_NEAR(exact.cost, exact.bound, 1e-6 * exact.cost);
    for (const double gap : {1e-4, 1e-2, 0.3}) {
        const ProgrammeAnswer coarse = runProgramme(plant, {gap});
        EXPECT_LE(coarse.bound, exact.cost + 1e-6);
        EXPECT_GE(coarse.cost, exact.bound - 1e-6);
        EXPECT_LE(coarse.cost - coarse.bound, gap * coarse.cost);
    }
    EXPECT_LT(runProgramme(plant, {0.3}).bound, exact.bound - 1);
}

TEST(Programme, GivesTheSamePathWhenItsLayersDoNotFitInMemory) {
    const Case site = firstIslandDays(30);
    const Plant plant = plantOf(site, 1e-3);
    const ProgrammeAnswer roomy = runProgramme(plant, {});
    const ProgrammeAnswer cramped = runProgramme(plant, {.mostBytes = 1});
    EXPECT_EQ(cramped.cost, roomy.cost);
    EXPECT_EQ(cramped.bound, roomy.bound);
}

TEST(Programme, ReportsProgressAndStopsAtOnce) {
    double reached = 0;
    const Result result =
        solve(firstIslandDays(365), {1, [&] { return reached > 0.1; },
                                     [&](const Progress& progress) { reached = progress.fraction.value_or(reached); }});
    EXPECT_EQ(result.outcome, Outcome::Stopped);
    EXPECT_LT(reached, 0.11);
}

TEST(Programme, KeepsALineThatBindsAndSaysWhereARampDoes) {
    Case site = sunnyDays(10);
    site.generators[0].bus = site.buses[addAsset(site, section("buses"))].id;
    Line& line = site.lines[addAsset(site, section("lines"))];
    line.limitKva = 90;
    site.generators[0].commitment.rampUpKwPerHour = 100;
    EXPECT_EQ(solved(site).engine, Engine::Programme);
    line.limitKva = 70;
    const Result limited = solved(site, 1e-6);
    EXPECT_EQ(limited.engine, Engine::Programme);
    EXPECT_EQ(limited.outcome, Outcome::Optimal);
    const Result whole = solvedBy(site, Horizon::Whole, 0);
    EXPECT_NEAR(limited.objective, whole.objective, 1e-3);
    EXPECT_THAT(limited.schedule.buses[0].pricePerKwh, near(whole.schedule.buses[0].pricePerKwh));
    site.generators[0].commitment.rampUpKwPerHour = 5;
    EXPECT_THAT(solved(site, 1e-2).whyNotProgramme, mentions({"ramp limits"}));
}

TEST(Programme, CopesWithLimitsThatStandForNone) {
    Case site = sunnyDays(10);
    site.grids[addAsset(site, section("grids"))].sellPricePerKwh = 0.05;
    site.grids[0].maxExportKw = 500;
    addAsset(site, section("storage"));
    site.storage[0].capacityKwh = 1e5;
    site.settings.spillCostPerKwh = 0;
    const double usual = solved(site).objective;
    site.generators[0].maxKw = site.grids[0].maxImportKw = site.grids[0].maxExportKw = site.storage[0].capacityKwh =
        1e9;
    const Result result = solved(site, 1e-4);
    EXPECT_EQ(result.engine, Engine::Programme);
    EXPECT_NEAR(result.objective, usual, 1e-4 * usual);
}

TEST(Programme, PricesARequiredShareUntilItIsJustMet) {
    Case site = sunnyDays(20);
    site.generators.push_back(site.generators[0]);
    site.generators[1].id = "Biogas";
    site.generators[1].countsAs = CountsAs::Renewable;
    site.generators[1].costPerKwh = 0.5;
    site.settings.minRenewableShare = 0.6;
    const Result result = solved(site, 2e-3);
    const Result exact = solvedBy(site, Horizon::Whole, 0);
    EXPECT_EQ(result.engine, Engine::Programme);
    EXPECT_NEAR(result.bound.value_or(0), exact.objective, 1e-3 * exact.objective);
    EXPECT_NEAR(result.objective, exact.objective, 2e-3 * exact.objective);
}

TEST(Programme, FollowsAQuadraticCostToTheGap) {
    Case site = sunnyDays(10);
    site.generators[0].costPerKw2h = 0.002;
    addAsset(site, section("storage"));
    const Result result = solved(site, 1e-3);
    EXPECT_EQ(result.engine, Engine::Programme);
    const double exact = solvedBy(site, Horizon::Whole, 1e-5).objective;
    EXPECT_LE(result.bound.value_or(infinity), exact);
    EXPECT_NEAR(result.objective, exact, 1e-3 * exact);
}

} // namespace

} // namespace mgs
