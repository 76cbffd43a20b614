#include "core/studies/kinds/closed_loop.h"
#include "core/studies/kinds/faults.h"
#include "core/studies/kinds/networked.h"
#include "core/studies/kinds/renewable_share.h"
#include "core/studies/kinds/sizing.h"
#include "core/studies/kinds/survival.h"
#include "core/studies/study_summary.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

using testing::Contains;

const char* const bidder = "'flexible_loads':[{'id':'F','type':'bid','power_kw':10,'price_per_kwh':1}],";

TEST(StudyFindings, ABidThatIsNotServedCountsAtItsValue) {
    const Case site = caseOf(2, bidder + std::string("'grids':[{'id':'N','max_import_kw':50,'buy_price_per_kwh':0.2}],"
                                                     "'generators':[{'id':'G','max_kw':1,'cost_per_kwh':0.5}]"));
    const StudySummary faults = summarise(finished(FaultStudy{{parseFault(site, "N", 0.5)}}, site));
    EXPECT_NEAR(faults.find("expected_cost"), (4 + 1 + 18) / 2.0, 1e-6);
    EXPECT_THAT(faults.notes, Contains(mentions({"bids"})));

    Case island = site;
    island.grids.clear();
    EXPECT_EQ(summarise(finished(SizingStudy{{{"generators.G.size", {1, 10}}}, {}}, island)).find("rank", 1), 1);

    const Case tied =
        caseOf(1, bidder + std::string("'buses':[{'id':'B','microgrid':'a'},{'id':'C','microgrid':'b'}],"
                                       "'lines':[{'id':'T','from':'B','to':'C','x_ohm':1}],"
                                       "'generators':[{'id':'G','bus':'C','max_kw':20,'cost_per_kwh':0.3}]"));
    EXPECT_NEAR(summarise(finished(NetworkedStudy{}, tied)).find("saving"), 7, 1e-6);
}

TEST(StudyFindings, AYearHasTwelveMonthlyChargesHoweverLongTheHorizon) {
    for (const int days : {1, 30, 45}) {
        const Case site = caseOf(
            24 * days, "'loads':[{'id':'L','power_kw':10}],'generators':[{'id':'G','max_kw':5,'cost_per_kwh':0.3}],"
                       "'grids':[{'id':'N','max_import_kw':50,'buy_price_per_kwh':0.1,'contract_kw':'optimize',"
                       "'contract_cost_per_kw':20,'excess_cost_per_kw':50,'billing_period':'month'}]");
        const SizingEconomics free{0, 1, 0, 0};
        EXPECT_NEAR(
            summarise(finished(SizingStudy{{{"generators.G.size", {5}}}, free}, site)).find("net_present_cost", 0),
            8760 * 10 * 0.1 + 12 * 10 * 20, 1e-2)
            << days;
    }
}

TEST(StudyFindings, TheCostOfEnergyIsSpreadOverWhatIsSoldToo) {
    const Case site = caseOf(
        1, "'loads':[{'id':'L','power_kw':10}],'renewables':[{'id':'R','max_kw':40,'cost_per_kwh':0.1}],"
           "'grids':[{'id':'N','max_import_kw':0,'max_export_kw':30,'buy_price_per_kwh':1,'sell_price_per_kwh':0.12}]");
    EXPECT_NEAR(
        summarise(finished(SizingStudy{{{"renewables.R.size", {40}}}, {0, 1, 0, 0}}, site)).find("cost_of_energy", 0),
        (4 - 3.6) / 40, 1e-9);
}

TEST(StudyFindings, UnderSteadyWeatherOnlyTheShortLookAheadCosts) {
    const Case site = caseOf(
        24, "'solver':{'look_ahead_hours':4},'loads':[{'id':'L','power_kw':50}],'renewables':[{'id':'R','max_kw':10}],"
            "'generators':[{'id':'G','max_kw':50,'cost_per_kwh':0.1,'start_costs':[{'after_hours_off':0,'cost':30}]}],"
            "'grids':[{'id':'N','max_import_kw':90,'buy_price_per_kwh':0.2}]");
    const StudySummary summary = summarise(finished(ForecastStudy{}, site));
    EXPECT_NEAR(summary.find("forecast_error_cost"), 0, 1e-6);
    EXPECT_NEAR(summary.find("look_ahead_cost"), 24 * 4 - 30, 1e-3);
}

TEST(StudyFindings, AControllerThatMissesItsFinalChargeSaysSoAndPaysForIt) {
    const Case site = caseOf(
        3, "'loads':[{'id':'L','power_kw':10}],'renewables':[{'id':'R','max_kw':30,'cost_per_kwh':0.01,'availability':["
           "1,1,0]}],"
           "'storage':[{'id':'S','capacity_kwh':100,'max_charge_kw':2,'max_discharge_kw':50,'initial_soc':0.5,"
           "'standing_loss_kw':1,'self_discharge_per_hour':0.001,'charge_efficiency':1,'discharge_efficiency':1}]");
    const StudySummary summary = summarise(finished(ForecastStudy{}, site));
    EXPECT_THAT(summary.notes, Contains(mentions({"S ends", "short of its final charge"})));
    EXPECT_GE(summary.find("forecast_error_cost"), -1e-6);
}

Values hoursSurvived(const std::string& members) {
    return survivalHours(solved(caseOf(3, "'loads':[{'id':'L','power_kw':10,'critical':true}],"
                                          "'grids':[{'id':'N','max_import_kw':90,'buy_price_per_kwh':0.1}]," +
                                              members)),
                         {{"grids", "N"}}, 48);
}

TEST(StudyFindings, AStandbyUnitStartsByItsOwnRules) {
    const std::string unit = "'generators':[{'id':'G','max_kw':50,'cost_per_kwh':0.4,'cost_per_hour':1";
    EXPECT_THAT(hoursSurvived(unit + "}]"), near({48, 48, 48}));
    EXPECT_THAT(hoursSurvived(unit + ",'min_down_hours':3,'initial':{'on':false,'hours':1}}]"), near({0, 0, 48}));
    EXPECT_THAT(hoursSurvived(unit + ",'start_limit_kw':5}]"), near({0, 0, 0}));
    EXPECT_THAT(hoursSurvived(unit + ",'max_up_hours':6}]"), near({6, 6, 6}));
    EXPECT_THAT(hoursSurvived(unit + ",'min_kw':20}]"), near({0, 0, 0}));
    EXPECT_THAT(hoursSurvived(unit + ",'min_kw':20}],'settings':{'spill_cost_per_kwh':0}"), near({48, 48, 48}));
}

TEST(StudyFindings, SurvivalNamesTheRuleThatCutsItShort) {
    const Case site =
        caseOf(1, "'loads':[{'id':'L','power_kw':10,'critical':true}],'generators':[{'id':'G','max_kw':50,'min_kw':20,"
                  "'min_down_hours':2}],'grids':[{'id':'N','max_import_kw':90,'buy_price_per_kwh':0.1}]");
    const StudySummary summary = summarise(finished(SurvivalStudy{24}, site));
    EXPECT_THAT(summary.notes, Contains(mentions({"24.0 h with a dump load"})));
    EXPECT_THAT(summary.notes, testing::Not(Contains(mentions({"minimum down times"}))));
}

TEST(StudyFindings, APartStepBearsItsPartOfTheStandingLoss) {
    EXPECT_NEAR(hoursSurvived(
                    "'storage':[{'id':'S','capacity_kwh':60,'max_charge_kw':20,'max_discharge_kw':20,'initial_soc':0.5,"
                    "'standing_loss_kw':2,'discharge_efficiency':1}]")[0],
                30.0 / 12, 1e-5);
}

TEST(StudyFindings, ASizeOfZeroTakesTheAssetsOtherAxesWithIt) {
    const Case site = caseOf(1, "'loads':[{'id':'L','power_kw':10}],'generators':[{'id':'G','max_kw':50}]");
    const Study study =
        finished(SweepStudy{{{"generators.G.size", {0, 20}}, {"generators.G.cost_per_kwh", {0.5}}}}, site);
    ASSERT_TRUE(study.good(0) != nullptr && study.good(1) != nullptr);
    EXPECT_NEAR(study.good(0)->accounts.unservedKwh, 10, 1e-6);
    EXPECT_NEAR(study.good(1)->objective, 5, 1e-6);
}

TEST(StudyFindings, AShareThatOnlySheddingCanMeetIsWarnedOf) {
    ShareStudy require;
    require.method = ShareMethod::Require;
    require.shares = {0, 0.3};
    const Case site = caseOf(1, "'loads':[{'id':'L','power_kw':10}],'generators':[{'id':'G','max_kw':50}]");
    EXPECT_THAT(summarise(finished(require, site)).notes, Contains(mentions({"Warning, for 30 %", "only shedding"})));
}

} // namespace
} // namespace mgs
