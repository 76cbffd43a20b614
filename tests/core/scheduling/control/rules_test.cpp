#include "core/scheduling/solve.h"
#include "tests/support/random_cases.h"
#include "tests/support/support.h"

namespace mgs {

namespace {

Result underRule(Method method, const std::string& battery = "", OptionalNumber setPoint = {}) {
    Case site = caseOf(
        5, "'loads':[{'id':'L','power_kw':20}],'renewables':[{'id':'PV','max_kw':50,'availability':[1,0,0,0,0]}],"
           "'generators':[{'id':'G','max_kw':50,'cost_per_kwh':0.3,'cost_per_hour':2}],"
           "'storage':[{'id':'S','capacity_kwh':100,'max_charge_kw':25,'max_discharge_kw':40,'initial_soc':0" +
               battery + "}]");
    site.solver.method = method;
    site.solver.setPointSoc = setPoint;
    return solved(site);
}

TEST(Rules, LoadFollowingMakesWhatTheLoadLacks) {
    const Result result = underRule(Method::LoadFollowing);
    EXPECT_THAT(result.schedule.generators[0].kw, near({0, 0, 15, 20, 20}));
    EXPECT_FALSE(result.bound);
}

TEST(Rules, CycleChargingRunsFullAndOnToItsSetPoint) {
    EXPECT_THAT(underRule(Method::CycleCharging).schedule.generators[0].kw, near({0, 0, 45, 0, 45}));
    EXPECT_THAT(underRule(Method::CycleCharging, "", 0.5).schedule.generators[0].kw, near({0, 0, 45, 45, 0}));
}

TEST(Rules, OnlyBatteryFirstIgnoresWear) {
    EXPECT_THAT(underRule(Method::BatteryFirst, ",'wear_cost_per_kwh':1").schedule.generators[0].kw,
                near({0, 0, 15, 20, 20}));
    EXPECT_THAT(underRule(Method::LoadFollowing, ",'wear_cost_per_kwh':1").schedule.generators[0].kw,
                near({0, 20, 20, 20, 20}));
}

/// Nothing in these cases is forced, but a unit that has started may be unable to stop. With a dump load for that, a
/// rule always has a schedule. It cannot beat the optimum.
TEST(Rules, AlwaysFindAScheduleWhereNothingIsForcedAndNeverBeatTheOptimum) {
    for (int seed = 0; seed < seedCount(60); ++seed) {
        Case site = randomFreeCase(seed);
        site.settings.spillCostPerKwh = site.settings.spillCostPerKwh.value_or(0.01);
        for (Generator& unit : site.generators) {
            unit.commitment.pins.clear();
            unit.commitment.stopLimitKw.reset();
        }
        const Result optimal = solved(site);
        for (const Method method : {Method::LoadFollowing, Method::CycleCharging, Method::BatteryFirst}) {
            site.solver.method = method;
            const Result result = solve(site, {});
            ASSERT_TRUE(result.isWhole()) << seed << ": " << messagesOf(result.issues());
            EXPECT_GE(result.objective, optimal.bound.value_or(infinity) - 1e-4) << seed;
        }
    }
}

TEST(Rules, LetAStoreSinkByItsOwnLossesAndSaySo) {
    Case site =
        caseOf(3, "'loads':[{'id':'L','power_kw':40}],'storage':[{'id':'S','capacity_kwh':100,'max_charge_kw':50,"
                  "'max_discharge_kw':50,'min_soc':0.2,'self_discharge_per_hour':0.1}]");
    site.solver.method = Method::LoadFollowing;
    Result result = solved(site);
    EXPECT_THAT(result.schedule.storage[0].energyKwh, near({20, 18, 16.2}));
    EXPECT_THAT(messagesOf(result.issues()), mentions({"3.8 kWh below its minimum"}));

    // The checker allows no discharge there.
    result.schedule.storage[0].dischargeKw[2] = result.schedule.loads[0].servedKw[2] = 1;
    result.schedule.storage[0].energyKwh[2] -= 1;
    result.schedule.loads[0].unservedKw[2] -= 1;
    verify(result);
    EXPECT_THAT(messagesOf(result.checkerIssues), mentions({"stored energy in kWh is 15.2, below 20"}));
}

TEST(Rules, PriceTheGridsEmissionsAsTheyDoAGenerators) {
    Case site =
        caseOf(1, "'loads':[{'id':'L','power_kw':10}],'settings':{'objective':'combined','emission_price_per_kg':1},"
                  "'generators':[{'id':'G','max_kw':10,'cost_per_kwh':0.2,'emission_kg_per_kwh':0.3}],"
                  "'grids':[{'id':'N','max_import_kw':10,'buy_price_per_kwh':0.1,'emission_kg_per_kwh':0.8}]");
    site.solver.method = Method::LoadFollowing;
    EXPECT_THAT(solved(site).schedule.generators[0].kw, near({10}));
}

TEST(Rules, SayThatTheyCannotSeeTiers) {
    Case site = caseOf(2, "'loads':[{'id':'L','power_kw':10}],'generators':[{'id':'G','max_kw':20,'cost_per_kwh':0.3}],"
                          "'grids':[{'id':'U','max_import_kw':99,'buy_price_per_kwh':0,'tariff':{'energy_rates':[{'"
                          "price_per_kwh':0.1},{'price_per_kwh':0.9,'above':1}]}}]");
    site.solver.method = Method::LoadFollowing;
    EXPECT_THAT(messagesOf(solve(site, {}).issues()), mentions({"“Energy rates” (U)"}));
    site.grids[0].tariff.energyRates.pop_back();
    EXPECT_THAT(messagesOf(solve(site, {}).issues()), testing::Not(mentions({"“Energy rates” (U)"})));
}

TEST(Rules, ASetThatCannotStopNeedsADumpLoad) {
    Case site = caseOf(2, "'loads':[{'id':'L','power_kw':[15,2]}],'generators':[{'id':'G','max_kw':20,'min_kw':10,'min_"
                          "up_hours':2,'cost_per_kwh':0.3}]");
    site.solver.method = Method::LoadFollowing;
    EXPECT_THAT(messagesOf(solve(site, {}).issues()), mentions({"dump load"}));
    site.settings.spillCostPerKwh = 0;
    EXPECT_TRUE(solve(site, {}).isWhole());
}

} // namespace

} // namespace mgs
