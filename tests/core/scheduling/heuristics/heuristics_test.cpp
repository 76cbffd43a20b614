#include "core/scheduling/heuristics/durations.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

Result byMethod(Case site, Method method) {
    site.solver.method = method;
    return solve(site, {});
}

TEST(Heuristics, EachGivesAValidScheduleAndItsDistanceFromTheBound) {
    for (const Method method : {Method::Priority, Method::Ssa, Method::Genetic}) {
        const Result result = byMethod(example("lv-policy-1"), method);
        ASSERT_TRUE(result.isVerified()) << labelOf(method);
        EXPECT_GE(result.objective, 368.931);
        EXPECT_LE(result.objective, 371);
        EXPECT_LE(result.bound.value_or(infinity), 368.932);
        EXPECT_THAT(verdictOf(result), mentions({labelOf(method), "from the MILP bound"}));
    }
}

TEST(Heuristics, TheGeneticAlgorithmIsRepeatableAndImprovesOnItsSeed) {
    const Case site = example("two-microgrids");
    const Result first = byMethod(site, Method::Genetic);
    EXPECT_EQ(first.schedule, byMethod(site, Method::Genetic).schedule);
    EXPECT_LT(first.objective, byMethod(site, Method::Priority).objective - 1);
}

TEST(Heuristics, SmartSchedulingKeepsALossMakingUnitThatALineNeeds) {
    const Result result = byMethod(
        caseOf(
            2,
            R"('buses': [{'id': 'B'}, {'id': 'C'}], 'lines': [{'id': 'T', 'from': 'B', 'to': 'C', 'x_ohm': 1, 'limit_kva': 20}],
        'grids': [{'id': 'N', 'buy_price_per_kwh': 0.1, 'max_import_kw': 99}], 'loads': [{'id': 'L', 'bus': 'C', 'power_kw': [10, 30], 'sheddable': false}],
        'generators': [{'id': 'G', 'bus': 'C', 'max_kw': 50, 'cost_per_kwh': 1, 'cost_per_hour': 1}])"),
        Method::Ssa);
    ASSERT_TRUE(result.isVerified());
    EXPECT_THAT(result.schedule.generators[0].on, near({0, 1}));

    const Result blind = byMethod(result.inputs, Method::Priority);
    EXPECT_EQ(blind.outcome, Outcome::NotFound);
    EXPECT_THAT(messagesOf(blind.issues()), mentions({"Priority list found no valid schedule"}));
}

TEST(Heuristics, DurationsAreMendedAtTheLeastLoss) {
    const Case site = caseOf(7, "'generators': [{'id': 'G', 'max_kw': 1, 'min_up_hours': 3, 'min_down_hours': 2, "
                                "'start_costs': [{'after_hours_off': 0, 'cost': 4}]}]");
    const Generator& unit = site.generators[0];
    EXPECT_THAT(bestStatus(unit, site.time, {-1, 9, -2, -9, -9, 2, 1}, 1), near({1, 1, 1, 0, 0, 0, 0}));
    EXPECT_THAT(nearestStatus(unit, site.time, {1, 1, 1, 0, 1, 0, 0}), near({1, 1, 1, 1, 1, 0, 0}));
    EXPECT_EQ(durationFaults(UnitRules(unit, site.time), {1, 1, 1, 0, 1, 0, 0}), 2);
}

} // namespace
} // namespace mgs
