#include "core/base/text.h"
#include "core/model/validation.h"
#include "core/scheduling/explain/prices.h"
#include "core/scheduling/explain/shedding.h"
#include "core/summary/explanation.h"
#include "tests/support/random_carriers.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

const std::string closedHeatBus = "'buses':[{'id':'B'},{'id':'H','carrier':'heat'}],";
const std::string heatingEngine =
    "{'id':'Engine','max_kw':100,'cost_per_kwh':0.25,'by_products':[{'bus':'H','kw_per_kw':1.5}]}";

std::string gridAtPrice(const std::string& price, int limitKw = 500) {
    return "'grids':[{'id':'Grid','max_import_kw':" + std::to_string(limitKw) + ",'buy_price_per_kwh':" + price + "}],";
}

Explanation firstStepExplained(const std::string& members) {
    return explainStep(solved(caseOf(1, members)), 0);
}

TEST(CarrierExplanation, APriceIsTracedThroughAConverter) {
    const Explanation why =
        firstStepExplained(closedHeatBus + gridAtPrice("0.21") +
                           "'loads':[{'id':'School','bus':'H','power_kw':30}],"
                           "'converters':[{'id':'Pump','from':'B','to':'H','max_kw':40,'efficiency':3}]");
    EXPECT_THAT(why.prices,
                testing::ElementsAre(mentions({"0.2100", "at B", "buy price of Grid"}),
                                     mentions({"0.0700", "at H", "Pump", "electricity at 0.2100", "3.00"})));
}

TEST(CarrierExplanation, AnEngineRunsForItsHeatOrIsHeldBackByIt) {
    const std::string rest = "'loads':[{'id':'L','power_kw':60},{'id':'School','bus':'H','power_kw':30}],"
                             "'generators':[" +
                             heatingEngine + ",{'id':'Boiler','bus':'H','max_kw':200,'cost_per_kwh':0.1}]";
    const Explanation cheap = firstStepExplained(closedHeatBus + gridAtPrice("0.2") + rest);
    EXPECT_THAT(cheap.units,
                testing::ElementsAre(mentions({"Engine runs for its heat", "0.2500", "0.2000", "0.0500"})));
    EXPECT_THAT(cheap.prices.at(1), mentions({"0.0333", "Engine", "electricity at 0.2000"}));
    const Explanation dear = firstStepExplained(closedHeatBus + gridAtPrice("0.5") + rest);
    EXPECT_THAT(dear.units, testing::ElementsAre(mentions({"Engine is held back", "heat has nowhere to go"})));
}

TEST(CarrierExplanation, HeatIsShortOfARatingAndNotOfAnElectricLimitBeside) {
    const std::string pump = "'converters':[{'id':'Pump','from':'B','to':'H','max_kw':20,'efficiency':2}],";
    const std::string school = "{'id':'School','bus':'H','power_kw':30}";
    // The PV is at its limit too, but more of it would give no more heat.
    const Explanation rated = firstStepExplained(closedHeatBus + gridAtPrice("0.2") + pump +
                                                 "'renewables':[{'id':'PV','max_kw':5}],'loads':[" + school + "]");
    EXPECT_THAT(rated.unserved, testing::ElementsAre("School loses 10.0 kW of heat.", "Pump: at full output."));
    const Explanation starved =
        firstStepExplained(closedHeatBus + gridAtPrice("0.2", 6) + pump + "'loads':[" + school + "]");
    EXPECT_THAT(starved.unserved.back(), mentions({"Grid: at the import limit.", "heat through Pump"}));
}

TEST(CarrierExplanation, ElectricityIsShedForWantOfAVent) {
    const Result result =
        solved(caseOf(1, closedHeatBus +
                             "'loads':[{'id':'L','power_kw':60},{'id':'School','bus':'H','power_kw':30}],"
                             "'generators':[" +
                             heatingEngine + "]"));
    EXPECT_THAT(explainStep(result, 0).causes, testing::ElementsAre("vent"));
    EXPECT_THAT(messagesOf(result.solverIssues), mentions({"heat of Engine has nowhere to go", "bus H"}));
    EXPECT_FALSE(wantsDumpLoad(result));
}

TEST(CarrierExplanation, VehiclesAndBuffersNameTheirOwnLimits) {
    const auto causesOf = [](const std::string& load, int limitKw, const std::string& availability = "1") {
        const Result result = solved(
            caseOf(4, "'grids':[{'id':'Grid','buy_price_per_kwh':0.2,'max_import_kw':" + std::to_string(limitKw) +
                          ",'availability':" + availability + "}],'flexible_loads':[{'id':'F'," + load + "}]"));
        const Values& missedKw = result.schedule.flexibleLoads[0].unservedKw;
        return explainStep(result, positionOf(missedKw, maxOf(missedKw))).causes;
    };
    const auto vans = [](int kw) {
        return "'type':'charging','sessions':[{'from_hour':0,'to_hour':3,'kwh':30,'kw':" + std::to_string(kw) + "}]";
    };
    EXPECT_THAT(causesOf(vans(7), 99), testing::ElementsAre("charger"));
    EXPECT_THAT(causesOf(vans(22) + ",'max_kw':8", 99), testing::ElementsAre("draw_limit"));
    EXPECT_THAT(causesOf(vans(22), 8), testing::ElementsAre("capacity"));
    EXPECT_THAT(causesOf(vans(22) + ",'managed':false", 11), testing::Contains("unmanaged"));
    const std::string pump = "'type':'deferrable','power_kw':10,'storage_kwh':4,'max_kw':";
    EXPECT_THAT(causesOf(pump + "8", 99), testing::ElementsAre("draw_limit"));
    EXPECT_THAT(causesOf(pump + "50", 99, "[1,0,1,1]"), testing::ElementsAre("outage", "buffer"));
}

TEST(CarrierExplanation, AnEngineEarnsItsHeatToo) {
    const Result result =
        solved(caseOf(1, closedHeatBus + gridAtPrice("0.2") +
                             "'loads':[{'id':'L','power_kw':160},{'id':'School','bus':'H','power_kw':200}],"
                             "'generators':[" +
                             heatingEngine + ",{'id':'Boiler','bus':'H','max_kw':200,'cost_per_kwh':0.1}]"));
    EXPECT_NEAR(earningsOf(result).generators[0], 100 * 0.2 + 150 * 0.1, 1e-3);
}

TEST(CarrierExplanation, AnInfeasibleCaseNamesAnAssetAndARemedy) {
    const auto causeOf = [](const std::string& members) {
        const Result result = solve(caseOf(2, members), {});
        EXPECT_EQ(result.outcome, Outcome::Infeasible);
        return messagesOf(result.solverIssues);
    };
    EXPECT_THAT(causeOf(closedHeatBus + "'loads':[{'id':'L','power_kw':60},{'id':'School','bus':'H','power_kw':30}],"
                                        "'generators':[{'id':'Engine','max_kw':100,'min_kw':50,'must_run':true,"
                                        "'by_products':[{'bus':'H','kw_per_kw':1.5}]}]"),
                mentions({"Bus H", "heat of Engine", "spill_cost_per_kwh"}));
    EXPECT_THAT(causeOf(closedHeatBus + gridAtPrice("0.2") +
                        "'loads':[{'id':'School','bus':'H','power_kw':30,'sheddable':false}],"
                        "'converters':[{'id':'Pump','from':'B','to':'H','max_kw':20,'efficiency':2}]"),
                mentions({"School", "10 kW of heat", "rating of Pump"}));
    EXPECT_THAT(causeOf(closedHeatBus + gridAtPrice("0.2", 2) +
                        "'loads':[{'id':'School','bus':'H','power_kw':30}],"
                        "'converters':[{'id':'Pump','from':'B','to':'H','max_kw':20,'min_kw':10,'efficiency':2,"
                        "'min_up_hours':4,'initial':{'on':true,'hours':1}}]"),
                mentions({"Converter Pump", "initial.on", "add supply"}));
}

TEST(CarrierExplanation, RandomCasesHaveAPriceForEachBusAndACauseForMostShedding) {
    int shortages = 0;
    int unknown = 0;
    for (int seed = 0; seed < seedCount(25); ++seed) {
        SCOPED_TRACE(seed);
        const Case site = randomCarrierCase(seed, 5);
        if (hasErrors(validate(site)))
            continue;
        const Result result = solve(site, {.explains = false});
        if (!result.isWhole())
            continue;
        const int step = seed % site.time.steps;
        const Explanation why = explainStep(result, step);
        EXPECT_EQ(why.prices.size(), site.buses.size());
        EXPECT_EQ(why.causes.empty(), !shedsAnything(site, result.schedule, step));
        shortages += why.causes.empty() ? 0 : 1;
        unknown += contains(why.causes, "unknown") ? 1 : 0;
    }
    EXPECT_GE(shortages, 5);
    EXPECT_LE(unknown, shortages / 5);
}

} // namespace
} // namespace mgs
