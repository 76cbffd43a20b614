#include "core/base/gaps.h"
#include "core/base/text.h"
#include "core/studies/kinds/design_study.h"
#include "core/studies/kinds/finance_study.h"
#include "core/studies/planning/base_case.h"
#include "core/studies/planning/finance_tables.h"
#include "core/studies/study_json.h"
#include "tests/support/random_cases.h"

namespace mgs {
namespace {

/// A load that may outgrow its supply or shrink below it, with prices and output that change too.
Case randomChangingSite(Dice& dice) {
    Case site = caseOf(6, R"('loads': [{'id': 'L', 'power_kw': 0}],
        'renewables': [{'id': 'PV', 'max_kw': 1, 'availability': [0, 0.3, 1, 0.7, 0.1, 0], 'investment_per_kw': 900}],
        'generators': [{'id': 'G', 'max_kw': 1, 'cost_per_hour': 1, 'cost_per_kwh': 0.3, 'investment_per_kw': 500}],
        'storage': [{'id': 'S', 'capacity_kwh': 10, 'max_charge_kw': 5, 'max_discharge_kw': 5,
                     'investment_per_kwh': 300}],
        'grids': [{'id': 'N', 'max_import_kw': 5, 'buy_price_per_kwh': 0.2}])");
    site.loads[0].powerKw = dice.series(6, {4, 7, 10, 14});
    site.loads[0].shedCostPerKwh = dice.pick(1, 20);
    site.renewables[0].maxKw = dice.pick(1, 30);
    site.renewables[0].degradationPerYear = 0.01 * dice.pick(0, 2);
    site.renewables[0].ownership.lifetimeYears = dice.pick(10, 30);
    site.generators[0].maxKw = dice.pick(8, 40);
    site.generators[0].lifetimeHours = dice.maybe(2, 15'000, 60'000);
    site.storage[0].lifetimeCycles = dice.maybe(2, 3000, 9000);
    if (dice.oneIn(2))
        site.grids.clear();
    site.economics.years = dice.pick(8, 30);
    site.economics.discountRate = 0.02 * dice.pick(0, 5);
    site.economics.loadGrowth = 0.01 * dice.pick(-3, 9);
    site.economics.fuelEscalation = 0.02 * dice.pick(-1, 3);
    site.economics.gridEscalation = 0.02 * dice.pick(-1, 4);
    return site;
}

TEST(InterpolatedYears, AgreeWithEveryYearSolved) {
    int solvedYears = 0;
    int allYears = 0;
    for (int seed = 0; seed < seedCount(30); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const Case site = randomChangingSite(dice);
        std::vector<YearFigures> every;
        for (int year = 1; year <= site.economics.years; ++year)
            every.push_back(operateYear(site, year, {.explains = false}).years.at(0));
        const Finance exact = financeOf(site, every);

        const std::vector<YearFigures> some = operateYears(site, {.explains = false}).years;
        const Finance found = financeOf(site, some);
        EXPECT_NEAR(found.netPresentCost() / exact.netPresentCost(), 1, 0.003);
        EXPECT_NEAR(found.lcoe().value_or(0) / exact.lcoe().value_or(1), 1, 0.003);
        solvedYears += countOf(some);
        allYears += site.economics.years;
    }
    EXPECT_LT(solvedYears, 0.8 * allYears);
}

TEST(InterpolatedYears, WhatIsFixedAndWhatGrowsAreBothExact) {
    const Case site = caseOf(1, R"('loads': [{'id': 'L', 'power_kw': 10}],
        'economics': {'years': 25, 'load_growth': 0.1},
        'generators': [{'id': 'G', 'max_kw': 200, 'cost_per_hour': 4, 'cost_per_kwh': 0.3, 'emission_kg_per_kwh': 1}])");
    const std::vector<YearFigures> years = operateYears(site, {}, solve, 0).years;
    ASSERT_EQ(years.size(), 3);
    const YearFigures seventh = figuresInYear(years, site.economics, 7);
    const double kwh = 87'600 * std::pow(1.1, 6);
    EXPECT_NEAR(seventh.deliveredKwh, kwh, 1e-3);
    EXPECT_NEAR(seventh.emissionsKg, kwh, 1e-3);
    EXPECT_NEAR(seventh.runningHours[0], 8760, 1e-6);
    EXPECT_NEAR(seventh.lines[0].amount, 4 * 8760 + 0.3 * kwh, 1e-3);
    EXPECT_THAT(join(financeNotes(site, years)), mentions({"Warning: 3 of the 25", "not tested"}));
    EXPECT_THAT(join(financeNotes(site, operateYears(site, {}).years)), mentions({"5 of the 25", "Tested on"}));
    EXPECT_EQ(operateYears(site, {}, solve, 4).years.size(), 4);
}

/// Its load is 10 kW and 20 kW in turn. No costs are discounted.
Case islandWithCandidates() {
    return caseOf(2, R"('loads': [{'id': 'L', 'power_kw': [10, 20]}],
        'economics': {'years': 10, 'discount_rate': 0, 'fixed_cost': 5000, 'fixed_cost_per_year': 100},
        'generators': [
            {'id': 'Diesel', 'max_kw': 3, 'cost_per_kwh': 0.3, 'investment_per_kw': 500, 'lifetime_years': 10,
             'sizing': {'max_kw': 15}},
            {'id': 'Cell', 'max_kw': 100, 'cost_per_kwh': 0.6, 'investment_per_kw': 4000, 'lifetime_years': 10,
             'sizing': {'max_kw': 250}}],
        'renewables': [{'id': 'PV', 'max_kw': 1, 'availability': [0, 1], 'investment_per_kw': 1000,
                        'lifetime_years': 10, 'sizing': {'max_kw': 50}}])");
}

Json baseOfDesigned(const Case& site) {
    return studyToJson(finished(DesignStudy{{}, false}, site))["side_by_side"]["base_case"];
}

TEST(BaseCase, IsTheCheapestSetWhateverThePlaceholdersTheRangesAndTheBudget) {
    Case site = islandWithCandidates();
    site.limits.budget = 14'000;
    const Json base = baseOfDesigned(site);
    const double expected = 20 * 500 + 5000 + 10 * (100 + 15 * 8760 * 0.3);
    EXPECT_NEAR(base["net_present_cost"].get<double>(), expected, 1e-3 * expected);
    EXPECT_NEAR(base["investment"].get<double>(), 15'000, 50);
    EXPECT_THAT(base["plant"].get<std::string>(), testing::Not(mentions({"Cell"})));
}

TEST(BaseCase, ToppingUpAnExistingSetPaysNoProjectCosts) {
    Case site = islandWithCandidates();
    Generator old = site.generators[0];
    old.id = "Old";
    old.maxKw = 16;
    old.sizing = {};
    old.ownership.existing = true;
    site.generators.push_back(old);
    EXPECT_NEAR(baseOfDesigned(site)["investment"].get<double>(), 4 * 500, 20);
}

TEST(BaseCase, ANewIslandThatIsBestWithDieselAloneGainsNothing) {
    Case site = islandWithCandidates();
    site.generators[0].sizing.most = 40;
    site.renewables[0].ownership.investmentPerKw = 1e5;
    const Json json = studyToJson(finished(DesignStudy{{}, false}, site));
    EXPECT_NEAR(json["net_present_value"].get<double>(), 0, 50);
}

TEST(BaseCase, ServesTheLoadAsWellAsTheProjectMust) {
    Case site = islandWithCandidates();
    site.loads[0].shedCostPerKwh = 0.305;
    EXPECT_GT(baseOfDesigned(site)["unserved_share"].get<double>(), 0.3);
    site.limits.maxUnservedShare = 0;
    EXPECT_NEAR(baseOfDesigned(site)["unserved_share"].get<double>(), 0, 1e-6);
}

TEST(BaseCase, EnteredSetsStayUnlessTheyAreTooSmall) {
    Case site = islandWithCandidates();
    const auto plant = [&] {
        return studyToJson(finished(FinanceStudy(), site))["side_by_side"]["base_case"]["plant"].get<std::string>();
    };
    EXPECT_EQ(plant(), "Diesel 3 kW, Cell 100 kW");
    site.generators[1].maxKw = 2;
    EXPECT_THAT(plant(), mentions({"Cell 2 kW"}));
    EXPECT_THAT(plant(), testing::Not(mentions({"Diesel 3 kW"})));
    site.generators.pop_back();
    EXPECT_EQ(plant(), "Diesel 20 kW");
}

TEST(Finance, EachOfAGeneratorsSetsIsBoughtAndRun) {
    Case site = caseOf(1, R"('loads': [{'id': 'L', 'power_kw': 15}], 'economics': {'years': 1, 'discount_rate': 0},
        'generators': [{'id': 'G', 'max_kw': 10, 'cost_per_hour': 1, 'investment_per_kw': 100, 'lifetime_years': 1}])");
    site.generators[0].count = 3;
    EXPECT_NEAR(financeOf(site, operateYears(site, {}).years).netPresentCost(), 3 * 1000 + 2 * 8760, 1e-6);
}

TEST(BaseCase, IsStillGivenIfNoGeneratorCanMeetTheLimits) {
    Case site = islandWithCandidates();
    site.generators.pop_back();
    site.generators[0].availability = Series(Values{1, 0});
    site.limits.maxUnservedShare = 0;
    const Json json = studyToJson(finished(DesignStudy{{}, false}, site));
    EXPECT_GT(json["side_by_side"]["base_case"]["unserved_share"].get<double>(), 0.6);
    EXPECT_THAT(json.dump(), mentions({"not held to them", "There is no NPV"}));
}

TEST(Returns, BidsThatTheBaseCaseCannotServeCount) {
    const Json json = studyToJson(finished(FinanceStudy(), caseOf(1, R"('economics': {'years': 1, 'discount_rate': 0},
        'loads': [{'id': 'L', 'power_kw': 100}],
        'flexible_loads': [{'id': 'Pump', 'type': 'bid', 'power_kw': 3, 'price_per_kwh': 0.5}],
        'renewables': [{'id': 'PV', 'max_kw': 2, 'investment_per_kw': 1000, 'lifetime_years': 1}],
        'grids': [{'id': 'N', 'max_import_kw': 100, 'buy_price_per_kwh': 0.1}])")));
    EXPECT_NEAR(json["present_costs"]["unserved_bids"].get<double>(), 8760 * 0.5, 1e-3);
    EXPECT_NEAR(json["present_costs"]["penalty"].get<double>(), 0, 1e-3);
    EXPECT_NEAR(json["paid_present_cost"].get<double>(), 2000 + 87'600, 1e-3);
    EXPECT_NEAR(json["net_present_value"].get<double>(), 2 * 8760 * 0.5 - 2000, 1e-3);
}

/// PV that saves 876 a year.
Json financeOfPv(double investment, double replacement) {
    Case site = caseOf(1, R"('loads': [{'id': 'L', 'power_kw': 3}], 'economics': {'years': 8, 'discount_rate': 0},
        'renewables': [{'id': 'PV', 'max_kw': 1, 'lifetime_years': 4}],
        'grids': [{'id': 'N', 'max_import_kw': 9, 'buy_price_per_kwh': 0.1}])");
    site.renewables[0].ownership.investmentPerKw = investment;
    site.renewables[0].ownership.replacementPerKw = replacement;
    return studyToJson(finished(FinanceStudy(), site));
}

TEST(Returns, APaybackThatAReplacementUndoesSaysSo) {
    const Json json = financeOfPv(2190, 2628);
    EXPECT_NEAR(json["payback_years"].get<double>(), 2.5, 1e-9);
    EXPECT_EQ(json["payback_undone_in_year"], 4);
    EXPECT_NEAR(json["lasting_payback_years"].get<double>(), 5.5, 1e-9);
    EXPECT_THAT(json["headline"].get<std::string>(), mentions({"2.5 years", "replacement in year 4", "5.5 years"}));
    EXPECT_TRUE(financeOfPv(2190, 100)["payback_undone_in_year"].is_null());
    EXPECT_THAT(financeOfPv(2190, 9000)["headline"].get<std::string>(), mentions({"year 4", "ends behind"}));
}

TEST(Returns, AHugeRateIsNotGivenWithoutItsCause) {
    const std::string headline = financeOfPv(100, 100)["headline"];
    EXPECT_THAT(headline, mentions({"extra investment of 100 EUR", "say little"}));
    EXPECT_THAT(headline, testing::Not(mentions({"%"})));
}

TEST(Gaps, OnlyNoGapIsShownAsZero) {
    EXPECT_EQ(formatGap(0), "0.00 %");
    EXPECT_EQ(formatGap(1e-8), "0.01 %");
    EXPECT_EQ(formatGap(1e-8, 3), "0.001 %");
    EXPECT_EQ(formatGap(0.0123), "1.23 %");
    EXPECT_EQ(formatGap(infinity), "unknown");
}

} // namespace
} // namespace mgs
