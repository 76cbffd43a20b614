#include "core/verification/checker.h"
#include "core/verification/indicators.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

/// One of everything on a triangle of buses, with a schedule worked out by hand.
std::pair<Case, Schedule> soundPair() {
    const Case site = caseOf(4, R"(
        'buses': [{'id': 'B'}, {'id': 'C'}, {'id': 'D'}],
        'lines': [{'id': 'BC', 'from': 'B', 'to': 'C', 'x_ohm': 1}, {'id': 'BD', 'from': 'B', 'to': 'D', 'x_ohm': 1}, {'id': 'DC', 'from': 'D', 'to': 'C', 'x_ohm': 1}],
        'generators': [{'id': 'G', 'max_kw': 50, 'min_kw': 10}],
        'renewables': [{'id': 'R', 'max_kw': 10}],
        'storage': [{'id': 'S', 'capacity_kwh': 20, 'max_charge_kw': 5, 'max_discharge_kw': 5}],
        'grids': [{'id': 'N', 'buy_price_per_kwh': 1, 'max_import_kw': 40, 'max_export_kw': 5}],
        'loads': [{'id': 'L', 'bus': 'C', 'power_kw': 30}],
        'flexible_loads': [{'id': 'F', 'type': 'shiftable', 'power_kw': 2, 'max_kw': 4}])");
    Schedule schedule = blankSchedule(site);
    schedule.generators = {{{1, 1, 0, 1}, {20, 30, 0, 20}, {}}};
    schedule.renewables = {{{5, 5, 5, 5}, {}}};
    schedule.storage = {{{0, 3, 0, 0}, {0, 0, 3, 0}, {10, 13, 10, 10}, {}}};
    schedule.grids = {{{7, 0, 24, 7}, {0, 0, 0, 0}, {}}};
    schedule.loads = {{Values(4, 30), Values(4, 0)}};
    schedule.flexibleLoads = {{Values(4, 2)}};
    schedule.lines = {{Values(4, 20), {}, {}}, {Values(4, 10), {}, {}}, {Values(4, 10), {}, {}}};
    return {site, schedule};
}

struct Sabotage {
    const char* name;
    Rule rule;
    const char* asset;
    void (*apply)(Case&, Schedule&);
};

const std::vector<Sabotage> sabotages{
    {"ShortArray", Rule::Shape, "", [](Case&, Schedule& plan) { plan.loads[0].servedKw.pop_back(); }},
    {"NotANumber", Rule::Shape, "", [](Case&, Schedule& plan) { plan.generators[0].kw[0] = std::nan(""); }},
    {"HalfOn", Rule::Status, "G", [](Case&, Schedule& plan) { plan.generators[0].on[0] = 0.7; }},
    {"OnWhileUnavailable", Rule::Availability, "G",
     [](Case& site, Schedule&) { site.generators[0].availability = 0.1; }},
    {"AboveRating", Rule::Output, "G", [](Case& site, Schedule&) { site.generators[0].maxKw = 29.99; }},
    {"BelowMinimum", Rule::Output, "G", [](Case& site, Schedule&) { site.generators[0].minKw = 21; }},
    {"OutputWhileOff", Rule::Output, "G", [](Case&, Schedule& plan) { plan.generators[0].on[3] = 0; }},
    {"MustRun", Rule::MustRun, "G", [](Case& site, Schedule&) { site.generators[0].commitment.mustRun = true; }},
    {"PinnedOn", Rule::MustRun, "G",
     [](Case& site, Schedule&) {
         site.generators[0].commitment.pins = {{3, 3, true}};
     }},
    {"PinnedOff", Rule::MustRun, "G",
     [](Case& site, Schedule&) {
         site.generators[0].commitment.pins = {{4, 4, false}};
     }},
    {"MinUp", Rule::MinUp, "G", [](Case& site, Schedule&) { site.generators[0].commitment.minUpHours = 2.1; }},
    {"MinDown", Rule::MinDown, "G", [](Case& site, Schedule&) { site.generators[0].commitment.minDownHours = 1.1; }},
    {"OwedRest", Rule::MinDown, "G",
     [](Case& site, Schedule&) {
         site.generators[0].commitment.initialHours = 0.5, site.generators[0].commitment.minDownHours = 1;
     }},
    {"MaxUp", Rule::MaxUp, "G", [](Case& site, Schedule&) { site.generators[0].commitment.maxUpHours = 1.9; }},
    {"RampUp", Rule::RampUp, "G", [](Case& site, Schedule&) { site.generators[0].commitment.rampUpKwPerHour = 9; }},
    {"RampDown", Rule::RampDown, "G",
     [](Case& site, Schedule&) {
         site.generators[0].commitment.initialOn = true, site.generators[0].commitment.initialKw = 50,
         site.generators[0].commitment.rampDownKwPerHour = 29;
     }},
    {"StartLimit", Rule::StartLimit, "G",
     [](Case& site, Schedule&) { site.generators[0].commitment.startLimitKw = 19; }},
    {"StopLimit", Rule::StopLimit, "G", [](Case& site, Schedule&) { site.generators[0].commitment.stopLimitKw = 29; }},
    {"MoreThanTheWeather", Rule::RenewableOutput, "R",
     [](Case& site, Schedule&) { site.renewables[0].availability = 0.4; }},
    {"Curtailed", Rule::RenewableOutput, "R", [](Case& site, Schedule&) { site.renewables[0].curtailable = false; }},
    {"Charge", Rule::StoragePower, "S", [](Case& site, Schedule&) { site.storage[0].maxChargeKw = 2; }},
    {"Discharge", Rule::StoragePower, "S", [](Case& site, Schedule&) { site.storage[0].maxDischargeKw = 2; }},
    {"StoreOut", Rule::StoragePower, "S", [](Case& site, Schedule&) { site.storage[0].availability = 0; }},
    {"BothWays", Rule::StorageMode, "S",
     [](Case&, Schedule& plan) { plan.storage[0].chargeKw[0] = plan.storage[0].dischargeKw[0] = 1; }},
    {"FreeEnergy", Rule::StorageEnergy, "S", [](Case& site, Schedule&) { site.storage[0].chargeEfficiency = 0.9; }},
    {"Overfull", Rule::StorageRange, "S", [](Case& site, Schedule&) { site.storage[0].maxSoc = 0.6; }},
    {"FinalCharge", Rule::FinalEnergy, "S", [](Case& site, Schedule&) { site.storage[0].finalSoc = 0.51; }},
    {"LostLoad", Rule::Demand, "L", [](Case& site, Schedule&) { site.loads[0].powerKw = 31; }},
    {"ShedFirmLoad", Rule::Demand, "L",
     [](Case& site, Schedule& plan) {
         site.loads[0].powerKw = 31, site.loads[0].sheddable = false, plan.loads[0].unservedKw.assign(4, 1);
     }},
    {"FlexibleLimit", Rule::FlexibleDemand, "F", [](Case& site, Schedule&) { site.flexibleLoads[0].maxKw = 1; }},
    {"BidBelowPrice", Rule::FlexibleDemand, "F",
     [](Case& site, Schedule&) {
         site.flexibleLoads[0].type = Flexibility::Bid, site.settings.marketPolicy = MarketPolicy::Aggregator;
     }},
    {"DailyEnergy", Rule::DailyEnergy, "F", [](Case& site, Schedule&) { site.flexibleLoads[0].powerKw = 3; }},
    {"ImportLimit", Rule::GridLimit, "N", [](Case& site, Schedule&) { site.grids[0].maxImportKw = 23; }},
    {"IslandPolicy", Rule::GridLimit, "N",
     [](Case& site, Schedule&) { site.settings.exchangePolicy = ExchangePolicy::Island; }},
    {"ImportAndExport", Rule::GridMode, "N",
     [](Case&, Schedule& plan) { plan.grids[0].importKw[1] = plan.grids[0].exportKw[1] = 1; }},
    {"Preset", Rule::PresetExchange, "N", [](Case& site, Schedule&) { site.grids[0].scheduledImportKw = Series(7); }},
    {"Dumping", Rule::Spill, "B",
     [](Case&, Schedule& plan) { plan.buses[0].spillKw[0] = 1, plan.grids[0].importKw[0] = 8; }},
    {"Headroom", Rule::Reserve, "", [](Case& site, Schedule&) { site.reserve.kw = 18.1; }},
    {"Capacity", Rule::Reserve, "",
     [](Case& site, Schedule&) { site.reserve.kw = 20.1, site.reserve.rule = ReserveRule::Capacity; }},
    {"Share", Rule::RenewableShare, "", [](Case& site, Schedule&) { site.settings.minRenewableShare = 0.16; }},
    {"Imbalance", Rule::Balance, "B", [](Case&, Schedule& plan) { plan.grids[0].importKw[0] += 0.01; }},
    {"CopperplateImbalance", Rule::Balance, "B",
     [](Case& site, Schedule& plan) {
         plan.grids[0].importKw[0] += 0.01, site.settings.network = NetworkModel::Copperplate;
     }},
    {"LoopFlow", Rule::FlowLaw, nullptr,
     [](Case&, Schedule& plan) { plan.lines[0].kw[0] = 21, plan.lines[1].kw[0] = plan.lines[2].kw[0] = 9; }},
    {"OpenLine", Rule::FlowLaw, "BC", [](Case& site, Schedule&) { site.lines[0].availability = 0; }},
    {"Overload", Rule::LineLimit, "BC", [](Case& site, Schedule&) { site.lines[0].limitKva = 19.9; }}};

class Checker : public testing::TestWithParam<size_t> {};

TEST_P(Checker, CatchesWhatWasBroken) {
    const Sabotage& sabotage = sabotages[GetParam()];
    auto [site, schedule] = soundPair();
    ASSERT_TRUE(checkSchedule(site, schedule).empty());
    sabotage.apply(site, schedule);
    const std::vector<Violation> violations = checkSchedule(site, schedule);
    EXPECT_FALSE(passes(violations));
    EXPECT_TRUE(std::any_of(violations.begin(), violations.end(), [&](const Violation& found) {
        return found.rule == sabotage.rule && (sabotage.asset == nullptr || found.issue.asset == sabotage.asset);
    }));
}

INSTANTIATE_TEST_SUITE_P(Rules, Checker, testing::Range<size_t>(0, sabotages.size()),
                         [](const auto& test) { return sabotages[test.param].name; });

TEST(CheckerAllows, WhatIsExactlyAtItsLimit) {
    auto [site, schedule] = soundPair();
    Generator& unit = site.generators[0];
    unit.commitment.minUpHours = 2;
    unit.commitment.maxUpHours = 2;
    unit.commitment.minDownHours = 1;
    unit.commitment.rampUpKwPerHour = 10;
    unit.commitment.startLimitKw = 20;
    site.reserve.kw = 18;
    site.lines[0].limitKva = 20;
    EXPECT_TRUE(checkSchedule(site, schedule).empty());
}

TEST(CheckerAllows, ATripToIgnoreMinimumUpTimeAndTheStopLimit) {
    auto [site, schedule] = soundPair();
    site.generators[0].commitment.minUpHours = 4;
    site.generators[0].commitment.stopLimitKw = 10;
    site.generators[0].availability = Series(Values{1, 1, 0, 1});
    EXPECT_TRUE(checkSchedule(site, schedule).empty());
}

TEST(CheckerAllows, AnOverloadThatIsNotEnforcedButReportsIt) {
    auto [site, schedule] = soundPair();
    site.lines[0].limitKva = 10;
    site.settings.enforceNetworkLimits = false;
    const auto violations = checkSchedule(site, schedule);
    ASSERT_EQ(violations.size(), 1U);
    EXPECT_TRUE(passes(violations));
    EXPECT_THAT(violations[0].issue.message, mentions({"Line BC", "20 kVA", "4 steps"}));
}

TEST(Verification, AFailedScheduleLosesItsStatus) {
    Result result;
    std::tie(result.inputs, result.schedule) = soundPair();
    result.outcome = Outcome::Optimal;
    result.schedule.generators[0].kw[0] = 60;
    verify(result);
    EXPECT_FALSE(result.isVerified());
    EXPECT_EQ(result.outcome, Outcome::Rejected);
    EXPECT_THAT(verdictOf(result), mentions({"failed"}));
}

TEST(Accounts, AddUpByHand) {
    auto [site, schedule] = soundPair();
    Generator& unit = site.generators[0];
    unit.costPerHour = 1;
    unit.costPerKw2h = 0.01;
    unit.commitment.startCosts = {{0, 2}, {3, 7}};
    unit.commitment.stopCost = 0.5;
    unit.emissionKgPerKwh = 0.5;
    site.grids[0].contract.levelKw = 20;
    site.grids[0].contractCostPerKw = 0.1;
    site.grids[0].excessCostPerKw = 3;
    const Accounts accounts = priceSchedule(site, schedule);
    EXPECT_DOUBLE_EQ(accounts.costs.fuel, 3 + 4 + 9 + 4);
    EXPECT_DOUBLE_EQ(accounts.costs.starts, 7 + 2);
    EXPECT_DOUBLE_EQ(accounts.totalCost, 20 + 9 + 0.5 + 38 + 2 + 12);
    EXPECT_DOUBLE_EQ(sumOf(accounts.costByStep), accounts.totalCost);
    EXPECT_DOUBLE_EQ(accounts.emissionsKg, 35);
    EXPECT_DOUBLE_EQ(accounts.curtailedKwh, 20);
    EXPECT_DOUBLE_EQ(accounts.renewableShare(), 20.0 / 128);
    EXPECT_EQ(accounts.generators[0].starts, 2);
    EXPECT_DOUBLE_EQ(gridOnlyCost(site).value_or(0), 128 + 2 + 36);
}

TEST(Accounts, ReliabilityIndicesCountEventsAndEnergy) {
    auto [site, schedule] = soundPair();
    schedule.loads[0].unservedKw = {6, 3, 0, 15};
    const Reliability reliability = reliabilityOf(site, schedule);
    EXPECT_DOUBLE_EQ(reliability.lossOfLoadHours, 3);
    EXPECT_DOUBLE_EQ(reliability.asidiHours, 24.0 / 30);
    EXPECT_DOUBLE_EQ(reliability.asifi, 21.0 / 30);
}

} // namespace
} // namespace mgs
