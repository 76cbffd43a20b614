// A village on one bus with one battery, and then two or three ordinary changes to it at once.

#include "core/exchange/case_json.h"
#include "core/milp/process_solver.h"
#include "core/model/editing.h"
#include "core/scheduling/search.h"
#include "tests/support/random_cases.h"

#include <numbers>

namespace mgs {

namespace {

/// Some days across the end of a month.
Case plainVillage(Dice& dice) {
    Case site = caseOf(1, R"('loads': [{'id': 'L', 'power_kw': 0, 'shed_cost_per_kwh': 2}],
        'renewables': [{'id': 'PV', 'max_kw': 110}], 'fuels': [{'id': 'Oil', 'price_per_unit': 1.1}],
        'generators': [{'id': 'G', 'max_kw': 80, 'min_kw': 24, 'fuel': 'Oil', 'min_up_hours': 2,
                        'fuel_curve': [{'kw': 24, 'per_hour': 9}, {'kw': 80, 'per_hour': 23}],
                        'start_costs': [{'after_hours_off': 0, 'cost': 4}]}],
        'storage': [{'id': 'S', 'capacity_kwh': 120, 'max_charge_kw': 60, 'max_discharge_kw': 60, 'min_soc': 0.1,
                     'charge_efficiency': 0.95, 'discharge_efficiency': 0.95, 'wear_cost_per_kwh': 0.01}])");
    site.time = {"2025-01-30T00:00", "UTC", 60, dice.pick(50, 80)};
    Values load;
    Values sun;
    for (int step = 0; step < site.time.steps; ++step) {
        load.push_back(22 + dice.pick(0, 200) / 10.0 + (step % 24 > 16 ? 30 : 0));
        sun.push_back(dice.pick(4, 10) / 10.0 * std::max(0.0, std::sin((step % 24 - 6) * std::numbers::pi / 12)));
    }
    site.loads[0].powerKw = Series(load);
    site.renewables[0].availability = Series(sun);
    if (dice.oneIn(2))
        site.settings.spillCostPerKwh = 0.001;
    if (dice.oneIn(3))
        site.reserve.shareOfLoad = 0.1;
    return site;
}

Grid& gridOf(Case& site) {
    if (site.grids.empty()) {
        site.grids.push_back(
            caseOf(1, "'grids': [{'id': 'N', 'max_import_kw': 90, 'max_export_kw': 40, 'buy_price_per_kwh': 0}]")
                .grids[0]);
        site.grids[0].tariff.energyRates = {{.pricePerKwh = 0.22}};
    }
    return site.grids[0];
}

void putSunBehindLine(Case& site, Dice& dice) {
    site.buses.emplace_back().id = "Field";
    Line& line = site.lines.emplace_back();
    line.id = "Feeder";
    line.from = "B";
    line.to = "Field";
    line.xOhm = 0.02;
    line.limitKva = dice.pick(20, 55);
    site.renewables[0].bus = "Field";
    if (dice.oneIn(3))
        site.storage.back().bus = "Field";
}

void addSecondIsland(Case& site, Dice& dice) {
    site.buses.emplace_back().id = "Isle";
    const auto copyFirst = [](auto& assets) {
        auto copy = assets.front();
        copy.id += " 2";
        copy.bus = "Isle";
        assets.push_back(copy);
    };
    copyFirst(site.loads);
    copyFirst(site.generators);
    if (!dice.oneIn(3))
        copyFirst(site.storage);
}

void addTank(Case& site, Dice& dice) {
    site.fuels[0].tank = dice.pick(100, 500);
    site.fuels[0].deliveryDays = dice.pick(1, 2);
    site.fuels[0].deliveryAmount = dice.maybe(2, 80, 200);
}

void addUnlikeBattery(Case& site, Dice& dice) {
    Storage second = site.storage.front();
    second.id = "Lead";
    second.capacityKwh = dice.pick(40, 150);
    second.maxChargeKw = second.maxDischargeKw = dice.pick(10, 40);
    second.chargeEfficiency = second.dischargeEfficiency = 0.88;
    second.wearCostPerKwh = 0.05;
    site.storage.push_back(second);
}

void addPump(Case& site, Dice& dice) {
    site.flexibleLoads.push_back({"Pump", "B", Flexibility::Shiftable, 5, dice.pick(0, 2) / 100.0, 20});
}

void addSmallerSet(Case& site, Dice& dice) {
    Generator second = site.generators.front();
    second.id = "Small";
    second.resize(dice.pick(25, 50));
    site.generators.push_back(second);
}

void addDemandCharges(Case& site, Dice& dice) {
    Tariff& tariff = gridOf(site).tariff;
    tariff.monthlyDemandRates = {{1.0 * dice.pick(5, 60)}};
    if (dice.oneIn(2))
        tariff.monthlyDemandRates.push_back({1.0 * dice.pick(5, 60), 25});
    tariff.ratchetShare = dice.pick(0, 1) * 0.8;
    tariff.taxRate = dice.pick(0, 1) * 0.05;
    if (dice.oneIn(2)) {
        tariff.demandPeriods = {{.fromHour = 16, .toHour = 22}};
        tariff.periodDemandRates = {{1, 1.0 * dice.pick(5, 40)}};
    }
}

void addContract(Case& site, Dice& dice) {
    Grid& connection = gridOf(site);
    connection.contract = dice.oneIn(2) ? Contract{20.0} : Contract{{}, true};
    connection.billingPeriod = dice.oneIn(2) ? BillingPeriod::Month : BillingPeriod::Horizon;
    connection.contractCostPerKw = dice.pick(1, 20) / 10.0;
    connection.excessCostPerKw = dice.pick(1, 40) / 10.0;
}

void addNetMetering(Case& site, Dice& /*dice*/) {
    gridOf(site).tariff.exports = ExportRule::NetMetering;
}

void addFallingTier(Case& site, Dice& dice) {
    gridOf(site).tariff.energyRates.push_back({.pricePerKwh = 0.15, .above = 1000.0 * dice.pick(4, 20)});
}

void makeGridUnreliable(Case& site, Dice& dice) {
    gridOf(site).availability = dice.series(site.time.steps, {1, 1, 1, 1, 0});
}

void requireShare(Case& site, Dice& dice) {
    site.settings.minRenewableShare = dice.pick(30, 50) / 100.0;
}

Case villageWithChanges(unsigned seed) {
    Dice dice(seed);
    Case site = plainVillage(dice);
    std::vector changes{putSunBehindLine,   addSecondIsland,  addTank,     addUnlikeBattery, addPump,
                        addSmallerSet,      addDemandCharges, addContract, addNetMetering,   addFallingTier,
                        makeGridUnreliable, requireShare};
    for (int left = dice.pick(2, 3); left > 0; --left) {
        const auto chosen = changes.begin() + dice.pick(0, countOf(changes) - 1);
        (*chosen)(site, dice);
        changes.erase(chosen);
    }
    return site;
}

class ChangesTogether : public testing::TestWithParam<int> {};

/// The whole MILP is stopped after a number of nodes, so it gives a range in which the optimum lies. The default method
/// ends with that MILP too, and gets only one node of it, so that the stages before it do the work.
TEST_P(ChangesTogether, TheDefaultMethodIsWithinItsStatedGapOfTheWholeMilp) {
    constexpr int groups = 4;
    int solvedCases = 0;
    int near = 0;
    for (int seed = GetParam(); seed < groups * seedCount(12); seed += groups) {
        Case site = villageWithChanges(seed);
        SCOPED_TRACE(testing::Message() << "seed " << seed << "\n" << caseToJson(site));
        ProcessSolver solver;
        const Instance whole(site);
        const Budget budget{.gap = 0.001, .mostNodes = 50};
        const Plan exact = Optimiser(whole, solver, budget).optimise();
        ASSERT_TRUE(exact.valid);

        site.solver.gap = 0.005;
        Result result;
        result.inputs = site;
        followRoute(result, {1}, {.gap = site.solver.gap, .mostNodes = 1});
        verify(result);
        ASSERT_TRUE(result.isWhole() && result.bound && result.gap) << messagesOf(result.issues());
        const double allowed = 1e-5 * std::abs(exact.value) + 1e-5;
        for (const StageRun& stage : result.route)
            EXPECT_LE(stage.bound.value_or(-infinity), exact.value + allowed) << keyOf(stage.stage);
        EXPECT_GE(result.objective, exact.bound - allowed);
        EXPECT_LE(result.objective * (1 - result.gap.value_or(0)), exact.value + allowed);
        ++solvedCases;
        near += result.objective <= 1.015 * exact.value ? 1 : 0;
    }
    EXPECT_GE(near, 0.9 * solvedCases);
}

INSTANTIATE_TEST_SUITE_P(Seeds, ChangesTogether, testing::Range(0, 4));

} // namespace

} // namespace mgs
