#include "core/base/files.h"
#include "core/exchange/case_json.h"
#include "core/milp/process_solver.h"
#include "core/model/editing.h"
#include "core/scheduling/exact/optimiser.h"
#include "tests/support/random_cases.h"

namespace mgs {

namespace {

Result solvedWith(Case site, Horizon horizon, double gap) {
    site.solver.horizon = horizon;
    site.solver.gap = gap;
    return solve(std::move(site), {1});
}

class RandomLongCases : public testing::TestWithParam<int> {};

/// The whole MILP is stopped after a number of nodes, so it gives a range in which the optimum lies.
TEST_P(RandomLongCases, StayWithinTheirStatedGapOfTheWholeMilp) {
    const Instance site(randomLongCase(GetParam()));
    SCOPED_TRACE(caseToJson(site));
    ProcessSolver solver;
    const Budget budget{.gap = 0.002, .mostNodes = 10};
    const Plan exact = Optimiser(site, solver, budget).optimise();
    ASSERT_TRUE(exact.valid);
    for (const Horizon horizon : {Horizon::Automatic, Horizon::Rolling}) {
        const Result result = solvedWith(site, horizon, 0.01);
        ASSERT_TRUE(result.isWhole() && result.bound && result.gap) << messagesOf(result.issues());
        const double allowed = 1e-5 * exact.value + 1e-5;
        EXPECT_LE(result.bound.value_or(infinity), exact.value + allowed);
        EXPECT_GE(result.objective, exact.bound - allowed);
        EXPECT_LE(result.objective * (1 - result.gap.value_or(0)), exact.value + allowed);
        EXPECT_LE(result.objective, (horizon == Horizon::Automatic ? 1.011 : 1.1) * exact.value + allowed);
        EXPECT_EQ(messagesOf(result.issues()).find("gap is wide") != std::string::npos, result.gap > 0.01);
    }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomLongCases, testing::Range(0, seedCount(12)));

class LongCase : public testing::TestWithParam<const char*> {};

TEST_P(LongCase, IsProvenAndWindowsComeNear) {
    const std::string path = sourceFile(std::string("tests/cases/long/") + GetParam() + ".json");
    const double best = Json::parse(readFile(sourceFile("tests/cases/long/expected.json")))[GetParam()]["objective"];
    const Case site = caseFromJson(readFile(path), path);
    const Result proven = solvedWith(site, Horizon::Automatic, 1e-4);
    EXPECT_EQ(proven.outcome, Outcome::Optimal);
    EXPECT_NEAR(proven.objective, best, 2e-4 * best);
    const Result rolled = solvedWith(site, Horizon::Rolling, 1e-4);
    EXPECT_NEAR(rolled.objective, best, 0.02 * best);
    EXPECT_LE(rolled.bound.value_or(infinity), best * (1 + 2e-5));
}

INSTANTIATE_TEST_SUITE_P(Cases, LongCase,
                         testing::Values("contract", "hydrogen", "infeasible", "min-down", "min-up", "outage",
                                         "start-cost", "store"));

TEST(LongHorizon, AnInfeasibleCaseNamesItsCauseByEveryMethod) {
    for (const bool forLackOfPower : {true, false})
        for (const Horizon horizon : {Horizon::Automatic, Horizon::Rolling}) {
            Case site = sunnyDays(12);
            Values load = site.loads[0].powerKw.expand(site.time.steps);
            load[192] = forLackOfPower ? 500 : 5;
            site.loads[0] = {"L", "B", Series(load), 1, {}, 10, false};
            site.generators[0].minKw = 20;
            const Result result = solvedWith(site, horizon, 1e-3);
            EXPECT_EQ(result.outcome, Outcome::Infeasible);
            EXPECT_THAT(messagesOf(result.issues()), mentions({"Load L", "step 193"}));
        }
}

} // namespace

} // namespace mgs
