#include "core/exchange/case_json.h"
#include "core/model/asset_kinds.h"
#include "core/model/editing.h"
#include "tests/support/random_cases.h"

namespace mgs {
namespace {

/// The second site's assets, on a bus of their own. The settings and the reserve are the first's.
Case withSecondIsland(Case site, const Case& other) {
    site.buses.emplace_back().id = "Far";
    forEachKind([&](AttachedKind auto kind) {
        for (auto asset : other.*kind.assets) {
            asset.id += " far";
            asset.bus = "Far";
            (site.*kind.assets).push_back(asset);
        }
    });
    if (site.fuels.empty())
        site.fuels = other.fuels;
    return site;
}

TEST(SeparateParts, EqualTheWholeMilpWhetherOrNotReserveJoinsThem) {
    int settledByParts = 0;
    int joined = 0;
    for (int seed = 0; seed < seedCount(600); ++seed) {
        const Case near = randomFreeCase(seed);
        const Case far = randomFreeCase(seed + 1);
        if (far.time.steps < near.time.steps || far.time.stepMinutes != near.time.stepMinutes)
            continue;
        Case site = withSecondIsland(near, sliceCase(far, {0, near.time.steps}));
        for (Generator& unit : site.generators)
            unit.commitment.pins.clear();
        SCOPED_TRACE(testing::Message() << "seed " << seed << "\n" << caseToJson(site));
        const Result parts = solved(site, 1e-6);
        site.solver.horizon = Horizon::Whole;
        const Result whole = solved(site, 1e-6);
        const double allowed = 1e-4 + 1e-5 * std::abs(whole.objective);
        ASSERT_NEAR(parts.objective, whole.objective, allowed);
        for (const StageRun& stage : parts.route)
            EXPECT_LE(stage.bound.value_or(-infinity), whole.objective + allowed);
        if (parts.route.front().stage == Stage::SeparateParts)
            ++(parts.route.size() == 1 ? settledByParts : joined);
    }
    EXPECT_GT(settledByParts, 20);
    EXPECT_GT(joined, 3);
}

TEST(SeparateParts, AnInfeasibleIslandIsNamed) {
    Case site = withSecondIsland(sunnyDays(2), sunnyDays(2));
    site.loads[1].sheddable = false;
    site.generators[1].maxKw = 1;
    site.generators[1].minKw = 0;
    const Result result = solve(site, {1});
    EXPECT_EQ(result.outcome, Outcome::Infeasible);
    EXPECT_THAT(messagesOf(result.issues()), mentions({"far"}));
}

} // namespace
} // namespace mgs
