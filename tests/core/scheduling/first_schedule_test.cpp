#include "core/exchange/case_json.h"
#include "core/model/editing.h"
#include "core/model/retiming.h"
#include "core/scheduling/explain/prices.h"
#include "core/scheduling/first_schedule.h"
#include "tests/support/random_cases.h"

namespace mgs {
namespace {

Case islandMonth() {
    Case site = example("island-year");
    retime(site, 60, 24 * 30);
    return site;
}

TEST(FirstSchedule, IsFoundForNearlyEveryLongCaseAndIsNeverBelowTheOptimum) {
    int found = 0;
    int tried = 0;
    for (int seed = 0; seed < seedCount(30); ++seed) {
        Case site = randomLongCase(seed);
        // No rule aims at a renewable share.
        site.settings.minRenewableShare = 0;
        ++tried;
        const Plan first = firstScheduleOf(Instance(site), true);
        if (!first.valid)
            continue;
        ++found;
        if (seed % 6 == 0) {
            EXPECT_GE(first.value, solved(site, 0.05).bound.value_or(infinity) - 1e-6) << seed;
        }
    }
    EXPECT_GE(found, 0.9 * tried);
}

TEST(FirstSchedule, KeepsALineThatTheRuleWouldOverload) {
    Case site = islandMonth();
    site.renewables[0].bus = site.buses[addAsset(site, section("buses"))].id;
    site.lines[addAsset(site, section("lines"))].limitKva = 80;
    const Plan first = firstScheduleOf(Instance(site), true);
    ASSERT_TRUE(first.valid);
    EXPECT_NEAR(std::max(maxOf(first.schedule.lines[0].kw), -minOf(first.schedule.lines[0].kw)), 80, 1e-6);
}

TEST(FirstSchedule, IsFoundForMostAcCasesAndIsNeverBelowTheirBound) {
    int found = 0;
    const int cases = seedCount(30);
    for (int seed = 0; seed < cases; ++seed) {
        const Case site = randomAcCase(seed);
        const Plan first = firstScheduleOf(Instance(site), false);
        if (!first.valid)
            continue;
        ++found;
        // The linearised model's bound holds within the checker's allowance for losses.
        EXPECT_GE(first.value, 0.98 * solved(site, 1e-3).bound.value_or(-infinity) - 1e-3) << seed;
    }
    EXPECT_GT(found, cases / 2);
}

TEST(FirstSchedule, IsKeptThroughACancelOrATimeLimitAndSaysSo) {
    Case site = islandMonth();
    const Result optimal = solved(site, 1e-2);
    const double optimum = optimal.objective;
    const Result cancelled = solveWithFallback(site, {1, [] { return true; }});
    site.solver.timeLimitSeconds = 1e-9;
    const Result late = solveWithFallback(site, {1});
    for (const Result* result : {&cancelled, &late}) {
        EXPECT_EQ(result->outcome, Outcome::Feasible);
        EXPECT_EQ(result->route.back().stage, Stage::FirstSchedule);
        EXPECT_GT(result->objective, optimum);
        EXPECT_LT(result->objective, 1.2 * optimum);
        EXPECT_FALSE(result->bound);
        EXPECT_THAT(verdictOf(*result), mentions({"Not optimised"}));
        EXPECT_FALSE(supersedes(*result, optimal));
        EXPECT_FALSE(hasPrices(*result));
    }
    EXPECT_THAT(messagesOf(cancelled.issues()), mentions({"was stopped"}));
    EXPECT_THAT(messagesOf(late.issues()), mentions({"time limit was reached"}));
}

TEST(FirstSchedule, IsKeptWhenTheSolverProcessDies) {
    const Scratch scratch;
    Case site = islandMonth();
    site.flexibleLoads.push_back({"Pump", site.buses[0].id, Flexibility::Shiftable, 10, 0, 40});
    const std::string file = scratch.write("site.json", caseToJson(site));
    double last = infinity;
    for (const int problems : {0, 1}) {
        const Exit exit = runMgs({"solve", file, "--json"}, {{"MGS_SOLVER", mortalSolver(scratch, problems)}});
        EXPECT_EQ(exit.status, 0);
        EXPECT_EQ(exit.json()["verified"], true);
        EXPECT_EQ(exit.json()["steps"], site.time.steps);
        EXPECT_THAT(exit.json()["issues"].dump(), mentions({"solver stopped unexpectedly"}));
        EXPECT_LE(exit.json()["objective"].get<double>(), last);
        last = exit.json()["objective"];
    }
}

TEST(FirstSchedule, WhatIsReportedOnlyImprovesAndAStopKeepsIt) {
    Case site = islandMonth();
    site.flexibleLoads.push_back({"Pump", site.buses[0].id, Flexibility::Shiftable, 10, 0, 40});
    site.solver.gap = 0.01;
    std::vector<Progress> reports;
    solveWithFallback(site, {1, {}, [&](const Progress& progress) { reports.push_back(progress); }});
    ASSERT_GT(reports.size(), 2);
    EXPECT_TRUE(std::isfinite(reports.front().best));
    for (size_t at = 1; at < reports.size(); ++at) {
        EXPECT_LE(reports[at].best, reports[at - 1].best + 1e-3);
        EXPECT_GE(reports[at].bound, reports[at - 1].bound);
    }
    for (size_t stopAfter = 1; stopAfter < reports.size(); stopAfter *= 2) {
        size_t seen = 0;
        const Result stopped =
            solveWithFallback(site, {1, [&] { return seen >= stopAfter; }, [&](const Progress&) { ++seen; }});
        ASSERT_TRUE(stopped.isWhole());
        EXPECT_LE(stopped.objective, reports[stopAfter - 1].best + 1e-3);
    }
}

} // namespace
} // namespace mgs
