// The parts of a design's method, each against a value that is worked out by hand or by another method.
#include "core/base/text.h"
#include "core/exchange/case_json.h"
#include "core/studies/design/relaxed_sizing.h"
#include "core/studies/design/year_blocks.h"
#include "core/studies/finance.h"
#include "core/studies/kinds/design_study.h"
#include "core/studies/kinds/survival_odds.h"
#include "core/studies/planning/mixes.h"
#include "core/studies/runner.h"
#include "core/studies/steering/outage_need.h"
#include "core/studies/study_json.h"
#include "tests/support/random_designs.h"

#include <atomic>

namespace mgs {

namespace {

/// Of 1 a year, at the default rate and life.
const double worthOfYears = 1 / annuityFactor(0.05, 20);

Json designJsonOf(const Case& site, bool ranksMixes = false) {
    return studyToJson(finished(DesignStudy{{}, ranksMixes}, site));
}

Case siteWithPriceSpread(const std::string& store, const std::string& more = "") {
    Case site =
        caseOf(24, "'loads': [{'id': 'L', 'power_kw': 10, 'critical': true}], 'storage': [{'id': 'S', " + store +
                       "}], 'grids': [{'id': 'N', 'max_import_kw': 99, 'buy_price_per_kwh': 0.1}]" + more);
    Values prices(24, 0.1);
    std::fill(prices.begin() + 12, prices.end(), 0.14);
    site.grids[0].buyPricePerKwh = Series(prices);
    return site;
}

TEST(DesignMethod, BuildsNothingWhereTheFixedCostOutweighsTheSaving) {
    Case site = caseOf(2, R"('loads': [{'id': 'L', 'power_kw': 10}], 'economics': {'fixed_cost': 200000},
        'renewables': [{'id': 'PV', 'max_kw': 1, 'availability': [0, 1], 'investment_per_kw': 500, 'sizing': {}}],
        'grids': [{'id': 'N', 'max_import_kw': 99, 'buy_price_per_kwh': 0.2}])");
    const double gridAlone = 87600 * 0.2 * worthOfYears;
    Json json = designJsonOf(site);
    EXPECT_EQ(json["sizes"]["PV"]["kw"], 0);
    EXPECT_NEAR(json["bound"].get<double>(), gridAlone, 1);

    site.economics.fixedCost = 100000;
    json = designJsonOf(site);
    EXPECT_NEAR(json["net_present_cost"].get<double>(), 100000 + 5000 + gridAlone / 2, 1);
}

TEST(DesignMethod, ChoosesANumberOfSetsAndRunsEachOnlyWhenItIsNeeded) {
    const Case site = caseOf(3, R"('loads': [{'id': 'L', 'power_kw': [30, 80, 130]}],
        'generators': [{'id': 'D', 'max_kw': 50, 'min_kw': 15, 'cost_per_hour': 4, 'cost_per_kwh': 0.25,
                        'investment_per_kw': 500, 'sizing': {'max_count': 6}}])");
    const Json json = designJsonOf(site);
    EXPECT_EQ(json["sizes"]["D"], (Json{{"count", 3}, {"kw", 50}}));
    const double byHand = 75000 + 2920 * worthOfYears * (4 * (1 + 2 + 3) + 0.25 * 240);
    EXPECT_NEAR(json["net_present_cost"].get<double>(), byHand, 1);
    EXPECT_LE(json["gap"].get<double>(), 1e-3);
}

TEST(DesignMethod, HoldsBackChargeForAnOutageAndItsCaseSurvivesWhenSolvedAgain) {
    const Case site = siteWithPriceSpread(
        "'capacity_kwh': 5, 'max_charge_kw': 5, 'max_discharge_kw': 5, 'investment_per_kwh': 600, 'sizing': {}",
        ", 'limits': {'survival_hours': 6, 'survival_share': 1}");
    const Study study = finished(DesignStudy{{}, false}, site);
    const Case best = rankMixes(study, planRuns(study)).at(0).site;
    EXPECT_NEAR(best.storage.at(0).capacityKwh, 60, 0.1);
    EXPECT_EQ(survivalOf(solve(best, {}), usualLosses(best), 6).share(6), 1);
    EXPECT_THAT(studyToJson(study)["notes"].dump(), mentions({"hold back up to 60 kWh"}));
}

TEST(DesignMethod, ACycleLifeSteersOnlyAsFarAsItBinds) {
    Case site =
        siteWithPriceSpread("'capacity_kwh': 100, 'max_charge_kw': 50, 'max_discharge_kw': 50, 'initial_soc': 0,"
                            "'investment_per_kwh': 300, 'lifetime_years': 10");
    const auto appraised = [&] {
        const Result result = appraiseYears(site, {});
        return recordOf(&result).value_or(DesignRecord());
    };
    const double withNoCycleLife = financeOf(site, appraised().years).netPresentCost();
    site.storage[0].lifetimeCycles = 4000;
    EXPECT_NEAR(financeOf(site, appraised().years).netPresentCost(), withNoCycleLife, 1);
    EXPECT_EQ(appraised().ageingWeights.at("storage.S"), 0);

    // A cycle now costs 0.3 for each kWh, and saves 0.04.
    site.storage[0].lifetimeCycles = 1000;
    EXPECT_LE(appraised().years.at(0).cycles.at(0), 100);
}

TEST(DesignMethod, WhatAnOutageNeedsIsWhatTheSimulationJustSurvivesOn) {
    for (int seed = 0; seed < seedCount(20); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        Case site = caseOf(12, R"('loads': [{'id': 'L', 'power_kw': 1, 'critical': true}],
            'renewables': [{'id': 'PV', 'max_kw': 20}], 'grids': [{'id': 'N', 'max_import_kw': 99, 'buy_price_per_kwh': 0.1}],
            'storage': [{'id': 'S', 'capacity_kwh': 500, 'max_charge_kw': 4, 'max_discharge_kw': 50, 'min_soc': 0.1,
                         'charge_efficiency': 0.8, 'discharge_efficiency': 0.9, 'final_soc': 0}])");
        site.loads[0].powerKw = dice.series(12, {4, 9, 12});
        site.renewables[0].availability = dice.series(12, {0, 0, 0.3, 1});
        const double hours = 0.5 * dice.pick(8, 40);
        Values shortKw = site.loads[0].powerKw.expand(12);
        for (int step = 0; step < 12; ++step)
            shortKw[step] -= site.renewables[0].availableKw(step);
        const double neededKwh = outageNeedsOf(shortKw, pooledStoreOf(site), site.time, hours).front().startKwh;

        const auto lastsFrom = [&](double kwh) {
            site.storage[0].initialSoc = 0.1 + kwh / 0.9 / 500;
            return survivalHours(solve(site, {}), usualLosses(site), hours).front();
        };
        EXPECT_EQ(lastsFrom(neededKwh + 1e-4), hours);
        EXPECT_TRUE(neededKwh == 0 || lastsFrom(neededKwh - 0.01) < hours);
    }
}

TEST(DesignMethod, AFewBlocksOfYearsCostNoMoreThanEveryYearAndLittleLess) {
    for (int seed = 0; seed < seedCount(6); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        Case site = caseOf(96, R"('loads': [{'id': 'L', 'power_kw': 1, 'shed_cost_per_kwh': 0.6}],
            'generators': [{'id': 'G', 'max_kw': 8, 'cost_per_kwh': 0.2}], 'renewables': [{'id': 'PV', 'max_kw': 12}],
            'grids': [{'id': 'N', 'max_import_kw': 6, 'buy_price_per_kwh': 0.25}])");
        site.loads[0].powerKw = dice.series(96, {4, 9, 12});
        site.renewables[0].availability = dice.series(96, {0, 0.3, 1});
        site.renewables[0].degradationPerYear = 0.01 * dice.pick(0, 2);
        site.economics.loadGrowth = 0.02 * dice.pick(-1, 3);
        site.economics.fuelEscalation = 0.02 * dice.pick(1, 3);
        site.economics.gridEscalation = 0.02 * dice.pick(-1, 2);

        double everyYear = 0;
        for (int year = 1; year <= 20; ++year)
            everyYear += solve(caseInYear(site, year), {}).objective * hoursPerYear / 96 / std::pow(1.05, year);
        double inBlocks = 0;
        for (const YearBlock& block : yearBlocksOf(site))
            inBlocks += block.presentWorth * solve(block.site, {}).objective;
        EXPECT_LE(yearBlockCountOf(site), 4);
        EXPECT_LE(inBlocks, everyYear * (1 + 1e-9));
        EXPECT_GE(inBlocks, 0.95 * everyYear);
    }
}

TEST(DesignMethod, TheRelaxationKnowsWhatALargeSetCostsAtPartLoad) {
    const Case site = caseOf(2, R"('loads': [{'id': 'L', 'power_kw': [10, 40]}], 'settings': {'spill_cost_per_kwh': 0},
        'generators': [{'id': 'D', 'max_kw': 100, 'min_kw': 30, 'cost_per_hour': 5, 'cost_per_kwh': 0.2}])");
    const SizeSpace space(site);
    const double bound = RelaxedSizing(space, 1e-9, 1, {}).solve(space.wholeBox(), {}).bound;
    // The set is on in both hours. Any fraction of it at full load would cost only 0.25 for each kWh.
    EXPECT_LE(bound, 4380 * worthOfYears * (2 * 5 + 0.2 * (30 + 40)));
    EXPECT_GE(bound, 4380 * worthOfYears * (5 + 0.2 * 50));
}

TEST(DesignMethod, BuildsUnderAFallingBlockTariffThoughTheRelaxationWouldNot) {
    // The load takes 73,000 kWh a month. PV for all of it costs 0.12 for each kWh, and the grid 0.156 on average.
    Case site = caseOf(24, R"('loads': [{'id': 'L', 'power_kw': 100}],
        'renewables': [{'id': 'PV', 'max_kw': 1, 'sizing': {}}],
        'grids': [{'id': 'N', 'max_import_kw': 5000, 'buy_price_per_kwh': 0, 'tariff': {'energy_rates': [
                   {'price_per_kwh': 0.3}, {'above': 25000, 'price_per_kwh': 0.08}]}}],
        'storage': [{'id': 'S', 'capacity_kwh': 900, 'max_charge_kw': 900, 'max_discharge_kw': 1, 'existing': true}])");
    site.renewables[0].ownership.investmentPerKw = 0.12 * hoursPerYear * worthOfYears;
    EXPECT_NEAR(designJsonOf(site)["sizes"]["PV"]["kw"].get<double>(), 100, 1);
}

TEST(DesignMethod, ABudgetThatCannotServeAFirmLoadIsNamed) {
    const Case site =
        caseOf(1, R"('loads': [{'id': 'L', 'power_kw': 10, 'sheddable': false}], 'limits': {'budget': 4000},
        'generators': [{'id': 'G', 'max_kw': 1, 'cost_per_kwh': 0.3, 'investment_per_kw': 500, 'sizing': {}}])");
    EXPECT_THAT(messagesOf(design(site, {}).issues()), mentions({"No design meets the limits", "investment of 5000"}));
}

TEST(DesignMethod, ACancelKeepsTheBestSoFarAndAResumeFinishesIt) {
    Study study = makeStudy(DesignStudy{{}, false}, {randomSiteToDesign(2)});
    std::atomic<bool> hasDesign = false;
    const SolveOptions untilShown{
        .threads = 1,
        .shouldStop = [&] { return hasDesign.load(); },
        .onProgress = [&](const Progress& progress) { hasDesign = hasDesign || !progress.bestDesign.empty(); }};
    const auto keep = [&](int run, const std::shared_ptr<const Result>& result) { study.runs[run] = result; };
    runStudy(study, {}, untilShown, keep);
    const Json early = studyToJson(study);
    EXPECT_THAT(early["notes"].dump(), mentions({"cancelled", "better sizes may exist"}));
    EXPECT_TRUE(contains(pendingRuns(study, {}), 0));

    runStudy(study, {}, {}, keep);
    EXPECT_LT(studyToJson(study)["net_present_cost"].get<double>(), early["net_present_cost"].get<double>());
    EXPECT_THAT(pendingRuns(study, {}), testing::IsEmpty());
}

TEST(DesignMethod, MixesLeaveOutEachKindAndEachCandidateOnce) {
    const Case site = caseOf(1, R"('loads': [{'id': 'L', 'power_kw': 10}], 'fuels': [{'id': 'Oil'}, {'id': 'Gas'}],
        'generators': [{'id': 'D', 'max_kw': 9, 'fuel': 'Oil', 'fuel_curve': [{'kw': 9, 'per_hour': 3}], 'sizing': {}},
                       {'id': 'G', 'max_kw': 9, 'fuel': 'Gas', 'fuel_curve': [{'kw': 9, 'per_hour': 3}], 'sizing': {'max_count': 2}}],
        'renewables': [{'id': 'PV', 'technology': 'pv', 'max_kw': 9, 'sizing': {}}, {'id': 'W', 'technology': 'wind', 'max_kw': 9, 'sizing': {}}],
        'storage': [{'id': 'Li', 'capacity_kwh': 9, 'max_charge_kw': 9, 'max_discharge_kw': 9, 'sizing': {}},
                    {'id': 'Pb', 'capacity_kwh': 9, 'max_charge_kw': 9, 'max_discharge_kw': 9, 'sizing': {}}])");
    const std::vector<Omission> wanted{{"generators.D"},
                                       {"generators.G"},
                                       {"renewables.PV"},
                                       {"renewables.W"},
                                       {"storage.Li", "storage.Pb"},
                                       {"generators.D", "generators.G"},
                                       {"renewables.PV", "renewables.W"},
                                       {"storage.Li"},
                                       {"storage.Pb"}};
    EXPECT_EQ(omissionsOf(site), wanted);
}

} // namespace

} // namespace mgs
