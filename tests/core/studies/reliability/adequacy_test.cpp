#include "core/base/text.h"
#include "core/exchange/case_json.h"
#include "core/studies/kinds/adequacy.h"
#include "core/studies/reliability/caveats.h"
#include "core/studies/reliability/monte_carlo.h"
#include "core/studies/study_json.h"
#include "tests/support/random_cases.h"
#include "tests/support/support.h"

namespace mgs {

namespace {

/// A load of 10 kW on a grid that fails every 100 h, for 4 h on average.
Case weakGrid(const std::string& more) {
    return caseOf(8760, "'loads':[{'id':'L','power_kw':10}],'grids':[{'id':'N','max_import_kw':1e6,'buy_price_per_kwh':"
                        "0,'mean_hours_to_failure':100,'mean_hours_to_repair':4}]" +
                            more);
}

constexpr double outagesAYear = 8760.0 / 104;

ShortageSums sampled(const Case& site, int years = 100) {
    return sampleYears(site, StoreRule::Standby, 7, {0, years}).all;
}

void expectWithin(const Interval95& found, double exact) {
    EXPECT_NEAR(found.mean, exact, 2 * found.error + 1e-9);
    EXPECT_LE(found.error, 0.25 * exact + 1e-9);
}

TEST(Adequacy, AGridAloneLosesItsOwnOutages) {
    const ShortageSums sums = sampled(weakGrid(""));
    expectWithin(sums.hours(), 4 * outagesAYear);
    expectWithin(sums.kwh(), 40 * outagesAYear);
    expectWithin(sums.events(), outagesAYear);
    expectWithin(sums.duration(), 4);
}

TEST(Adequacy, AStoreCarriesTheFirstHoursOfEachOutage) {
    // 30 kWh last 3 h, which an outage outlasts with the chance e^(-3/4), and then by 4 h on average.
    const ShortageSums sums = sampled(weakGrid(
        ",'storage':[{'id':'S','capacity_kwh':30,'initial_soc':1,'max_charge_kw':1e5,'max_discharge_kw':10}]"));
    expectWithin(sums.events(), outagesAYear * std::exp(-0.75));
    expectWithin(sums.hours(), 4 * outagesAYear * std::exp(-0.75));
}

TEST(Adequacy, AStandbySetThatFailsToStartIsOutUntilItOrTheGridIsRepaired) {
    // One start in five fails, and that lasts 1 / (1/4 + 1/0.5) h. The start after a repair may fail again.
    const std::string set =
        ",'generators':[{'id':'G','max_kw':20,'start_failure_probability':0.2,'mean_hours_to_repair':0.5}]";
    const double wait = 1 / (0.25 + 2);
    expectWithin(sampled(weakGrid(set)).hours(), outagesAYear * 0.2 * wait / (1 - 0.2 * 2 * wait));
}

TEST(Adequacy, AnEmptyTankEndsTheStandbySet) {
    const ShortageSums sums =
        sampled(weakGrid(",'fuels':[{'id':'Oil','tank':300}],'generators':[{'id':'G','max_kw':20,'fuel':'Oil','fuel_"
                         "curve':[{'kw':10,'per_hour':3},{'kw':20,'per_hour':6}]}]"));
    expectWithin(sums.hours(), 4 * outagesAYear - 100);
}

TEST(Adequacy, EqualsTheCapacityOutageTableOnRandomFleets) {
    for (int seed = 0; seed < seedCount(8); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        Case site = caseOf(500, "'loads':[{'id':'L','power_kw':1}]");
        site.loads[0].powerKw = dice.series(500, {15.5, 42.5, 77.5});
        for (int number = dice.pick(2, 5); number > 0; --number) {
            Generator& unit = site.generators.emplace_back();
            unit.id = "G" + std::to_string(number);
            unit.bus = "B";
            unit.maxKw = dice.pick(15, 60);
            unit.failures = {1.0 * dice.pick(20, 200), 1.0 * dice.pick(5, 30)};
        }
        double hours = 0;
        double kwh = 0;
        for (int state = 0; state < 1 << site.generators.size(); ++state) {
            double chance = 1;
            double kw = 0;
            for (int index = 0; index < countOf(site.generators); ++index) {
                const auto& [up, down] = site.generators[index].failures;
                const bool works = (state >> index & 1) != 0;
                chance *= (works ? up : down).value() / (up.value() + down.value());
                kw += works ? site.generators[index].maxKw : 0;
            }
            for (const double demand : site.loads[0].powerKw.expand(500)) {
                hours += demand > kw ? chance : 0;
                kwh += chance * std::max(0.0, demand - kw);
            }
        }
        const ShortageSums sums = sampled(site, 1500);
        expectWithin(sums.hours(), hours);
        expectWithin(sums.kwh(), kwh);
    }
}

TEST(Adequacy, ALineCutsOffItsOwnLoadAndGetsTheBlame) {
    const Case site = caseOf(1000, "'buses':[{'id':'B'},{'id':'C'}],'lines':[{'id':'T','from':'B','to':'C','x_ohm':1,'"
                                   "mean_hours_to_failure':90,'mean_hours_to_repair':10}],'loads':[{'id':'Near','power_"
                                   "kw':5},{'id':'Far','bus':'C','power_kw':2}],'generators':[{'id':'G','max_kw':9}]");
    const Json json = studyToJson(finished(AdequacyStudy{500}, site));
    EXPECT_EQ(json["loads"]["Near"]["expected_unserved_kwh"], 0);
    EXPECT_NEAR(json["loads"]["Far"]["expected_unserved_kwh"].get<double>(), 200, 15);
    EXPECT_EQ(json["causes"][0]["asset"], "T");
    EXPECT_THAT(json["notes"].dump(), mentions({"never fail: G"}));
}

TEST(Adequacy, CoresAndShardsGiveOneAnswerAndAPrecisionStopsIt) {
    const Scratch scratch;
    Case site = weakGrid("");
    site.time.steps = 200;
    const std::string path = scratch.write("site.json", caseToJson(site));
    const auto run = [&](std::vector<std::string> words) {
        words.insert(words.begin(), {"study", "adequacy", path, "--years", "3000", "--json"});
        const Exit exit = runMgs(words);
        EXPECT_EQ(exit.status, 0) << exit.err;
        return exit.json();
    };
    const Json one = run({"--threads", "1"});
    EXPECT_EQ(run({"--threads", "3"})["expected_unserved_kwh"], one["expected_unserved_kwh"]);
    EXPECT_NE(run({"--seed", "5"})["expected_unserved_kwh"], one["expected_unserved_kwh"]);
    for (const std::string shard : {"1", "2"})
        run({"--shard", shard + "/2", "--out", scratch.path(shard + ".mgs")});
    EXPECT_EQ(
        runMgs({"merge", scratch.path("1.mgs"), scratch.path("2.mgs"), "--out", scratch.path("all.mgs"), "--json"})
            .json()["expected_unserved_kwh"],
        one["expected_unserved_kwh"]);
    const Json rough = run({"--precision", "0.08"});
    EXPECT_LT(rough["years"].get<int>(), 3000);
    EXPECT_LE(rough["expected_unserved_kwh_error"].get<double>(), 0.08 * rough["expected_unserved_kwh"].get<double>());
}

TEST(Adequacy, AStoreThatFollowsItsScheduleHasOnlyWhatIsLeft) {
    Case site =
        weakGrid(",'storage':[{'id':'S','capacity_kwh':30,'initial_soc':1,'max_charge_kw':1e5,'max_discharge_kw':10}]");
    Schedule planned = blankSchedule(site);
    planned.storage[0].energyKwh.assign(8760, 10);
    expectWithin(sampleYears(site, StoreRule::Scheduled, 7, {0, 100}, {}, &planned).all.hours(),
                 4 * outagesAYear * std::exp(-0.25));
}

TEST(Adequacy, TheStudySolvesTheScheduleThatStoresFollow) {
    Case site = weakGrid(",'storage':[{'id':'S','capacity_kwh':30,'initial_soc':1,'final_soc':0,'max_charge_kw':1e5,'"
                         "max_discharge_kw':10,'charge_efficiency':0.9}]");
    Values prices(8760, 0.1);
    std::fill_n(prices.begin(), 3, 0.5);
    site.grids[0].buyPricePerKwh = Series(prices);
    // It is emptied in the first three hours, and never filled again.
    const Json json = studyToJson(finished(AdequacyStudy{.years = 300, .rule = StoreRule::Scheduled}, site));
    EXPECT_THAT(json["notes"].dump(), mentions({"follow the case's schedule"}));
    EXPECT_NEAR(json["expected_loss_of_load_hours"].get<double>(), 4 * outagesAYear, 10);
}

TEST(Adequacy, SaysWhenItsOwnRuleForStoresMayBeWhatLosesLoad) {
    const Case site = caseOf(4, "'loads':[{'id':'L','power_kw':[10,10,10,15]}],'generators':[{'id':'G','max_kw':10,"
                                "'cost_per_kwh':0.3}],'storage':[{'id':'S','capacity_kwh':5,'initial_soc':1,"
                                "'final_soc':0,'max_charge_kw':5,'max_discharge_kw':5}]");
    const Json first = studyToJson(finished(AdequacyStudy{.years = 2, .rule = StoreRule::BatteryFirst}, site));
    EXPECT_NEAR(first["expected_unserved_kwh"].get<double>(), 5, 1e-6);
    EXPECT_THAT(first["notes"].dump(), mentions({"emptied before the generators start"}));
    const Json planned = studyToJson(finished(AdequacyStudy{.years = 2, .rule = StoreRule::Scheduled}, site));
    EXPECT_NEAR(planned["expected_unserved_kwh"].get<double>(), 0, 1e-6);
    EXPECT_THAT(planned["notes"].dump(), testing::Not(mentions({"emptied before"})));
}

TEST(Adequacy, RatingsInKvaCountAtTheLoadsPowerFactor) {
    Case site = caseOf(10, "'settings':{'network':'ac'},'buses':[{'id':'B'},{'id':'C'}],'lines':[{'id':'K','from':'B','"
                           "to':'C','x_ohm':0.01,'limit_kva':110}],"
                           "'loads':[{'id':'L','bus':'C','power_kw':100,'power_factor':0.7}],'grids':[{'id':'N','max_"
                           "import_kw':200,'buy_price_per_kwh':0}]");
    EXPECT_NEAR(sampled(site, 1).kwh().mean, 10 * (100 - 77), 1e-6);
    site.settings.network = NetworkModel::Dc;
    EXPECT_EQ(sampled(site, 1).kwh().mean, 0);
    site.settings.network = NetworkModel::Copperplate;
    EXPECT_THAT(join(operatorCaveats(site, StoreRule::Standby)), mentions({"neither fail nor limit"}));
}

TEST(Adequacy, RulesThatAreLeftOutAreNamed) {
    const Case site = weakGrid(
        ",'generators':[{'id':'Big','max_kw':900,'min_kw':300},{'id':'Hot','max_kw':20,'max_up_hours':8}],"
        "'storage':[{'id':'S','capacity_kwh':87600,'initial_soc':0.5,'max_charge_kw':10,'max_discharge_kw':10}]");
    EXPECT_THAT(join(operatorCaveats(site, StoreRule::Standby)),
                mentions({"“Minimum output” (Big)", "“Maximum up time” (Hot)", "50 % of its load"}));
    EXPECT_THAT(operatorCaveats(weakGrid(""), StoreRule::Standby), testing::SizeIs(1));
}

} // namespace

} // namespace mgs
