#include "core/model/catalogue.h"
#include "core/summary/explanation.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

using testing::Contains;
using testing::ElementsAre;

std::vector<std::string> causesIn(int steps, int step, const std::string& members) {
    return explainStep(solved(caseOf(steps, members)), step).causes;
}

TEST(Explanation, NamesTheCauseOfShedding) {
    const std::string load = "'loads':[{'id':'L','power_kw':50}],";
    EXPECT_THAT(causesIn(1, 0, load + "'generators':[{'id':'G','max_kw':40}]"), ElementsAre("capacity"));
    EXPECT_THAT(causesIn(2, 1,
                         "'loads':[{'id':'L','power_kw':[10,50]}],'generators':[{'id':'G','max_kw':90,"
                         "'ramp_up_kw_per_hour':5,'initial':{'on':true,'hours':9,'kw':10}}]"),
                ElementsAre("ramp"));
    EXPECT_THAT(
        causesIn(2, 0,
                 load + "'generators':[{'id':'G','max_kw':90,'min_down_hours':4,'initial':{'on':false,'hours':1}}]"),
        ElementsAre("min_down"));
    EXPECT_THAT(
        causesIn(3, 2,
                 "'loads':[{'id':'L','power_kw':[50,50,5]}],'generators':[{'id':'G','max_kw':90,'max_up_hours':2}]"),
        ElementsAre("run_limit"));
    EXPECT_THAT(
        causesIn(1, 0,
                 load +
                     "'storage':[{'id':'S','capacity_kwh':20,'max_charge_kw':90,'max_discharge_kw':90,'final_soc':0}]"),
        Contains("empty_store"));
    EXPECT_THAT(causesIn(1, 0,
                         "'buses':[{'id':'B'},{'id':'Far'}],"
                         "'lines':[{'id':'Tie','from':'B','to':'Far','x_ohm':1,'limit_kva':10}],"
                         "'loads':[{'id':'L','bus':'Far','power_kw':50}],'generators':[{'id':'G','max_kw':90}]"),
                ElementsAre("line"));
    EXPECT_THAT(causesIn(1, 0,
                         "'settings':{'network':'ac'},'buses':[{'id':'B'},{'id':'Far','min_voltage_pu':0.95}],"
                         "'lines':[{'id':'Tie','from':'B','to':'Far','x_ohm':0.05,'r_ohm':0.6}],"
                         "'loads':[{'id':'L','bus':'Far','power_kw':50}],"
                         "'grids':[{'id':'N','max_import_kw':90,'buy_price_per_kwh':0.1}]"),
                ElementsAre("voltage"));
}

TEST(Explanation, TellsALeastOutputFromACost) {
    const std::string load = "'loads':[{'id':'L','power_kw':5}],";
    const Result oversized = solved(caseOf(1, load + "'generators':[{'id':'G','max_kw':90,'min_kw':30}]"));
    EXPECT_THAT(explainStep(oversized, 0).causes, ElementsAre("min_output"));
    EXPECT_THAT(verdictOf(oversized), testing::StartsWith("Load is shed because"));
    const Result dear = solved(caseOf(1, load + "'generators':[{'id':'G','max_kw':90,'cost_per_hour':500}]"));
    EXPECT_THAT(explainStep(dear, 0).causes, ElementsAre("cost"));
    EXPECT_FALSE(wantsDumpLoad(dear));
    const Result both =
        solved(caseOf(1, load + "'generators':[{'id':'G','max_kw':90,'min_kw':30,'cost_per_hour':500}]"));
    EXPECT_THAT(explainStep(both, 0).causes, ElementsAre("several"));
    EXPECT_FALSE(wantsDumpLoad(both));
}

TEST(Explanation, NamesOnlyWhatHelpsTheStepThatWasAskedAbout) {
    const std::string members =
        "'loads':[{'id':'L','power_kw':[40,5,5]}],'generators':[{'id':'G','max_kw':90,'min_kw':30,'min_up_hours':2}]";
    EXPECT_THAT(causesIn(3, 0, members), ElementsAre("min_output", "min_up"));
    EXPECT_THAT(causesIn(3, 2, members), ElementsAre("min_output"));
    EXPECT_THAT(
        causesIn(2, 1,
                 "'loads':[{'id':'L','power_kw':[0,50]}],'generators':[{'id':'G','max_kw':30}],'storage':[{'id':'S',"
                 "'capacity_kwh':90,'max_charge_kw':1,'max_discharge_kw':90,'initial_soc':0}]"),
        Contains("charge_limit"));
}

TEST(Explanation, ANewDieselCaseServesItsNights) {
    NewCase wanted;
    wanted.supply = {"diesel"};
    Case site = makeNewCase(wanted);
    EXPECT_NEAR(solved(site, 1e-3).accounts.unservedKwh, 0, 1e-6);
    site.settings.spillCostPerKwh.reset();
    EXPECT_TRUE(wantsDumpLoad(solved(site, 1e-3)));
}

TEST(Explanation, NamesWhatSetsThePrice) {
    const Explanation why = explainStep(solved(caseOf(1, "'loads':[{'id':'L','power_kw':50}],'generators':["
                                                         "{'id':'Cheap','max_kw':30,'cost_per_kwh':0.1},"
                                                         "{'id':'Dear','max_kw':90,'cost_per_kwh':0.3}]")),
                                        0);
    EXPECT_THAT(why.prices, ElementsAre(mentions({"Dear", "0.3"})));
    EXPECT_THAT(why.limits, Contains(mentions({"Cheap"})));
    EXPECT_TRUE(why.causes.empty());
}

} // namespace
} // namespace mgs
