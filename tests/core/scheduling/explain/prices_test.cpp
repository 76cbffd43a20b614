#include "core/exchange/result_json.h"
#include "core/scheduling/explain/prices.h"
#include "core/summary/explanation.h"
#include "core/summary/result_tables.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

TEST(Prices, AnObjectiveThatIsNotMoneyHasNone) {
    const Result result =
        solved(caseOf(1, "'settings':{'objective':'emissions'},'loads':[{'id':'L','power_kw':5}],"
                         "'generators':[{'id':'G','max_kw':9,'cost_per_kwh':0.3,'emission_kg_per_kwh':0.7}]"));
    const Json json = resultToJson(result);
    EXPECT_EQ(json["buses"]["B"]["price_per_kwh"], Json::parse("[null]"));
    EXPECT_TRUE(json["totals"]["generators"]["G"]["profit"].is_null());
    EXPECT_TRUE(profitTable(result).rows.empty());
    EXPECT_THAT(explainStep(result, 0).prices, testing::ElementsAre(mentions({"not money"})));
}

TEST(Prices, WindowsThatCannotSeeAContractHaveNone) {
    Result result = solved(caseOf(1, "'loads':[{'id':'L','power_kw':5}],'grids':[{'id':'N','max_import_kw':9,"
                                     "'buy_price_per_kwh':0.1,'contract_kw':2,'excess_cost_per_kw':3}]"));
    EXPECT_TRUE(hasPrices(result));
    result.pricedInWindows = true;
    EXPECT_THAT(whyNoPrices(result), mentions({"contract"}));
}

TEST(Prices, ARequiredShareIsInThePriceOfALongHorizonToo) {
    const Result result =
        solved(caseOf(240, "'settings':{'min_renewable_share':0.25},'loads':[{'id':'L','power_kw':10}],"
                           "'renewables':[{'id':'R','max_kw':20,'cost_per_kwh':0.5}],"
                           "'grids':[{'id':'N','max_import_kw':90,'buy_price_per_kwh':0.1}]"),
               1e-2);
    EXPECT_THAT(result.schedule.buses[0].pricePerKwh, near(Values(240, 0.75 * 0.1 + 0.25 * 0.5), 1e-3));
}

TEST(Prices, NobodyProfitsFromThePenaltyForShedding) {
    const Result result = solved(
        caseOf(2, "'loads':[{'id':'L','power_kw':[15,50]}],'generators':["
                  "{'id':'Cheap','max_kw':10,'cost_per_kwh':0.1},{'id':'Dear','max_kw':10,'cost_per_kwh':0.3}]"));
    EXPECT_THAT(earningsOf(result).generators, near({10 * 0.3 + 10 * 0.1, 5 * 0.3 + 10 * 0.3}));
    EXPECT_THAT(profitTable(result).note, mentions({"For 1 h", "penalty"}));
}

} // namespace
} // namespace mgs
