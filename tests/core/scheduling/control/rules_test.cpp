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

/// A rule may find nothing, but what it finds has passed the checker and cannot beat the optimum.
TEST(Rules, NeverBeatTheOptimumOnRandomCases) {
    int found = 0;
    int feasible = 0;
    for (int seed = 0; seed < seedCount(60); ++seed) {
        Case site = randomPlainCase(seed);
        for (Storage& store : site.storage)
            store.finalSoc = 0;
        const Result optimal = solve(site, {.explains = false});
        for (const Method method : {Method::LoadFollowing, Method::CycleCharging, Method::BatteryFirst}) {
            site.solver.method = method;
            const Result result = solve(site, {});
            feasible += optimal.isWhole() ? 1 : 0;
            found += result.isWhole() ? 1 : 0;
            EXPECT_TRUE(!result.isWhole() || result.objective >= optimal.bound.value_or(infinity) - 1e-4) << seed;
        }
    }
    EXPECT_GT(found, 0.6 * feasible);
}

TEST(Rules, SayThatTheyCannotSeeTiers) {
    Case site = caseOf(2, "'loads':[{'id':'L','power_kw':10}],'generators':[{'id':'G','max_kw':20,'cost_per_kwh':0.3}],"
                          "'grids':[{'id':'U','max_import_kw':99,'buy_price_per_kwh':0,'tariff':{'energy_rates':[{'"
                          "price_per_kwh':0.1},{'price_per_kwh':0.9,'above':1}]}}]");
    site.solver.method = Method::LoadFollowing;
    EXPECT_THAT(messagesOf(solve(site, {}).issues()), mentions({"first energy tier"}));
    site.grids[0].tariff.energyRates.pop_back();
    EXPECT_THAT(messagesOf(solve(site, {}).issues()), testing::Not(mentions({"first energy tier"})));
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
