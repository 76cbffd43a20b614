#include "core/verification/checker.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

/// Four hours of an engine with heat recovery, an inverter, a heater, a cyclic tank, a pump and two vans, with a
/// schedule worked out by hand.
std::pair<Case, Schedule> soundCarrierPair() {
    const Case site = caseOf(4, R"(
        'buses': [{'id': 'B'}, {'id': 'DC', 'carrier': 'dc'}, {'id': 'Heat', 'carrier': 'heat', 'spill_cost_per_kwh': 0}],
        'generators': [{'id': 'G', 'max_kw': 60, 'by_products': [{'bus': 'Heat', 'kw_per_kw': 0.5, 'kw_while_on': 2}]}],
        'storage': [{'id': 'S', 'bus': 'DC', 'capacity_kwh': 40, 'max_charge_kw': 20, 'max_discharge_kw': 20},
                    {'id': 'Tank', 'bus': 'Heat', 'capacity_kwh': 20, 'max_charge_kw': 9, 'max_discharge_kw': 9, 'cyclic': true}],
        'converters': [{'id': 'I', 'from': 'DC', 'to': 'B', 'max_kw': 12, 'efficiency': 0.8, 'reverse_efficiency': 0.5},
                       {'id': 'H', 'from': 'B', 'to': 'Heat', 'max_kw': 20, 'min_kw': 4, 'efficiency': 2, 'no_load_kw': 1}],
        'loads': [{'id': 'L', 'power_kw': [20, 10, 20, 20]}, {'id': 'School', 'bus': 'Heat', 'power_kw': 15}],
        'flexible_loads': [{'id': 'Pump', 'type': 'deferrable', 'power_kw': 2, 'max_kw': 4, 'storage_kwh': 10},
                           {'id': 'Vans', 'type': 'charging', 'max_kw': 9,
                            'sessions': [{'from_hour': 1, 'to_hour': 3, 'kwh': 8, 'kw': 5},
                                         {'from_hour': 2, 'to_hour': 4, 'kwh': 8, 'kw': 5}]}])");
    Schedule schedule = blankSchedule(site);
    schedule.generators = {{Values(4, 1), {12, 39, 33, 24}, {}}};
    schedule.storage = {{{0, 10, 0, 0}, {10, 0, 0, 0}, {10, 20, 20, 20}, {}},
                        {{0, 7, 0, 0}, {7, 0, 0, 0}, {8, 15, 15, 15}, {}}};
    schedule.converters = {{{1, 0, 0, 0}, {8, 0, 0, 0}, {10, 0, 0, 0}, {0, 10, 0, 0}},
                           {{0, 0, 1, 0}, {0, 0, 4, 0}, {0, 0, 3, 0}, Values(4)}};
    schedule.loads = {{{20, 10, 20, 20}, Values(4)}, {{15, 14.5, 15, 14}, {0, 0.5, 0, 1}}};
    schedule.flexibleLoads = {{{0, 4, 2, 2}, Values(4), {3, 5, 5, 5}}, {{0, 5, 8, 2}, {0, 0, 0, 1}}};
    schedule.buses[2].spillKw = {0, 0, 7.5, 0};
    return {site, schedule};
}

struct CarrierSabotage {
    const char* name;
    Rule rule;
    const char* asset;
    void (*apply)(Case&, Schedule&);
};

const std::vector<CarrierSabotage> carrierSabotages{
    {"NoBufferLevels", Rule::Shape, "", [](Case&, Schedule& plan) { plan.flexibleLoads[0].levelKwh.clear(); }},
    {"AboveRating", Rule::Output, "I", [](Case& site, Schedule&) { site.converters[0].maxKw = 7.9; }},
    {"BelowMinimum", Rule::Output, "H", [](Case& site, Schedule&) { site.converters[1].minKw = 4.1; }},
    {"OutputWhileOff", Rule::Output, "I", [](Case&, Schedule& plan) { plan.converters[0].on[0] = 0; }},
    {"HalfOn", Rule::Status, "H", [](Case&, Schedule& plan) { plan.converters[1].on[2] = 0.8; }},
    {"Unavailable", Rule::Availability, "H", [](Case& site, Schedule&) { site.converters[1].availability = 0; }},
    {"MinUp", Rule::MinUp, "H", [](Case& site, Schedule&) { site.converters[1].commitment.minUpHours = 2; }},
    {"MinDown", Rule::MinDown, "H",
     [](Case& site, Schedule&) {
         site.converters[1].commitment.initialHours = 0;
         site.converters[1].commitment.minDownHours = 3;
     }},
    {"Efficiency", Rule::ConverterInput, "H",
     [](Case& site, Schedule&) {
         site.converters[1].efficiency = Series(Values{2, 2, 1.9, 2});
     }},
    {"NoLoadInput", Rule::ConverterInput, "H", [](Case& site, Schedule&) { site.converters[1].noLoadKw = 1.1; }},
    {"ReverseRating", Rule::ConverterReverse, "I", [](Case& site, Schedule&) { site.converters[0].maxReverseKw = 9; }},
    {"OneWayOnly", Rule::ConverterReverse, "I",
     [](Case& site, Schedule&) { site.converters[0].reverseEfficiency.reset(); }},
    {"ReverseLosses", Rule::Balance, "B", [](Case& site, Schedule&) { site.converters[0].reverseEfficiency = 0.49; }},
    {"BothWays", Rule::ConverterMode, "I", [](Case&, Schedule& plan) { plan.converters[0].reverseKw[0] = 1; }},
    {"ByProduct", Rule::Balance, "Heat",
     [](Case& site, Schedule&) { site.generators[0].byProducts[0].kwPerKw = 0.51; }},
    {"SteadyByProduct", Rule::Balance, "Heat",
     [](Case& site, Schedule&) { site.generators[0].byProducts[0].kwWhileOn = 1.9; }},
    {"SecondInput", Rule::Balance, "DC",
     [](Case& site, Schedule&) {
         site.converters[1].byProducts = {{"DC", -0.1, 0}};
     }},
    {"CopperplateOfHeat", Rule::Balance, "Heat",
     [](Case& site, Schedule& plan) {
         site.settings.network = NetworkModel::Copperplate;
         plan.buses[2].spillKw[2] += 1;
         plan.loads[0].servedKw[2] -= 1;
         plan.loads[0].unservedKw[2] = 1;
     }},
    {"NoVent", Rule::Spill, "Heat",
     [](Case& site, Schedule&) {
         site.buses[2].spillCostPerKwh.reset();
         site.settings.spillCostPerKwh = 0;
     }},
    {"OpenCycle", Rule::StorageEnergy, "Tank",
     [](Case&, Schedule& plan) {
         plan.storage[1].chargeKw[3] = 1;
         plan.storage[1].energyKwh[3] = 16;
     }},
    {"PumpPower", Rule::FlexibleDemand, "Pump", [](Case& site, Schedule&) { site.flexibleLoads[0].maxKw = 3.9; }},
    {"MissesMoreThanItsDemand", Rule::FlexibleDemand, "Pump",
     [](Case&, Schedule& plan) { plan.flexibleLoads[0].unservedKw[3] = 3; }},
    {"BufferEquation", Rule::BufferLevel, "Pump", [](Case& site, Schedule&) { site.flexibleLoads[0].powerKw = 2.1; }},
    {"BufferRunsDry", Rule::BufferLevel, "Pump",
     [](Case& site, Schedule& plan) {
         site.flexibleLoads[0].storageKwh = 2;
         plan.flexibleLoads[0].levelKwh = {-1, 1, 1, 1};
     }},
    {"BufferEndsLow", Rule::FinalEnergy, "Pump",
     [](Case& site, Schedule& plan) {
         site.flexibleLoads[0].powerKw = Series(Values{2, 2, 2, 3});
         plan.flexibleLoads[0].levelKwh[3] = 4;
     }},
    {"CapOnTheSum", Rule::FlexibleDemand, "Vans", [](Case& site, Schedule&) { site.flexibleLoads[1].maxKw = 7.9; }},
    {"ChargerPower", Rule::Session, "Vans", [](Case& site, Schedule&) { site.flexibleLoads[1].sessions[0].kw = 4.9; }},
    {"BeforeArrival", Rule::Session, "Vans",
     [](Case& site, Schedule&) { site.flexibleLoads[1].sessions[0].fromHour = 1.5; }},
    {"OtherDays", Rule::Session, "Vans",
     [](Case& site, Schedule&) { site.flexibleLoads[1].sessions[1].days = Days::Weekends; }},
    {"OverFull", Rule::Session, "Vans", [](Case& site, Schedule&) { site.flexibleLoads[1].sessions[0].kwh = 6; }},
    {"HiddenShortfall", Rule::Session, "Vans",
     [](Case&, Schedule& plan) { plan.flexibleLoads[1].unservedKw[3] = 0.9; }},
    {"MissedBeforeLeaving", Rule::Session, "Vans",
     [](Case&, Schedule& plan) {
         plan.flexibleLoads[1].unservedKw = {0, 1, 0, 0};
     }},
    {"UnmanagedButLate", Rule::Session, "Vans",
     [](Case& site, Schedule& plan) {
         site.flexibleLoads[1].managed = false;
         plan.flexibleLoads[1].servedKw = {0, 5, 6, 4};
     }},
    // In step 3 the engine has 27 kW to spare, and the inverter could pass 12 of the battery's 20.
    {"ReserveBeyondTheInverter", Rule::Reserve, "",
     [](Case& site, Schedule&) {
         site.reserve.kw = Series(Values{0, 0, 39.1, 0});
     }},
    {"BackupBeyondItsLosses", Rule::Backup, "", [](Case& site, Schedule&) { site.reserve.backupKwh = 8.1; }},
};

TEST(CarrierChecks, PassTheSoundScheduleAtItsLimits) {
    auto [site, schedule] = soundCarrierPair();
    site.reserve.kw = Series(Values{0, 0, 39, 0});
    site.reserve.backupKwh = 8;
    for (const Violation& violation : checkSchedule(site, schedule))
        ADD_FAILURE() << violation.issue.message;
}

class BrokenCarrierRule : public testing::TestWithParam<CarrierSabotage> {};

TEST_P(BrokenCarrierRule, IsCaughtOnItsAsset) {
    auto [site, schedule] = soundCarrierPair();
    GetParam().apply(site, schedule);
    const std::vector<Violation> violations = checkSchedule(site, schedule);
    EXPECT_TRUE(std::any_of(violations.begin(), violations.end(), [](const Violation& each) {
        return each.rule == GetParam().rule && each.issue.asset == GetParam().asset;
    }));
}

INSTANTIATE_TEST_SUITE_P(Each, BrokenCarrierRule, testing::ValuesIn(carrierSabotages),
                         [](const auto& each) { return each.param.name; });

} // namespace
} // namespace mgs
