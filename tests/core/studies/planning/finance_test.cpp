#include "core/base/text.h"
#include "core/model/validation.h"
#include "core/studies/kinds/finance_study.h"
#include "core/studies/planning/cash_flow.h"
#include "core/studies/planning/finance_tables.h"
#include "core/studies/planning/stored_years.h"
#include "core/studies/study_json.h"
#include "tests/support/support.h"

namespace mgs {

namespace {

Finance financeOfSolved(const Case& site) {
    return financeOf(site, operateYears(site, {}).years);
}

/// Capital 96,000, replacement 48,000, a life of 3.52 years, upkeep 2,471 and fuel 34,969 a year, at 6 % over 25 years.
TEST(Finance, ReproducesHomersWorkedExample) {
    Case site = caseOf(1, "'loads':[{'id':'L','power_kw':1}],'economics':{'discount_rate':0.06,'years':25},"
                          "'generators':[{'id':'G','max_kw':1,'investment_per_kw':96000,'replacement_per_kw':48000,'"
                          "upkeep_per_kw_year':2471}]");
    site.generators[0].costPerKwh = 34969.0 / 8760;
    site.generators[0].lifetimeHours = 3.52 * 8760;
    site.loads[0].sheddable = false;
    const Finance finance = financeOfSolved(site);
    // The example's life is rounded to three digits.
    EXPECT_NEAR(finance.netPresentCost(), 725240, 300);
    EXPECT_EQ(finance.lives[0].replacements, 7);
}

TEST(Finance, ExistingPlantCostsOnlyItsReplacementsAndGrantsComeOff) {
    const Finance finance = financeOfSolved(
        caseOf(1, "'loads':[{'id':'L','power_kw':1}],'economics':{'discount_rate':0,'years':10,'fixed_cost':50,'grant':"
                  "20,'grant_share':0.1},"
                  "'renewables':[{'id':'Old','max_kw':1,'investment_per_kw':800,'lifetime_years':8,'existing':true,'"
                  "age_years':2},{'id':'New','max_kw':1,'investment_per_kw':100,'lifetime_years':10}]"));
    EXPECT_NEAR(finance.investment(), 150, 1e-9);
    EXPECT_NEAR(finance.byYear(CostClass::Replacement)[6], 800, 1e-9);
    EXPECT_NEAR(finance.netPresentCost(), 150 - 35 + 800 - 400, 1e-9);
}

TEST(Finance, GrowthEscalationAndDegradationAreSolvedYearByYear) {
    const Case site = caseOf(1, "'loads':[{'id':'L','power_kw':10}],'economics':{'discount_rate':0,'years':3,'load_"
                                "growth':0.1,'grid_escalation':0.5},"
                                "'renewables':[{'id':'PV','max_kw':5,'degradation_per_year':0.2}],'grids':[{'id':'G','"
                                "max_import_kw':99,'buy_price_per_kwh':0.1}]");
    EXPECT_THAT(financeOfSolved(site).byYear(), near({0, 876 * 5, 876 * 1.5 * 7, 876 * 2.25 * 8.9}, 1e-4));
}

TEST(Finance, ReturnsAreAgainstTheGridAloneAndLeaveThePenaltyOut) {
    const Json json = studyToJson(finished(
        FinanceStudy(), caseOf(1, "'loads':[{'id':'L','power_kw':3}],'economics':{'discount_rate':0.1,'years':2},"
                                  "'renewables':[{'id':'PV','max_kw':1,'investment_per_kw':1460,'lifetime_years':2}],'"
                                  "grids':[{'id':'G','max_import_kw':3,'buy_price_per_kwh':0.1}]")));
    const double rate = json["internal_rate_of_return"];
    EXPECT_NEAR(876 / (1 + rate) + 876 / (1 + rate) / (1 + rate), 1460, 1e-4);
    EXPECT_NEAR(json["payback_years"].get<double>(), 1460.0 / 876, 1e-9);
    EXPECT_NEAR(json["net_present_value"].get<double>(), 876 / 1.1 + 876 / 1.21 - 1460, 1e-6);
    const Finance shedding = financeOfSolved(
        caseOf(1, "'loads':[{'id':'L','power_kw':2}],'generators':[{'id':'G','max_kw':1,'cost_per_kwh':0.3}]"));
    EXPECT_NEAR(shedding.lcoe().value_or(0), 0.3, 1e-9);
    EXPECT_GT(shedding.netPresentCost(), 30 * shedding.paidPresentCost());
}

TEST(Finance, EscalationIsExactBetweenSampleYears) {
    Case site = caseOf(2, "'loads':[{'id':'L','power_kw':10}],'generators':[{'id':'G','max_kw':20,'cost_per_kwh':0.3}],"
                          "'economics':{'years':25,'fuel_escalation':0.08,'load_growth':0.01}");
    const double sampled = financeOf(site, operateYears(site, {}).years).netPresentCost();
    site.economics.sampleYears = 25;
    EXPECT_NEAR(sampled, financeOf(site, operateYears(site, {}).years).netPresentCost(), 1e-6 * sampled);
}

TEST(Finance, TheYearsAroundAReplacementAreSolved) {
    const Case site = caseOf(2, "'renewables':[{'id':'PV','max_kw':20,'lifetime_years':15,'degradation_per_year':0.02}]"
                                ",'economics':{'years':20,'sample_years':2}");
    EXPECT_THAT(sampleYearsOf(site), testing::ElementsAre(1, 15, 16, 20));
}

TEST(Finance, APlantThatServesNothingHasNoReturn) {
    const Json json = studyToJson(
        finished(FinanceStudy(), caseOf(2, "'loads':[{'id':'L','power_kw':10}],'generators':[{'id':'G','max_kw':400,'"
                                           "min_kw':100,'cost_per_kwh':0.3,'investment_per_kw':500}]")));
    EXPECT_TRUE(json["net_present_value"].is_null());
    EXPECT_THAT(json["headline"].get<std::string>(), mentions({"unserved"}));
}

TEST(Finance, PeaksFromBeforeTheHorizonCountOnce) {
    Case site = caseOf(
        1, "'loads':[{'id':'L','power_kw':10}],'grids':[{'id':'G','max_import_kw':99,'buy_price_per_kwh':0,'tariff':{"
           "'monthly_demand_rates':[{'price_per_kw':1}],'ratchet_share':0.5,'past_peaks':[{'month':12,'kw':100}]}}],'"
           "economics':{'years':20,'discount_rate':0}");
    site.time = {"2025-01-01T00:00", "UTC", 1440, 365};
    EXPECT_NEAR(financeOfSolved(site).netPresentCost(), 20 * 12 * 10 + 11 * 40, 1e-6);
}

TEST(Finance, AFirstChargeThatRepeatsInAPlainResultIsWarnedOf) {
    Case site = caseOf(2, "'loads':[{'id':'L','power_kw':10}],'generators':[{'id':'G','max_kw':20,'cost_per_kwh':0.3}],"
                          "'storage':[{'id':'S','capacity_kwh':10,'max_charge_kw':5,'max_discharge_kw':5,'initial_soc':"
                          "1,'final_soc':0}]");
    const auto notes = [&] { return join(financeNotes(site, yearsOfResult(solved(site)))); };
    EXPECT_THAT(notes(), mentions({"S may end lower", "free"}));
    site.storage[0].finalSoc.reset();
    EXPECT_THAT(notes(), testing::Not(mentions({"end lower"})));
}

TEST(Finance, AnHourMeterDatesTheFirstReplacement) {
    Case site = caseOf(1, "'loads':[{'id':'L','power_kw':10}],'economics':{'years':4,'discount_rate':0},'generators':[{"
                          "'id':'G','max_kw':20,'cost_per_kwh':0.3,"
                          "'existing':true,'age_years':2,'lifetime_hours':43800,'replacement_per_kw':100}]");
    const auto notes = [&] { return join(financeNotes(site, operateYears(site, {}).years)); };
    EXPECT_THAT(financeOfSolved(site).byYear(CostClass::Replacement), near({0, 0, 0, 2000, 0}));
    EXPECT_THAT(notes(), mentions({"as hard", "hour meter"}));
    site.generators[0].hoursRun = 40000;
    EXPECT_THAT(financeOfSolved(site).byYear(CostClass::Replacement), near({0, 2000, 0, 0, 0}));
    EXPECT_THAT(notes(), testing::Not(mentions({"as hard"})));
    site.generators[0].ownership.replacementPerKw.reset();
    EXPECT_THAT(notes(), mentions({"replaced free"}));
    site.generators[0].ownership.existing = false;
    EXPECT_THAT(messagesOf(validate(site)), mentions({"hours_run", "ignored"}));
}

TEST(Finance, AChosenBaseFacesTheSameFutureAndMustServeTheSameLoad) {
    const Case site =
        caseOf(1, "'loads':[{'id':'L','power_kw':3}],'economics':{'discount_rate':0,'years':2,'grid_escalation':1},"
                  "'renewables':[{'id':'PV','max_kw':1,'investment_per_kw':1000,'lifetime_years':2}],'grids':[{'id':'G'"
                  ",'max_import_kw':9,'buy_price_per_kwh':0.1}]");
    Case base = site;
    base.name = "Grid alone";
    base.renewables.clear();
    base.economics = {};
    const auto against = [&] { return studyToJson(finishedOn(FinanceStudy(), {site, base})); };
    EXPECT_NEAR(against()["net_present_value"].get<double>(), 876 + 2 * 876 - 1000, 1e-6);
    EXPECT_THAT(against().dump(), mentions({"in place of its own"}));
    base.loads[0].powerKw = Series(6.0);
    EXPECT_TRUE(against()["net_present_value"].is_null());
    EXPECT_THAT(against()["headline"].get<std::string>(), mentions({"kWh in the base case"}));
}

} // namespace

} // namespace mgs
