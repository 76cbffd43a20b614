// Designs with several carriers against brute force, on seeded random sites.
#include "core/model/backup.h"
#include "core/model/units.h"
#include "core/studies/design/relaxed_sizing.h"
#include "core/studies/planning/design.h"
#include "core/studies/planning/mixes.h"
#include "core/studies/steering/outage_need.h"
#include "core/studies/steering/outage_view.h"
#include "tests/support/random_carriers.h"
#include "tests/support/random_designs.h"

namespace mgs {

namespace {

constexpr int stepsOfCarrierSite = 6;
/// A bound and a cost come from different solvers, each with its tolerance.
constexpr double carrierBoundTolerance = 1e-5;

/// Every asset has a price, and three of them a range. Some wear out by use, and the years may differ.
Case randomCarrierSiteToDesign(unsigned seed) {
    Case site = randomCarrierCase(seed, stepsOfCarrierSite);
    Dice dice(seed + 500);
    if (site.reserve.shareOfLoad.peak() > 0)
        site.reserve.shortfallCostPerKwh = 1;
    std::vector<std::function<void()>> openers;
    forEachKind([&](PlantKind auto kind) {
        for (auto& asset : site.*kind.assets) {
            asset.ownership.investmentPerKw = 300 * dice.pick(1, 12);
            if constexpr (requires { asset.lifetimeHours; })
                asset.lifetimeHours = dice.oneIn(5) ? OptionalNumber(20000) : std::nullopt;
            openers.emplace_back([&asset] { asset.sizing.most = 2 * asset.size(); });
        }
    });
    // The converters come last, and one of them is always chosen.
    for (int opened = 0; opened < 3 && !openers.empty(); ++opened) {
        const int last = countOf(openers) - 1;
        const int at = dice.pick(opened == 0 ? std::max(0, last + 1 - std::max(1, countOf(site.converters))) : 0, last);
        openers[at]();
        openers.erase(openers.begin() + at);
    }
    if (dice.oneIn(4)) {
        site.economics.years = 2;
        site.economics.loadGrowth = 0.2;
        site.economics.fuelEscalation = 0.3;
        site.economics.gridEscalation = -0.1;
    }
    if (dice.oneIn(4))
        site.limits.minRenewableShare = 0.1 * dice.pick(2, 6);
    else if (dice.oneIn(4))
        site.limits.maxUnservedShare = 0.05;
    return site;
}

std::vector<Values> coarseGridOf(const std::vector<Dimension>& dimensions) {
    std::vector<Values> designs(1);
    for (const Dimension& each : dimensions) {
        std::vector<Values> longer;
        for (const Values& sizes : designs)
            for (const double share : {0.0, 0.3, 0.7})
                longer.emplace_back(sizes).push_back(share * each.most);
        designs = std::move(longer);
    }
    return designs;
}

TEST(CarrierDesign, TheRelaxationOfGivenSizesNeverCostsMoreThanTheirSchedules) {
    for (int seed = 0; seed < seedCount(40); ++seed) {
        const Case site = randomCarrierSiteToDesign(seed);
        const SizeSpace space(site);
        const std::vector<Values> designs = coarseGridOf(space.dimensions());
        for (const Values& sizes : {designs.back(), designs[seed % designs.size()]}) {
            const double cost = bruteCostOf(site, sizes);
            EXPECT_LE(RelaxedSizing(space, 1e-9, 4, {}).solve({sizes, sizes}, sizes).bound,
                      cost + carrierBoundTolerance * std::abs(cost))
                << "seed " << seed << ", " << testing::PrintToString(sizes);
        }
    }
}

class CarrierDesigns : public testing::TestWithParam<int> {};

TEST_P(CarrierDesigns, AreWithinOnePercentOfBruteForceAndNoBoundIsAboveThat) {
    const Case site = randomCarrierSiteToDesign(GetParam());
    const SizeSpace space(site);
    double least = infinity;
    for (const Values& sizes : coarseGridOf(space.dimensions()))
        least = std::min(least, bruteCostOf(site, sizes));
    if (!std::isfinite(least))
        GTEST_SKIP() << "none of the grid's designs meets the limits";

    // The record's bound is cut down to its own design's cost, so the relaxation's is tested by itself.
    if (space.boxesOfOtherShareRules().empty()) {
        EXPECT_LE(RelaxedSizing(space, 1e-9, 4, {}).solve(space.wholeBox(), space.wholeBox().least).bound,
                  least + carrierBoundTolerance * std::abs(least));
    }
    const Result result = design(site, {.threads = 1, .explains = false});
    const std::optional<DesignRecord> record = recordOf(&result);
    ASSERT_TRUE(record) << messagesOf(result.issues());
    EXPECT_LE(financeOf(withSizes(site, record->sizes), record->years).netPresentCost(),
              least + 0.01 * std::abs(least));
    EXPECT_LE(record->bound.value_or(infinity), least + carrierBoundTolerance * std::abs(least));
}

INSTANTIATE_TEST_SUITE_P(Seeds, CarrierDesigns, testing::Range(0, seedCount(8)));

TEST(CarrierDesign, TheBoundAllowsForTheHeatOfAPartLoadedEngine) {
    // At 10 kW the engine gives 35 kW of heat. A tenth of it at full load would give 8 kW, and the boiler the rest.
    const Case site = caseOf(2, R"('buses': [{'id': 'B'}, {'id': 'H', 'carrier': 'heat', 'spill_cost_per_kwh': 0}],
        'loads': [{'id': 'L', 'power_kw': 10}, {'id': 'School', 'bus': 'H', 'power_kw': 35}],
        'generators': [{'id': 'G', 'max_kw': 100, 'cost_per_kwh': 0.3, 'cost_per_hour': 1,
                        'by_products': [{'bus': 'H', 'kw_per_kw': 0.5, 'kw_while_on': 30}]},
                       {'id': 'Oil', 'bus': 'H', 'max_kw': 50, 'cost_per_kwh': 0.2, 'upkeep_per_kw_year': 1,
                        'sizing': {'max_kw': 50}}],
        'economics': {'years': 1, 'discount_rate': 0})");
    const SizeSpace space(site);
    EXPECT_NEAR(RelaxedSizing(space, 1e-9, 4, {}).solve(space.wholeBox(), {0}).bound, 8760 * (3 + 1), 0.1);
}

Case hydrogenIslandToDesign() {
    return caseOf(4, R"('buses': [{'id': 'B'}, {'id': 'H2', 'carrier': 'hydrogen'}, {'id': 'H', 'carrier': 'heat'}],
        'loads': [{'id': 'L', 'power_kw': 10, 'critical': true}, {'id': 'School', 'bus': 'H', 'power_kw': 300}],
        'generators': [{'id': 'G', 'max_kw': 20}, {'id': 'Oil', 'bus': 'H', 'max_kw': 400, 'sizing': {'max_kw': 500}}],
        'renewables': [{'id': 'PV', 'technology': 'pv', 'max_kw': 1, 'availability': 0, 'sizing': {'max_kw': 80}}],
        'storage': [{'id': 'Tank', 'bus': 'H2', 'capacity_kwh': 900, 'max_charge_kw': 50, 'max_discharge_kw': 50,
                     'sizing': {'max_kwh': 5000}},
                    {'id': 'Water', 'bus': 'H', 'capacity_kwh': 700, 'max_charge_kw': 50, 'max_discharge_kw': 50}],
        'converters': [{'id': 'In', 'from': 'B', 'to': 'H2', 'max_kw': 9, 'efficiency': 0.6, 'sizing': {'max_kw': 50}},
                       {'id': 'Out', 'from': 'H2', 'to': 'B', 'max_kw': 7, 'efficiency': 0.5, 'sizing': {'max_kw': 50}}])");
}

TEST(CarrierDesign, AMixDropsWhatItLeavesIdleAndNeverCutsOffALoad) {
    EXPECT_THAT(omissionsOf(hydrogenIslandToDesign()),
                testing::UnorderedElementsAre(Omission{"renewables.PV"}, Omission{"storage.Tank"},
                                              Omission{"storage.Tank", "converters.In", "converters.Out"}));
}

TEST(CarrierDesign, RangesSuitTheLoadOfTheAssetsOwnCarrier) {
    // The boiler has 1.3 times the heat. The fuel cell has twice the load, which takes twice as much hydrogen.
    const Case site = hydrogenIslandToDesign();
    std::map<std::string, double> tops;
    for (size_t at = 0; at < dimensionsOf(site).size(); ++at)
        tops[dimensionsOf(site)[at].id] = suggestedTops(site)[at];
    EXPECT_EQ(tops.at("Oil"), 390);
    EXPECT_EQ(tops.at("Out"), 20);
    EXPECT_EQ(tops.at("In"), 40);
}

TEST(CarrierDesign, AnOutageCountsHydrogenAtTheFuelCellsEfficiencyOrRatingAndNoHeat) {
    const Case site = hydrogenIslandToDesign();
    const OutageView byEnergy = outageViewOf(site, BehindConverters::LimitedByEnergy);
    EXPECT_DOUBLE_EQ(pooledStoreOf(byEnergy.site).capacityKwh, 450);
    EXPECT_EQ(byEnergy.site.generators[1].maxKw, 0);
    EXPECT_THAT(criticalLoadKw(byEnergy.site), near({10, 10, 10, 10}));
    const OutageView byRating = outageViewOf(site, BehindConverters::LimitedByRating);
    EXPECT_EQ(pooledStoreOf(byRating.site).capacityKwh, 0);
    EXPECT_EQ(byRating.site.renewables.back().maxKw, 7);
}

TEST(CarrierDesign, TheBoundSizesAFuelCellAndItsTankForAnOutage) {
    // Three hours of 10 kW take 60 kWh of hydrogen.
    const Case site = caseOf(6, R"('buses': [{'id': 'B'}, {'id': 'H2', 'carrier': 'hydrogen'}],
        'loads': [{'id': 'L', 'power_kw': 10, 'critical': true}],
        'grids': [{'id': 'N', 'max_import_kw': 50, 'buy_price_per_kwh': 0.1}],
        'storage': [{'id': 'Tank', 'bus': 'H2', 'capacity_kwh': 90, 'max_charge_kw': 90, 'max_discharge_kw': 90,
                     'cyclic': true, 'upkeep_per_kwh_year': 1, 'sizing': {'max_kwh': 500}}],
        'converters': [{'id': 'Cell', 'from': 'H2', 'to': 'B', 'max_kw': 7, 'efficiency': 0.5, 'upkeep_per_kw_year': 100,
                        'sizing': {'max_kw': 50}}],
        'limits': {'survival_hours': 3, 'survival_share': 1}, 'economics': {'years': 1, 'discount_rate': 0})");
    const SizeSpace space(site);
    EXPECT_THAT(RelaxedSizing(space, 1e-9, 4, {}).solve(space.wholeBox(), {0, 0}).sizes, near({60, 10}, 1e-3));
}

} // namespace

} // namespace mgs
