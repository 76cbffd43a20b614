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

TEST(Fuel, ACurveThatTheRatingHasLeftBehindIsWarnedOf) {
    Case site = dieselSite(1, "");
    EXPECT_EQ(messagesOf(validate(site)), "");
    site.generators[0].maxKw = 125;
    EXPECT_THAT(messagesOf(validate(site)), mentions({"ends at 50 kW", "rated 125 kW"}));
}

TEST(Fuel, LoadThatIsShedToSaveFuelIsWarnedOf) {
    Case site = dieselSite(1, "");
    site.fuels[0].pricePerUnit = 180;
    EXPECT_THAT(messagesOf(solve(site, {1}).issues()), mentions({"value of lost load is less"}));
    site.fuels[0].pricePerUnit = 2;
    site.loads[0].powerKw = 60;
    EXPECT_EQ(messagesOf(solve(site, {1}).issues()), "");
}

/// A short tank's best hours are a knapsack, which taking the fullest hours first solves to within one hour a spell.
TEST(Fuel, RationingComesNearTheBestUseOfEachDelivery) {
    for (int seed = 0; seed < seedCount(6); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const bool topsUp = seed % 2 == 1;
        Case site = dieselSite(3120, ",'tank':1,'delivery_every_days':26");
        const Rates rates = fuelRatesOf(site.generators[0]);
        Values loadKw = dice.series(3120, {0.3, 0.4, 0.6, 0.75, 1}).expand(3120);
        for (double& kw : loadKw)
            kw *= site.generators[0].maxKw;
        site.generators[0].minKw = 0;
        site.loads[0].powerKw = Series(loadKw);
        const double ration = 0.1 * dice.pick(2, 8) * 624 * rates.at(0.6 * site.generators[0].maxKw);
        // A large tank that is topped up lets fuel be saved, but not borrowed.
        site.fuels[0].tank = topsUp ? 10 * ration : ration;
        site.fuels[0].initialLevel = topsUp ? 0.1 : 1;
        site.fuels[0].deliveryAmount = ration;
        double greedy = 0;
        for (int begin = 0; begin < 3120; begin += 624) {
            Values spell(loadKw.begin() + begin, loadKw.begin() + begin + 624);
            std::sort(spell.rbegin(), spell.rend());
            double left = ration;
            for (const double kw : spell) {
                const double burnt = rates.at(kw) <= left ? rates.at(kw) : 0;
                greedy += burnt > 0 ? 2 * burnt : 10 * kw;
                left -= burnt;
            }
        }
        const Result result = solved(site, 0.01);
        EXPECT_LE(result.bound.value_or(infinity), greedy + 1e-3);
        EXPECT_LE(result.objective, 1.01 * greedy);
        EXPECT_EQ(result.outcome, Outcome::Optimal);
    }
}

} // namespace

} // namespace mgs
