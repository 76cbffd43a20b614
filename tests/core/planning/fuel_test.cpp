#include "core/model/fuel.h"
#include "core/model/validation.h"
#include "core/summary/explanation.h"
#include "core/verification/checker.h"
#include "tests/support/random_cases.h"
#include "tests/support/support.h"

namespace mgs {

namespace {

Case dieselSite(int steps, const std::string& fuel) {
    return caseOf(steps,
                  "'loads':[{'id':'L','power_kw':25}],'fuels':[{'id':'F','price_per_unit':2,'emission_kg_per_unit':3" +
                      fuel +
                      "}],"
                      "'generators':[{'id':'G','max_kw':50,'fuel':'F','fuel_curve':[{'kw':25,'per_hour':8.48},{'kw':50,"
                      "'per_hour':15.3}]}]");
}

TEST(Fuel, ADataSheetGivesHomersCoefficientsLitresAndEmissions) {
    const Result result = solved(dieselSite(4, ""));
    const Rates rates = fuelRatesOf(result.inputs.generators[0]);
    EXPECT_NEAR(rates.perKwh, 0.273, 5e-4);
    EXPECT_NEAR(rates.perHour / 50, 0.033, 5e-4);
    EXPECT_NEAR(result.accounts.fuelUsed(), 4 * 8.48, 1e-6);
    EXPECT_NEAR(result.accounts.totalCost, 2 * 4 * 8.48, 1e-6);
    EXPECT_NEAR(result.accounts.emissionsKg, 3 * 4 * 8.48, 1e-6);
}

TEST(Fuel, ATankLimitsEachSpellAndIsNamedAsTheCause) {
    const Result result =
        solved(dieselSite(12, ",'tank':33.92,'initial_level':0.5,'delivery_every_days':0.25,'delivery_amount':25.44"));
    EXPECT_NEAR(result.accounts.unservedKwh, 25 * (12 - 2 - 3), 1e-3);
    const Values& shed = result.schedule.loads[0].unservedKw;
    EXPECT_THAT(explainStep(result, positionOf(shed, maxOf(shed))).causes, testing::Contains("fuel"));
    const std::vector<Violation> violations = checkSchedule(result.inputs, solved(dieselSite(12, "")).schedule);
    ASSERT_EQ(violations.size(), 1U);
    EXPECT_EQ(violations[0].rule, Rule::Fuel);
    EXPECT_EQ(violations[0].issue.step, 2);
}

TEST(Fuel, AgeingSteersButIsNotPaid) {
    Case site = caseOf(1, "'loads':[{'id':'L','power_kw':10}],'generators':[{'id':'Cheap','max_kw':10,'cost_per_kwh':0."
                          "1,'investment_per_kw':900,'replacement_per_kw':100,'lifetime_hours':2000},"
                          "{'id':'Dear','max_kw':10,'cost_per_kwh':0.2}]");
    EXPECT_NEAR(solved(site).accounts.totalCost, 1, 1e-9);
    EXPECT_NEAR(solved(site).objective, 1.5, 1e-9);
    site.generators[0].lifetimeHours = 500;
    EXPECT_NEAR(solved(site).accounts.totalCost, 2, 1e-9);
}

TEST(Fuel, LongHorizonsKeepToATankWithAnHonestGap) {
    for (const Horizon horizon : {Horizon::Automatic, Horizon::Rolling}) {
        Case site = dieselSite(240, ",'tank':424,'delivery_every_days':3");
        site.solver.horizon = horizon;
        const Result result = solved(site, 0.01);
        // Three spells of 72 h have fuel for 50, and the last day is served whole.
        const double least = 2 * (3 * 424 + 24 * 8.48) + 10 * 25 * 3 * 22;
        EXPECT_LE(result.bound.value_or(infinity), least + 1e-3);
        EXPECT_GE(result.objective, least - 1e-3);
        EXPECT_LE(result.objective, 1.1 * least);
    }
}

TEST(Fuel, AMissingFuelOrCurveIsNamed) {
    Case site = dieselSite(1, "");
    site.generators[0].fuelCurve.clear();
    EXPECT_THAT(messagesOf(validate(site)), mentions({"Generator G", "fuel_curve"}));
    site.generators[0].fuel = "Coal";
    EXPECT_THAT(messagesOf(validate(site)), mentions({"no fuel \"Coal\""}));
}

} // namespace

} // namespace mgs
