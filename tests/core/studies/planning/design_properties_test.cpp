// A design against brute force, on seeded random sites with random limits.
#include "core/base/text.h"
#include "core/exchange/case_json.h"
#include "core/studies/planning/design.h"
#include "core/studies/planning/mixes.h"
#include "tests/support/random_designs.h"

namespace mgs {

namespace {

constexpr double promisedDesignShare = 0.01;
/// A bound and a cost come from different solvers, each with its tolerance.
constexpr double designBoundTolerance = 1e-5;

struct Found {
    double cost = infinity;
    double bound = -infinity; ///< Infinite where it is said that no design meets the limits.
    Values sizes{};
};

Found foundFor(const Case& site) {
    const Result result = design(site, {.threads = 1, .explains = false});
    const std::optional<DesignRecord> record = recordOf(&result);
    if (!record)
        return {.bound =
                    messagesOf(result.issues()).find("No design meets") != std::string::npos ? infinity : -infinity};
    const Case sized = withSizes(site, record->sizes);
    EXPECT_THAT(brokenLimits(sized, record->years), testing::IsEmpty());
    EXPECT_TRUE(record->bound);
    return {financeOf(sized, record->years).netPresentCost(), record->bound.value_or(-infinity), record->sizes};
}

std::vector<Values> everyCombination(const std::vector<std::set<double>>& choices) {
    std::vector<Values> designs(1);
    for (const std::set<double>& sizes : choices) {
        std::vector<Values> longer;
        for (const Values& design : designs)
            for (const double size : sizes)
                longer.emplace_back(design).push_back(size);
        designs = std::move(longer);
    }
    return designs;
}

/// A grid over the ranges, which is closer at their bottoms, and another that is close around the design.
std::vector<Values> gridFor(const Case& site, const Values& around) {
    const std::vector<Dimension> dimensions = dimensionsOf(site);
    std::vector<std::set<double>> wide(dimensions.size()), close(around.size());
    for (size_t at = 0; at < dimensions.size(); ++at) {
        const Dimension& each = dimensions[at];
        for (const double share : dimensions.size() > 3 ? Values{0, 0.3, 0.7} : Values{0, 0.15, 0.4, 0.7})
            wide[at].insert(each.snapped(share * each.most));
        for (int side = -1; side <= 1 && !around.empty(); side += dimensions.size() > 3 && at > 1 ? 2 : 1)
            close[at].insert(
                each.snapped(around[at] + side * std::max(each.step, 0.1 * around[at] + 0.01 * each.most)));
    }
    std::vector<Values> designs = everyCombination(wide);
    for (const Values& design : around.empty() ? std::vector<Values>() : everyCombination(close))
        designs.push_back(design);
    return designs;
}

Case randomLimitedSite(int seed) {
    Case site = randomSiteToDesign(seed);
    if (seed % 4 != 0)
        addRandomLimits(site, seed);
    return site;
}

void expectNoWorse(const Found& easier, const Found& harder, const std::string& change) {
    SCOPED_TRACE(change);
    if (!std::isfinite(harder.cost))
        return;
    EXPECT_LE(easier.cost, harder.cost + promisedDesignShare * std::abs(harder.cost))
        << testing::PrintToString(easier.sizes) << " against " << testing::PrintToString(harder.sizes);
    EXPECT_LE(easier.bound, harder.cost + designBoundTolerance * std::abs(harder.cost));
}

class DesignProperties : public testing::TestWithParam<int> {};

TEST_P(DesignProperties, IsWithinOnePercentOfBruteForceAndNoBoundIsAboveThat) {
    const Case site = randomLimitedSite(GetParam());
    const Found found = foundFor(site);
    Found brute;
    for (const Values& sizes : gridFor(site, found.sizes))
        if (const double cost = bruteCostOf(site, sizes); cost < brute.cost)
            brute = {.cost = cost, .sizes = sizes};
    expectNoWorse(found, brute, "brute force");
}

TEST_P(DesignProperties, MoreFreedomNeverMakesItWorse) {
    const Case site = randomLimitedSite(GetParam());
    const Found found = foundFor(site);

    Case wider = site;
    forEachKind([&](PlantKind auto kind) {
        for (auto& asset : wider.*kind.assets)
            if (asset.sizing.most) {
                asset.sizing.most = GetParam() % 2 == 0 ? infinity : 300 * *asset.sizing.most;
                asset.resize(0.37 * asset.size());
            }
    });
    expectNoWorse(foundFor(wider), found, "wider ranges and other placeholders");

    Case looser = site;
    DesignLimits& limits = looser.limits;
    for (OptionalNumber* most :
         {&limits.budget, &limits.maxFuelPerYear, &limits.maxEmissionsKgPerYear, &limits.maxUnservedShare})
        *most = *most ? OptionalNumber(1.03 * **most) : std::nullopt;
    for (OptionalNumber* least : {&limits.minRenewableShare, &limits.survivalHours})
        *least = *least ? OptionalNumber(0.97 * **least) : std::nullopt;
    if (limits != site.limits)
        expectNoWorse(foundFor(looser), found, "looser limits");

    for (const std::string& id : candidatesOf(site)) {
        Case fewer = site;
        leaveOut(fewer, {id});
        if (!dimensionsOf(fewer).empty())
            expectNoWorse(found, foundFor(fewer), "against doing without " + id);
    }
}

INSTANTIATE_TEST_SUITE_P(Seeds, DesignProperties, testing::Range(0, seedCount(8)));

} // namespace

} // namespace mgs
