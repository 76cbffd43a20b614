#include "core/base/files.h"
#include "core/milp/process_solver.h"
#include "core/studies/finance.h"
#include "tests/support/support.h"

#include <QFile>

namespace mgs {
namespace {

TEST(Solve, TheSixBusIslandCostsItsKnownOptimum) {
    const Result result = solved(example("thesis-base-1"), 1e-4);
    EXPECT_NEAR(result.accounts.totalCost, 531.4982, 0.06);
    EXPECT_NEAR(result.accounts.unservedKwh, 293.8, 0.1);
}

TEST(Solve, AFullLineSplitsThePrice) {
    const Result result = solved(caseOf(2, R"(
        'time': {'step_minutes': 30}, 'buses': [{'id': 'B'}, {'id': 'C'}], 'lines': [{'id': 'T', 'from': 'B', 'to': 'C', 'x_ohm': 1, 'limit_kva': 20}],
        'generators': [{'id': 'Cheap', 'max_kw': 99, 'cost_per_kwh': 0.1}, {'id': 'Dear', 'bus': 'C', 'max_kw': 99, 'cost_per_kwh': 0.3}],
        'loads': [{'id': 'L', 'bus': 'C', 'power_kw': [10, 30]}])"));
    EXPECT_THAT(result.schedule.buses[0].pricePerKwh, near({0.1, 0.1}));
    EXPECT_THAT(result.schedule.buses[1].pricePerKwh, near({0.1, 0.3}));
    EXPECT_THAT(result.schedule.lines[0].kw, near({10, 20}));
}

TEST(Solve, ANonConvexCurveIsNotReplacedByItsHull) {
    const Result result = solved(caseOf(
        2,
        R"('loads': [{'id': 'L', 'power_kw': [10, 20]}], 'generators': [{'id': 'Flat', 'max_kw': 20, 'cost_per_kwh': 0.8},
        {'id': 'Bent', 'max_kw': 20, 'cost_curve': [{'kw': 0, 'cost_per_hour': 0}, {'kw': 10, 'cost_per_hour': 10}, {'kw': 20, 'cost_per_hour': 11}]}])"));
    EXPECT_THAT(result.schedule.generators[1].kw, near({0, 20}));
    EXPECT_NEAR(result.objective, 19, 1e-6);
}

TEST(Solve, InfeasibilityIsExplainedByAssetHoursAndAmount) {
    const std::vector<std::pair<std::string, std::vector<std::string>>> cases{
        {"'generators': [{'id': 'G', 'max_kw': 10}], 'loads': [{'id': 'L', 'power_kw': [5, 14, 12], 'sheddable': "
         "false}]",
         {"Load L", "4 kW", "steps 2 to 3"}},
        {"'generators': [{'id': 'G', 'max_kw': 10, 'min_kw': 8, 'must_run': true}], 'loads': [{'id': 'L', 'power_kw': "
         "[9, 5, 9]}]",
         {"Generator G", "3 kW", "step 2"}},
        {"'generators': [{'id': 'G', 'max_kw': 10, 'must_run': true, 'max_up_hours': 2}]",
         {"Generator G", "contradict", "step 3"}},
        {"'generators': [{'id': 'G', 'max_kw': 10}], 'reserve': {'kw': [0, 0, 17]}", {"Reserve", "7 kW", "step 3"}},
        {"'storage': [{'id': 'S', 'capacity_kwh': 10, 'max_charge_kw': 9, 'max_discharge_kw': 9, 'final_soc': 0.7}]",
         {"Storage S", "2 kWh"}},
        {"'renewables': [{'id': 'R', 'max_kw': 6, 'curtailable': false}]", {"Renewable R", "6 kW"}},
        {R"('buses': [{'id': 'B'}, {'id': 'C'}], 'lines': [{'id': 'T', 'from': 'B', 'to': 'C', 'x_ohm': 1, 'limit_kva': 20}], 'generators': [{'id': 'G', 'max_kw': 99}],
            'loads': [{'id': 'L', 'bus': 'C', 'power_kw': [1, 25, 1], 'sheddable': false}])",
         {"Line T", "5 kVA", "step 2"}}};
    for (const auto& [members, parts] : cases) {
        const Result result = solve(caseOf(3, members), {});
        EXPECT_EQ(result.outcome, Outcome::Infeasible) << members;
        EXPECT_THAT(result.issues().at(0).message, mentions(parts));
        EXPECT_NE(result.issues().at(0).asset, "");
    }
}

TEST(Solve, CancelKeepsTheBestScheduleSoFar) {
    bool found = false;
    Case site = example("thesis-base-1-as-published");
    site.solver.gap = 0;
    const Result result = solve(
        site, {1, [&] { return found; }, [&](const Progress& progress) { found = std::isfinite(progress.best); }});
    EXPECT_EQ(result.outcome, Outcome::Feasible);
    EXPECT_TRUE(result.isVerified());
    EXPECT_LE(result.bound.value_or(infinity), 465.474);
    EXPECT_GE(result.objective, 465.473);
}

TEST(Solve, ASolverCrashIsAMessage) {
    const Scratch scratch;
    const std::string crasher = scratch.write("solver", "#!/bin/sh\nkill -ABRT $$\n");
    QFile::setPermissions(QString::fromStdString(crasher), QFile::ReadOwner | QFile::ExeOwner);
    for (const auto& [program, message] :
         {std::pair{crasher, "stopped unexpectedly (signal 6)"}, {scratch.path("missing"), "cannot be started"}}) {
        const Exit exit =
            runMgs({"solve", sourceFile("examples/thesis-base-1.json"), "--json"}, {{"MGS_SOLVER", program}});
        EXPECT_EQ(exit.status, 1);
        EXPECT_EQ(exit.json()["status"], "no_solution");
        EXPECT_THAT(exit.err, mentions({message}));
    }
}

TEST(Solve, TheEmissionsObjectiveRanksEnsThenEmissionsThenCost) {
    const Result result = solved(caseOf(
        1,
        R"('settings': {'objective': 'emissions'}, 'loads': [{'id': 'L', 'power_kw': 30, 'shed_cost_per_kwh': 0}], 'generators': [
        {'id': 'Clean', 'max_kw': 10, 'cost_per_kwh': 9}, {'id': 'Dear', 'max_kw': 50, 'cost_per_kwh': 2, 'emission_kg_per_kwh': 1},
        {'id': 'Cheap', 'max_kw': 50, 'cost_per_kwh': 1, 'emission_kg_per_kwh': 1}])"));
    EXPECT_EQ(result.outcome, Outcome::Optimal);
    EXPECT_NEAR(result.objective, 20, 1e-4);
    EXPECT_NEAR(result.accounts.totalCost, 110, 1e-3);
}

TEST(Market, MonthsAreBilledOnTheLocalCalendar) {
    const Result result = solved(caseOf(
        4,
        R"('time': {'start': '2025-01-31T22:00', 'time_zone': 'Asia/Tokyo'}, 'loads': [{'id': 'L', 'power_kw': [10, 30, 20, 5]}],
        'grids': [{'id': 'N', 'buy_price_per_kwh': 0, 'max_import_kw': 99, 'contract_kw': 'optimize', 'contract_cost_per_kw': 1, 'excess_cost_per_kw': 3, 'billing_period': 'month'}])"));
    ASSERT_EQ(result.accounts.bills.size(), 2U);
    EXPECT_EQ(result.accounts.bills[0].contractKw, 30);
    EXPECT_EQ(result.accounts.bills[1].contractKw, 20);
    EXPECT_NEAR(result.bound.value_or(0), 50, 1e-6);
}

TEST(Market, APresetExchangeHoldsExceptInAnOutage) {
    const Result result = solved(caseOf(
        3, R"('loads': [{'id': 'L', 'power_kw': 10}], 'generators': [{'id': 'G', 'max_kw': 50, 'cost_per_kwh': 1}],
        'grids': [{'id': 'N', 'buy_price_per_kwh': 0.1, 'max_import_kw': 99, 'max_export_kw': 9, 'scheduled_import_kw': [4, -5, 4], 'availability': [1, 1, 0]}])"));
    EXPECT_THAT(result.schedule.generators[0].kw, near({6, 15, 10}));
}

TEST(Market, BidsReproduceTheDepreciationCostsOfTableA2) {
    EXPECT_NEAR(deriveBid({}).depreciationPerKwYear, 223.54, 0.005);
    EXPECT_NEAR(deriveBid({}).costPerKwh, 0.0437, 5e-5);
    EXPECT_NEAR(deriveBid({}).costPerHour, 0.8506, 5e-5);
    EXPECT_NEAR(deriveBid({.efficiency = 0.4, .investmentPerKw = 4500}).depreciationPerKwYear, 670.62, 0.02);
    const Bid wind = deriveBid({.fuelPrice = 0, .investmentPerKw = 2500, .hoursPerYear = 3504});
    EXPECT_NEAR(wind.depreciationPerKwYear, 372.57, 0.005);
    EXPECT_NEAR(wind.costPerKwh, 0.1063, 5e-5);
    EXPECT_NEAR(deriveBid({.fuelPrice = 0, .investmentPerKw = 7000, .years = 20}).depreciationPerKwYear, 712.92, 0.05);
}

} // namespace
} // namespace mgs
