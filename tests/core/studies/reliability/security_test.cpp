#include "core/model/validation.h"
#include "core/studies/estimate.h"
#include "core/studies/kinds/faults.h"
#include "core/studies/kinds/security.h"
#include "core/studies/kinds/survival.h"
#include "core/studies/planning/design.h"
#include "core/studies/study_json.h"
#include "core/studies/study_summary.h"
#include "core/verification/checker.h"
#include "core/verification/indicators.h"
#include "tests/support/random_cases.h"
#include "tests/support/support.h"

namespace mgs {

namespace {

Case twoSets() {
    return caseOf(4, "'loads':[{'id':'L','power_kw':[30,30,40,30],'shed_cost_per_kwh':5}],'generators':[{'id':'A','max_"
                     "kw':50,'cost_per_kwh':0.2},{'id':'Z','max_kw':50,'cost_per_kwh':0.3,'cost_per_hour':2}]");
}

TEST(Security, CoveringTheLargestLossKeepsASecondSetRunning) {
    const Json json = studyToJson(finished(SecurityStudy(), twoSets()));
    EXPECT_NEAR(json["cost_of_security"].get<double>(), 8, 1e-6);
    EXPECT_NEAR(json["runs"][0]["least_margin_kw"].get<double>(), -40, 1e-6);
    EXPECT_NEAR(json["runs"][1]["least_margin_kw"].get<double>(), 10, 1e-6);
}

TEST(Security, TheCheckerRefusesAScheduleThatLacksTheCoverOrTheBackup) {
    Case site = twoSets();
    const Schedule plain = solved(site).schedule;
    site.reserve.coverLargestLoss = true;
    EXPECT_FALSE(passes(checkSchedule(site, plain)));
    site = caseOf(3, "'loads':[{'id':'L','power_kw':10,'critical_share':0.5}],'grids':[{'id':'N','max_import_kw':50,'"
                     "buy_price_per_kwh':[0.5,0.5,0.1]}],'storage':[{'id':'S','capacity_kwh':20,'initial_soc':1,'max_"
                     "charge_kw':20,'max_discharge_kw':20}]");
    const Schedule emptied = solved(site).schedule;
    site.reserve.backupHours = 2;
    EXPECT_FALSE(passes(checkSchedule(site, emptied)));
    EXPECT_NEAR(minOf(solved(site).schedule.storage[0].energyKwh), 10, 1e-6);
    EXPECT_NEAR(studyToJson(finished(BackupStudy{{2}}, site))["runs"][1]["extra_cost"].get<double>(), 4, 1e-6);
}

TEST(SuddenFaults, OnlyWhatRunsAnswersInTheFirstStep) {
    const Json json = studyToJson(finished(FaultStudy{{{{{"generators", "A"}}, 1, 2, 0}}, true}, twoSets()));
    EXPECT_NEAR(json["expected_unserved_kwh"].get<double>(), 0, 1e-6);
    EXPECT_NEAR(json["expected_sudden_unserved_kwh"].get<double>(), 30, 1e-6);
    EXPECT_NEAR(json["expected_sudden_cost"].get<double>(), 6 + 150 + 21 + 4, 1e-6);
    EXPECT_EQ(json["runs"][3]["worst_step"], 3);
}

TEST(SuddenFaults, NeverCostLessThanForewarnedOnes) {
    int compared = 0;
    for (int seed = 0; seed < seedCount(60); ++seed) {
        SCOPED_TRACE(seed);
        Case site = randomFreeCase(seed);
        site.solver.gap = 1e-6;
        const std::vector<AssetName> assets = fallibleAssets(site);
        if (assets.empty() || hasErrors(validate(site)))
            continue;
        Dice dice(seed);
        const int from = dice.pick(1, site.time.steps);
        const Study study = finished(
            FaultStudy{{{{assets[dice.pick(0, countOf(assets) - 1)]}, 0.1, from, dice.pick(from, site.time.steps)}},
                       true},
            site);
        EXPECT_NE(study.ended(2)->outcome, Outcome::Rejected) << messagesOf(study.ended(2)->issues());
        if (study.good(2) == nullptr)
            continue;
        ASSERT_NE(study.good(1), nullptr);
        EXPECT_GE(study.good(2)->objective, study.good(1)->objective - 1e-4 * (1 + std::abs(study.good(1)->objective)));
        ++compared;
    }
    EXPECT_GT(compared, seedCount(60) * 2 / 3);
}

TEST(Survival, CountsTheTankFailedStartsAndTheCriticalShare) {
    const Result result = solved(caseOf(
        2, "'loads':[{'id':'L','power_kw':20,'critical_share':0.5}],'grids':[{'id':'N','max_import_kw':50,'buy_price_"
           "per_kwh':0}],'fuels':[{'id':'Oil','tank':30,'price_per_unit':1}],'generators':[{'id':'G','max_kw':20,'fuel'"
           ":'Oil','start_failure_probability':0.1,'fuel_curve':[{'kw':10,'per_hour':3},{'kw':20,'per_hour':6}]}]"));
    const Survival survival = survivalOf(result, usualLosses(result.inputs), 24);
    EXPECT_THAT(survival.meanHours(), near({9, 9}, 1e-4));
    EXPECT_NEAR(survival.share(9.9), 0.9, 1e-9);
    EXPECT_EQ(survival.share(10.1), 0);
}

TEST(Design, ReliabilityLimitsSizeTheStore) {
    Case site = caseOf(24, "'loads':[{'id':'L','power_kw':10,'critical':true}],'grids':[{'id':'N','max_import_kw':1000,"
                           "'buy_price_per_kwh':0.2,'mean_hours_to_failure':20,'mean_hours_to_repair':2}],'storage':[{'"
                           "id':'S','capacity_kwh':10,'initial_soc':1,'max_charge_kw':100,'max_discharge_kw':10,'wear_"
                           "cost_per_kwh':0.01,'investment_per_kwh':300,'sizing':{'max_kwh':200,'step_kwh':10}}]");
    const auto size = [&] {
        const Result result = design(site, {});
        return recordOf(&result).value().sizes.at(0);
    };
    EXPECT_EQ(size(), 0);
    site.limits.survivalHours = 6;
    EXPECT_EQ(size(), 60);
    site.limits.survivalHours.reset();
    // 796 h a year without a store, and e^(-kWh / 20) of that with one.
    site.limits.maxLossOfLoadHours = 140;
    EXPECT_NEAR(size(), 40, 10);
}

TEST(Survival, ManySetsThatMayNotStartFollowTheBinomial) {
    Case site = caseOf(4, "'loads':[{'id':'L','power_kw':150,'critical':true}],'grids':[{'id':'N','max_import_kw':200,'"
                          "buy_price_per_kwh':0}],'generators':[{'id':'G','max_kw':20,'cost_per_kwh':1,'cost_per_hour':"
                          "1,'start_failure_probability':0.2}]");
    site.generators.resize(10, Generator(site.generators[0]));
    for (int index = 0; index < 10; ++index)
        site.generators[index].id += std::to_string(index);
    EXPECT_NEAR(survivalOf(solved(site), usualLosses(site), 2).share(2), 0.6778, 0.01);
}

TEST(SuddenFaults, ALateOneIsEstimatedAndSolvedThoughTheStoreCannotRefill) {
    Case site = sunnyDays(30);
    site.storage =
        caseOf(1, "'storage':[{'id':'S','capacity_kwh':100,'initial_soc':1,'max_charge_kw':20,'max_discharge_kw':20}]")
            .storage;
    const FaultStudy late{{{{{"generators", "G"}}, 0.1, 719, 720}}, true};
    EXPECT_GT(estimateStudy(makeStudy(late, {site}), {}, {}, 5).seconds, 0);
    const Study study = finished(late, site);
    EXPECT_EQ(study.finishedRuns(), 4);
    EXPECT_NE(study.good(2), nullptr);
}

TEST(SuddenFaults, OverWeeksTheyCostLittleMoreThanTheLoadThatIsLost) {
    for (int seed = 0; seed < seedCount(4); ++seed) {
        SCOPED_TRACE(seed);
        Case site = randomLongCase(seed);
        site.solver.gap = 0.01;
        site.settings.minRenewableShare = 0;
        site.generators[0].commitment.minUpHours = 0;
        const Study study =
            makeStudy(FaultStudy{{{{{"renewables", "PV"}}, 0.1, 36, seed % 2 == 0 ? 40 : 0}}, true}, {site});
        const std::vector<PlannedRun> plan = planRuns(study);
        const Result warned = plan[1].method(caseOfRun(study, plan[1]), {});
        const Result sudden = plan[2].method(caseOfRun(study, plan[2]), {});
        ASSERT_TRUE(sudden.isWhole()) << messagesOf(sudden.issues());
        EXPECT_GE(sudden.objective, warned.bound.value() - 1e-3);
        EXPECT_LE(sudden.objective, 1.05 * warned.objective + 3 * sudden.accounts.unservedKwh + 20);
    }
}

TEST(Security, ASetWithNoFuelIsNoCover) {
    Case site = caseOf(2, "'loads':[{'id':'L','power_kw':30}],'fuels':[{'id':'Oil','tank':100,'initial_level':0.03,'"
                          "price_per_unit':2}],'generators':[{'id':'A','max_kw':50,'cost_per_kwh':0.2},"
                          "{'id':'Z','max_kw':50,'cost_per_hour':2,'fuel':'Oil','fuel_curve':[{'kw':10,'per_hour':3},{'"
                          "kw':50,'per_hour':15}]}]");
    site.reserve.holdHours = 1;
    const Json dry = studyToJson(finished(SecurityStudy(), site));
    EXPECT_NEAR(dry["runs"][1]["least_margin_kw"].get<double>(), 10 - 30, 1e-6);
    EXPECT_THAT(dry["headline"].get<std::string>(), mentions({"too little fuel"}));
    site.fuels[0].initialLevel = 1;
    EXPECT_NEAR(studyToJson(finished(SecurityStudy(), site))["runs"][1]["least_margin_kw"].get<double>(), 20, 1e-6);
}

Case behindASmallInverter() {
    return caseOf(2, "'settings':{'network':'ac'},'loads':[{'id':'L','power_kw':100,'power_factor':1,'critical':true}],"
                     "'grids':[{'id':'N','max_import_kw':200,'buy_price_per_kwh':0.1}],"
                     "'storage':[{'id':'S','capacity_kwh':1000,'initial_soc':1,'max_charge_kw':200,'max_discharge_kw':"
                     "200,'inverter_kva':50,'wear_cost_per_kwh':1}]");
}

TEST(Security, AnInverterLimitsCoverAndSurvivalInTheAcModel) {
    Case site = behindASmallInverter();
    const Result limited = solved(site);
    EXPECT_THAT(securityMarginsKw(limited.inputs, limited.schedule), near({-50, -50}, 1e-2));
    EXPECT_THAT(survivalHours(limited, usualLosses(site), 4), near({0, 0}));
    site.reserve.coverLargestLoss = true;
    EXPECT_NEAR(solved(site).accounts.unservedKwh, 100, 0.1);
    site.storage[0].inverterKva = 150;
    EXPECT_THAT(survivalHours(solved(site), usualLosses(site), 4), near({4, 4}));
}

TEST(Security, BackupThatSavesNothingSaysSo) {
    const StudySummary summary = summarise(finished(BackupStudy{{2}}, behindASmallInverter()));
    EXPECT_THAT(summary.headline, mentions({"survives 0.0 %"}));
    EXPECT_THAT(summary.tables[0].columns, testing::Contains(testing::Field(&Column::title, "Outages survived (%)")));
}

TEST(SuddenFaults, ALooseForewarnedRunIsNeverTheDearer) {
    int compared = 0;
    for (int seed = 0; seed < seedCount(20); ++seed) {
        Case site = randomFreeCase(seed);
        site.solver.gap = 0.5;
        if (fallibleAssets(site).empty() || hasErrors(validate(site)))
            continue;
        const Study study = finished(FaultStudy{{{{fallibleAssets(site).front()}, 0.1, 2, 2}}, true}, site);
        if (study.good(1) == nullptr || study.good(2) == nullptr)
            continue;
        EXPECT_GE(study.good(2)->objective, study.good(1)->objective - 1e-2) << seed;
        ++compared;
    }
    EXPECT_GT(compared, 10);
}

} // namespace

} // namespace mgs
