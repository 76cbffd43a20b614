#include "core/base/text.h"
#include "core/exchange/case_json.h"
#include "core/project/open_project.h"
#include "core/studies/kinds/design_study.h"
#include "core/studies/kinds/renewable_share.h"
#include "core/studies/study_json.h"
#include "tests/support/random_cases.h"
#include "tests/support/support.h"

namespace mgs {

namespace {

Case randomDesignCase(unsigned seed, bool commits) {
    Dice dice(seed);
    Case site =
        caseOf(24, "'loads':[{'id':'L','power_kw':1,'shed_cost_per_kwh':3}],'settings':{'spill_cost_per_kwh':0},"
                   "'generators':[{'id':'G','max_kw':10,'cost_per_kwh':0.4,'investment_per_kw':500,'lifetime_years':8,'"
                   "sizing':{'max_kw':15}}],"
                   "'renewables':[{'id':'PV','max_kw':10,'investment_per_kw':1500,'upkeep_per_kw_year':20,'sizing':{'"
                   "max_kw':60}}],"
                   "'storage':[{'id':'S','capacity_kwh':20,'max_charge_kw':5,'max_discharge_kw':5,'charge_efficiency':"
                   "0.9,'min_soc':0.2,'investment_per_kwh':300,'investment_per_kw':200,'sizing':{'max_kwh':120}}]");
    site.loads[0].powerKw = dice.series(24, {3, 5, 8, 12});
    site.loads[0].sheddable = !dice.oneIn(3);
    Values sun(24);
    for (int hour = 7; hour < 18; ++hour)
        sun[hour] = 0.1 * dice.pick(2, 9);
    site.renewables[0].availability = Series(sun);
    site.renewables[0].curtailable = !dice.oneIn(3);
    site.storage[0].ownership.investmentPerKwh = 100 * dice.pick(2, 12);
    site.storage[0].standingLossKw = dice.oneIn(3) ? 0.1 : 0;
    site.reserve.shareOfLoad = dice.oneIn(3) ? 0.2 : 0;
    site.economics.fixedCost = 500 * dice.pick(0, 2);
    site.economics.grantShare = 0.1 * dice.pick(0, 2);
    if (commits) {
        site.generators[0].minKw = 3;
        site.generators[0].costPerHour = 0.5;
        site.generators[0].sizing.step = 5;
    }
    return site;
}

struct Designed {
    DesignRecord record;
    double cost;
};

Designed designed(const Case& site, int threads = 2) {
    const Result result = design(site, {threads});
    const std::optional<DesignRecord> record = recordOf(&result);
    if (!record)
        throw std::runtime_error(messagesOf(result.issues()));
    EXPECT_THAT(brokenLimits(result.inputs, record->years), testing::IsEmpty());
    return {*record, financeOf(result.inputs, record->years).netPresentCost()};
}

TEST(Design, WithNoCommitmentTheBestIsProven) {
    for (int seed = 0; seed < seedCount(8); ++seed) {
        SCOPED_TRACE(seed);
        Case site = randomDesignCase(seed, false);
        site.limits.minRenewableShare = seed % 4 == 1 ? OptionalNumber(0.8) : std::nullopt;
        site.limits.budget = seed % 4 == 2 ? OptionalNumber(30000) : std::nullopt;
        site.renewables[0].sizing.step = seed % 4 == 3 ? OptionalNumber(10) : std::nullopt;
        const auto [record, cost] = designed(site);
        EXPECT_EQ(record.whyNotProven, "");
        EXPECT_LE(cost, 1.001 * record.bound.value_or(0));
    }
}

TEST(Design, IsTheSameOnAnyNumberOfThreadsAndKeepsToWholeSteps) {
    Case site = randomDesignCase(3, true);
    site.storage[0].powerSizing.most = 30;
    const Values sizes = designed(site, 1).record.sizes;
    EXPECT_EQ(sizes, designed(site, 4).record.sizes);
    EXPECT_EQ(std::fmod(sizes[0], 5), 0);
}

TEST(Design, LimitsThatNothingMeetsNameTheNearestDesign) {
    Case site = randomDesignCase(1, true);
    site.limits.minRenewableShare = 0.99;
    site.limits.maxUnservedShare = 0;
    site.limits.budget = 2000;
    const Result result = design(site, {});
    EXPECT_EQ(result.outcome, Outcome::NoDesign);
    EXPECT_THAT(messagesOf(result.issues()), mentions({"No design meets the limits", "nearest"}));
}

TEST(Design, EachShareGetsItsOwnDesign) {
    ShareStudy shares = suggestShareStudy(randomDesignCase(2, false), ShareMethod::Design);
    shares.shares = {0, 1};
    const Json runs = studyToJson(finished(shares, randomDesignCase(2, false)))["runs"];
    EXPECT_GT(runs[1]["renewable_share"].get<double>(), 0.9999);
    EXPECT_GT(runs[1]["net_present_cost"].get<double>(), runs[0]["net_present_cost"].get<double>());
}

TEST(Design, ShardsMergeIntoTheSameAnswerAndTheBestIsWrittenAsACase) {
    const Scratch scratch;
    const std::string path = scratch.write("site.json", caseToJson(randomDesignCase(2, true)));
    const Json whole =
        runMgs({"design", path, "--vary", "fuel-price=3", "--out", scratch.path("best.json"), "--json"}).json();
    for (const std::string shard : {"1", "2"})
        ASSERT_EQ(runMgs({"design", path, "--vary", "fuel-price=3", "--shard", shard + "/2", "--out",
                          scratch.path(shard + ".mgs")})
                      .status,
                  0);
    const Json merged =
        runMgs({"merge", scratch.path("1.mgs"), scratch.path("2.mgs"), "--out", scratch.path("all.mgs"), "--json"})
            .json();
    EXPECT_EQ(merged["sizes"], whole["sizes"]);
    EXPECT_EQ(merged["net_present_cost"], whole["net_present_cost"]);
    EXPECT_EQ(merged["bound"], whole["bound"]);
    EXPECT_NEAR(runMgs({"finance", scratch.path("best.json"), "--json"}).json()["net_present_cost"].get<double>(),
                whole["net_present_cost"].get<double>(), 1e-3);
}

TEST(Design, PeaksFromBeforeTheHorizonDoNotSizeThePlant) {
    Case site = caseOf(1, "'loads':[{'id':'L','power_kw':10,'sheddable':false}],'generators':[{'id':'D','max_kw':1,'"
                          "cost_per_kwh':0,'investment_per_kw':100,'lifetime_years':20,'sizing':{'max_kw':20}}],"
                          "'grids':[{'id':'G','max_import_kw':99,'buy_price_per_kwh':0,'tariff':{'monthly_demand_rates'"
                          ":[{'price_per_kw':1}],'ratchet_share':0.5,'past_peaks':[{'month':12,'kw':100}]}}],"
                          "'economics':{'years':20,'discount_rate':0}");
    site.time = {"2025-01-01T00:00", "UTC", 1440, 365};
    const Designed found = designed(site);
    EXPECT_NEAR(found.record.sizes.at(0), 10, 0.02);
    EXPECT_NEAR(found.cost, 1000 + 11 * 50, 2);
    EXPECT_NEAR(found.record.bound.value_or(0), found.cost, 2);
}

TEST(Design, TrialsThatWereCutShortAreNoDesigns) {
    Case site = randomDesignCase(1, true);
    site.solver.timeLimitSeconds = 1e-9;
    const Result result = design(site, {1});
    EXPECT_EQ(result.outcome, Outcome::Stopped);
    EXPECT_THAT(messagesOf(result.issues()), mentions({"time limit"}));
}

TEST(Design, WarnsWhenThePlantOnlyWorksWithForesight) {
    // The store must be kept for the peak, and a rule draws on it to save a start.
    Case site = caseOf(
        5, "'loads':[{'id':'L','power_kw':[4,10,10,15,5],'shed_cost_per_kwh':10}],'generators':[{'id':'G','max_kw':10,"
           "'cost_per_kwh':0.3,'cost_per_hour':5,'investment_per_kw':100,'sizing':{'min_kw':10,'max_kw':10}}],'storage'"
           ":[{'id':'S',"
           "'capacity_kwh':5,'initial_soc':1,'max_charge_kw':5,'max_discharge_kw':5}]");
    const auto notes = [&] { return studyToJson(finished(DesignStudy{{}, false}, site))["notes"].dump(); };
    const std::optional<RulePenalty> penalty = designed(site).record.underRule;
    EXPECT_NEAR(penalty.value_or(RulePenalty()).unservedKwh, 4, 1e-6);
    EXPECT_THAT(notes(), mentions({"needs a controller that plans ahead", formatFixed(7008, 0) + " kWh"}));
    site.loads[0].powerKw = 10;
    EXPECT_THAT(notes(), testing::Not(mentions({"plans ahead"})));
}

Case shortOfFuel() {
    Case site = randomDesignCase(2, true);
    site.loads[0].sheddable = true;
    site.time.steps = 240;
    Values sun;
    for (int step = 0; step < 240; ++step)
        sun.push_back(site.renewables[0].availability.at(step % 24));
    site.renewables[0].availability = Series(sun);
    site.renewables[0].curtailable = true;
    site.renewables[0].sizing.most = 40;
    site.loads[0].powerKw = 4;
    site.reserve = {};
    site.generators[0].sizing = {};
    site.storage[0].sizing = {};
    site.renewables[0].sizing.step = 20;
    Fuel& fuel = site.fuels.emplace_back();
    fuel.id = "Diesel";
    fuel.pricePerUnit = 1;
    fuel.tank = 350;
    fuel.deliveryDays = 10;
    site.generators[0].costPerKwh = 0;
    site.generators[0].fuel = "Diesel";
    site.generators[0].fuelCurve = {{5, 2}, {10, 3.5}};
    return site;
}

TEST(Design, SaysWhenTheSolverFailedOnSomeSizes) {
    const Scratch scratch;
    const std::vector<std::string> command{"design", scratch.write("site.json", caseToJson(shortOfFuel())),
                                           "--no-mixes"};
    EXPECT_THAT(runMgs(command, {{"MGS_SOLVER", scratch.path("none")}}).out, mentions({"solver failed"}));
    EXPECT_THAT(runMgs(command).out, testing::Not(mentions({"solver failed"})));
}

TEST(Design, SaysWhichSizesCouldNotBeTriedAndWhy) {
    // The reactive limit grows with the set, and above 10 kW it passes the largest number that a case may hold.
    Case site = caseOf(1, R"('loads': [{'id': 'L', 'power_kw': 20}],
        'generators': [{'id': 'G', 'max_kw': 10, 'cost_per_kwh': 0.3, 'cost_per_hour': 1, 'investment_per_kw': 100,
                        'max_kvar': 1e12, 'sizing': {'max_kw': 30, 'step_kw': 10}}])");
    const Result result = design(site, {2});
    EXPECT_TRUE(result.isWhole());
    EXPECT_THAT(messagesOf(result.issues()), mentions({"could not be tried", "G 20 kW", "too large"}));

    site.limits.maxUnservedShare = 0;
    const Result refused = design(site, {2});
    EXPECT_EQ(refused.outcome, Outcome::NoDesign);
    EXPECT_THAT(refused.issues().front().message, mentions({"not proven", "G 20 kW", "too large"}));

    site.generators[0].maxKvar = 5;
    EXPECT_THAT(messagesOf(design(site, {2}).issues()), testing::Not(mentions({"could not be tried"})));
}

TEST(Design, AStoreThatIsTooSmallForItsBackupIsNoFailure) {
    const Case site = caseOf(48, R"('loads': [{'id': 'L', 'power_kw': 10, 'critical': true}],
        'reserve': {'backup_hours': 3}, 'grids': [{'id': 'N', 'max_import_kw': 99, 'buy_price_per_kwh': 0.1}],
        'storage': [{'id': 'S', 'capacity_kwh': 40, 'max_charge_kw': 40, 'max_discharge_kw': 40, 'initial_soc': 1,
                     'investment_per_kwh': 300, 'sizing': {'max_kwh': 60, 'step_kwh': 20}}])");
    const Result result = design(site, {1});
    EXPECT_EQ(recordOf(&result).value_or(DesignRecord()).sizes, Values{40});
    EXPECT_THAT(messagesOf(result.issues()), testing::Not(mentions({"could not be tried"})));
}

TEST(Design, ATrialBearsTwelveMonthlyChargesHoweverLongTheHorizon) {
    Case site = caseOf(1, R"('loads': [{'id': 'L', 'power_kw': 10}], 'economics': {'years': 1, 'discount_rate': 0},
        'generators': [{'id': 'G', 'max_kw': 1, 'cost_per_kwh': 9, 'cost_per_hour': 1, 'investment_per_kw': 10,
                        'lifetime_years': 1, 'sizing': {'max_kw': 1, 'step_kw': 1}}],
        'grids': [{'id': 'N', 'max_import_kw': 50, 'buy_price_per_kwh': 0.1, 'contract_kw': 10,
                   'contract_cost_per_kw': 20, 'excess_cost_per_kw': 50, 'billing_period': 'month'}])");
    const double yearlyBill = 8760 * 10 * 0.1 + 12 * 10 * 20;
    for (const int days : {10, 45, 365}) {
        SCOPED_TRACE(days);
        site.time = {"2025-01-01T00:00", "UTC", 1440, days};
        const Designed found = designed(site);
        EXPECT_NEAR(found.cost, yearlyBill, 1e-3);
        ASSERT_EQ(found.record.near.size(), 1U);
        EXPECT_NEAR(found.record.near[0].netPresentCost, yearlyBill + 10, 1e-3);
    }
}

TEST(Design, TheSizesOfAStoreThatIsLeftOutAreNotNamed) {
    Case site = randomDesignCase(1, true);
    site.storage[0].powerSizing.most = 30;
    EXPECT_EQ(describeSizes(dimensionsOf(site), {5, 20, 40, 8}), "G 5 kW, PV 20 kW, S 40 kWh / 8 kW");
    EXPECT_EQ(describeSizes(dimensionsOf(site), {5, 20, 0, 8}), "G 5 kW, PV 20 kW");
    EXPECT_EQ(describeSizes(dimensionsOf(site), {0, 0, 0, 8}), "nothing new");
}

} // namespace

} // namespace mgs
