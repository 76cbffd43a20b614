#include "core/exchange/result_json.h"
#include "core/scheduling/route.h"
#include "tests/support/random_cases.h"

namespace mgs {
namespace {

using testing::ElementsAre;

const ProblemSize oneDay{.steps = 24, .windowSteps = 24, .generators = 2};
const ProblemSize oneWeek{.steps = 168, .windowSteps = 24, .generators = 2};
const ProblemSize oneYear{.steps = 8760, .windowSteps = 24, .generators = 2};

SolverSettings asking(Horizon horizon, Method method = Method::Milp) {
    SolverSettings settings;
    settings.horizon = horizon;
    settings.method = method;
    return settings;
}

Features only(const std::vector<Feature>& features) {
    Features all;
    for (const Feature feature : features)
        all.push_back({feature, &section("generators"), &section("generators").field("min_kw"), "G"});
    return all;
}

TEST(Route, TheProgrammeGoesFirstUnlessASmallMilpWouldWaitForItInVain) {
    EXPECT_THAT(route({}, oneDay, {}).stages, ElementsAre(Stage::Programme, Stage::WholeHorizon));
    EXPECT_THAT(route(only({Feature::LineLimits}), oneDay, {}).stages,
                ElementsAre(Stage::Programme, Stage::WholeHorizon));
    const Route ramped = route(only({Feature::RampUp}), oneDay, {});
    EXPECT_THAT(ramped.stages, ElementsAre(Stage::WholeHorizon));
    EXPECT_EQ(ramped.whyNotProgramme, "G has ramp limits");
    ProblemSize quick = oneDay;
    quick.isQuickForProgramme = true;
    for (const ProblemSize& size : {quick, oneWeek, oneYear})
        EXPECT_EQ(route(only({Feature::RampUp, Feature::Tank}), size, {}).stages.front(), Stage::Programme);
}

TEST(Route, WhatTheProgrammeOnlyBoundsBeginsWithTheRelaxation) {
    EXPECT_THAT(route(only({Feature::DemandCharges}), oneYear, {}).stages,
                ElementsAre(Stage::Relaxation, Stage::PricedCommitment, Stage::LagrangianBound, Stage::PeakSearch,
                            Stage::Recommitment, Stage::Rounding, Stage::Windows));
    EXPECT_THAT(route(only({Feature::ShiftableLoads}), oneWeek, {}).stages,
                ElementsAre(Stage::Relaxation, Stage::PricedCommitment, Stage::LagrangianBound, Stage::Recommitment,
                            Stage::WholeHorizon));
}

TEST(Route, IslandsAndUnlikeStoresAreTriedBeforeTheRelaxation) {
    ProblemSize twoIslands = oneYear;
    twoIslands.islands = 2;
    const std::vector<Stage> stages = route(only({Feature::UnlikeStores}), twoIslands, {}).stages;
    EXPECT_THAT(std::vector(stages.begin(), stages.begin() + 4),
                ElementsAre(Stage::SeparateParts, Stage::PooledStores, Stage::Recommitment, Stage::Relaxation));
}

TEST(Route, AFeatureThatTheTableDoesNotKnowKeepsTheProgrammeOut) {
    const Route chosen = route(only({Feature::Count}), oneYear, {});
    EXPECT_FALSE(chosen.programmeHelps);
    EXPECT_THAT(chosen.stages, ElementsAre(Stage::Relaxation, Stage::Rounding, Stage::Windows));
    EXPECT_THAT(chosen.whyNotProgramme, mentions({"“Minimum output” (G)"}));
}

TEST(Route, FollowsTheSettings) {
    EXPECT_THAT(route({}, oneYear, asking(Horizon::Automatic, Method::CycleCharging)).stages, ElementsAre(Stage::Rule));
    EXPECT_THAT(route({}, oneYear, asking(Horizon::Whole)).stages, ElementsAre(Stage::WholeHorizon));
    EXPECT_THAT(route({}, oneYear, asking(Horizon::Rolling)).stages,
                ElementsAre(Stage::Relaxation, Stage::Windows, Stage::LagrangianBound));
    EXPECT_THAT(route({}, oneDay, asking(Horizon::Rolling)).stages, ElementsAre(Stage::WholeHorizon));
    EXPECT_THAT(route(only({Feature::AcNetwork}), oneYear, {}).stages,
                ElementsAre(Stage::PricedLosses, Stage::Relaxation, Stage::Windows));
}

TEST(Route, TheTraceOnlyImprovesAndEndsAtTheResult) {
    Case site = sunnyDays(9);
    site.generators[0].costPerHour = 3;
    site.flexibleLoads.push_back({"Pump", "B", Flexibility::Shiftable, 5, 0.01, 15});
    const Result result = solved(site, 1e-3);
    ASSERT_GT(result.route.size(), 1);
    EXPECT_EQ(result.route.front().stage, Stage::Relaxation);
    for (size_t at = 1; at < result.route.size(); ++at) {
        EXPECT_LE(result.route[at].best.value_or(infinity), result.route[at - 1].best.value_or(infinity) + 1e-5);
        EXPECT_GE(result.route[at].bound.value_or(-infinity), result.route[at - 1].bound.value_or(-infinity) - 1e-5);
    }
    EXPECT_NEAR(result.route.back().best.value_or(0), result.objective, 1e-6);
    EXPECT_EQ(result.route.back().bound, result.bound);

    ResultSummary stored;
    outcomeFromJson(outcomeToJson(result), stored);
    EXPECT_EQ(outcomeToJson(stored)["route"], outcomeToJson(result)["route"]);
}

} // namespace
} // namespace mgs
