#include "core/exchange/matpower.h"
#include "core/model/editing.h"
#include "core/model/validation.h"
#include "core/powerflow/ac_flow.h"
#include "core/scheduling/modes.h"
#include "core/studies/kinds/modes.h"
#include "core/studies/study_summary.h"
#include "core/verification/checker.h"
#include "core/verification/indicators.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

/// A load behind 0.1 + j0.05 Ω at 0.4 kV.
Case twoBuses(int steps, const std::string& members) {
    return caseOf(steps, "'settings': {'network': 'ac'}, 'buses': [{'id': 'B'}, {'id': 'C'}], 'lines': [{'id': 'T', "
                         "'from': 'B', 'to': 'C', 'r_ohm': 0.1, 'x_ohm': 0.05}], " +
                             members);
}
const std::string gridAtB = "'grids': [{'id': 'N', 'buy_price_per_kwh': 0.1, 'max_import_kw': 999}], ";

TEST(AcFlow, MatchesTheClosedFormForTwoBuses) {
    const AcFlow flow = flowFromGrids(
        twoBuses(1, gridAtB + "'loads': [{'id': 'L', 'bus': 'C', 'power_kw': 80, 'power_factor': 0.8}]"), 0);
    // V⁴ − (1 − 2 (rP + xQ)) V² + |z|² |S|² = 0
    const double r = 0.1 / 160;
    const double x = 0.05 / 160;
    const double half = 0.5 - (80 * r + 60 * x);
    const double squared = half + std::sqrt(half * half - (r * r + x * x) * 1e4);
    ASSERT_TRUE(flow.converged);
    EXPECT_NEAR(std::norm(flow.voltages[1]), squared, 1e-9);
    EXPECT_NEAR(flow.lossesKw, r * 1e4 / squared, 1e-6);
}

TEST(AcFlow, TapsShuntsAndChargingMoveTheVoltage) {
    Case site = twoBuses(1, gridAtB + "'loads': []");
    site.lines[0].tapRatio = 1.05;
    EXPECT_NEAR(std::abs(flowFromGrids(site, 0).voltages[1]), 1 / 1.05, 1e-9);
    site.lines[0].tapRatio = 1;
    site.lines[0].chargingKvar = 40;
    site.buses[1].shuntKvar = 30;
    EXPECT_NEAR(std::abs(flowFromGrids(site, 0).voltages[1]),
                1 / std::abs(1.0 + Complex(0.1, 0.05) / 160.0 * Complex(0, 50)), 1e-9);
}

TEST(AcFlow, SaysWhenItCannotConverge) {
    const Case site = twoBuses(1, gridAtB + "'loads': [{'id': 'L', 'bus': 'C', 'power_kw': 900}]");
    const AcFlow flow = flowFromGrids(site, 0);
    EXPECT_FALSE(flow.converged);
    EXPECT_THAT(explainDivergence(site, flow, 0), mentions({"bus C", "step 1"}));
}

TEST(AcSchedule, EachIslandHasItsOwnReference) {
    Case site = twoBuses(
        2, gridAtB + R"('loads': [{'id': 'L', 'bus': 'C', 'power_kw': 30, 'power_factor': 0.9}], 'generators': [
        {'id': 'Big', 'bus': 'C', 'max_kw': 90, 'cost_per_hour': 50, 'max_kvar': 40}, {'id': 'Small', 'bus': 'C', 'max_kw': 40, 'cost_per_kwh': 1, 'cost_per_hour': 1, 'max_kvar': 20}])");
    site.lines[0].availability = Series(Values{1, 0});
    const Result result = solved(site, 1e-4);
    const AcFlow flow = flowOfSchedule(site, result.schedule, 1);
    ASSERT_EQ(flow.references.size(), 2U);
    EXPECT_TRUE(flow.references[0].isGrid());
    EXPECT_EQ(flow.references[1].asset, 1);
    EXPECT_NEAR(result.schedule.generators[1].kvar[1], 30 * std::tan(std::acos(0.9)), 0.01);
}

TEST(AcSchedule, NegativePricesBuyNoFictitiousLosses) {
    Case site = twoBuses(2, gridAtB + "'loads': [{'id': 'L', 'bus': 'C', 'power_kw': 50}]");
    site.grids[0].buyPricePerKwh = -0.5;
    EXPECT_THAT(solved(site, 1e-4).schedule.grids[0].importKw,
                near(Values(2, 50 + flowFromGrids(site, 0).lossesKw), 0.02));
}

TEST(AcSchedule, HoldsApparentPowerLimitsOfLinesAndInverters) {
    Case site = twoBuses(1, gridAtB + R"('loads': [{'id': 'L', 'bus': 'C', 'power_kw': 80, 'power_factor': 0.8}],
        'renewables': [{'id': 'PV', 'bus': 'C', 'max_kw': 30, 'min_kvar': -30, 'max_kvar': 30, 'inverter_kva': 30}])");
    site.lines[0].limitKva = 50;
    const Result result = solved(site, 1e-4);
    EXPECT_NEAR(loadingOf(site, result.schedule, 0)[0], 1, 0.01);
    EXPECT_NEAR(std::hypot(result.schedule.renewables[0].kw[0], result.schedule.renewables[0].kvar[0]), 30, 0.3);
    EXPECT_NEAR(result.accounts.servedKwh, 0.8 * (30 + 50 * result.schedule.buses[1].voltagePu[0]), 0.5);
}

TEST(AcSchedule, ObeysEachExchangePolicy) {
    Case site = twoBuses(
        1, gridAtB + "'loads': [{'id': 'L', 'bus': 'C', 'power_kw': 40, 'power_factor': 0.8}], 'generators': [{'id': "
                     "'G', 'bus': 'C', 'max_kw': 90, 'cost_per_kwh': 1, 'cost_per_hour': 5, 'max_kvar': 50}]");
    for (const auto& [policy, active, reactive] : {std::tuple{ExchangePolicy::Free, true, true},
                                                   {ExchangePolicy::ZeroReactive, true, false},
                                                   {ExchangePolicy::Island, false, false}}) {
        site.settings.exchangePolicy = policy;
        const GridSchedule plan = solved(site, 1e-4).schedule.grids[0];
        EXPECT_EQ(plan.importKw[0] > 1, active);
        EXPECT_EQ(std::abs(plan.kvar[0]) > 1e-3, reactive);
    }
    site.settings.exchangePolicy = ExchangePolicy::PresetActive;
    site.generators[0].maxKvar = 10;
    const GridSchedule plan = solved(site, 1e-4).schedule.grids[0];
    EXPECT_EQ(plan.importKw[0], 0);
    EXPECT_NEAR(plan.kvar[0], 20, 0.5);
}

TEST(AcSchedule, SolvesAMeshedIsland) {
    Case site = sliceCase(example("thesis-fleet-65"), {8, 14});
    site.settings.network = NetworkModel::Ac;
    for (Line& line : site.lines)
        line.rOhm = line.xOhm /= 10;
    EXPECT_GT(solved(site, 1e-3).accounts.lossesKwh, 0.1);
}

TEST(AcSchedule, TheCheckerCatchesFalseLossesVoltagesAndReactivePower) {
    const Result result =
        solved(twoBuses(1, gridAtB + "'loads': [{'id': 'L', 'bus': 'C', 'power_kw': 80, 'power_factor': 0.8}]"), 1e-4);
    const auto rulesBroken = [&](const std::function<void(Case&, Schedule&)>& sabotage) {
        Result copy = result;
        sabotage(copy.inputs, copy.schedule);
        std::vector<Rule> rules;
        for (const Violation& violation : checkSchedule(copy.inputs, copy.schedule))
            rules.push_back(violation.rule);
        return rules;
    };
    using testing::Contains;
    EXPECT_THAT(
        rulesBroken([](Case&, Schedule& plan) { plan.lines[0].lossKw[0] += 0.3, plan.grids[0].importKw[0] += 0.3; }),
        testing::ElementsAre(Rule::Losses));
    EXPECT_THAT(rulesBroken([](Case& site, Schedule&) { site.buses[1].minVoltagePu = 0.93; }), Contains(Rule::Voltage));
    EXPECT_THAT(rulesBroken([](Case&, Schedule& plan) { plan.buses[1].voltagePu[0] += 0.002; }),
                Contains(Rule::FlowLaw));
    EXPECT_THAT(rulesBroken([](Case& site, Schedule&) { site.grids[0].maxKvar = 50; }), Contains(Rule::Reactive));
    EXPECT_THAT(rulesBroken([](Case&, Schedule& plan) { plan.grids[0].kvar[0] = 0; }), Contains(Rule::Reactive));
    EXPECT_THAT(rulesBroken([](Case& site, Schedule&) { site.lines[0].limitKva = 100; }), Contains(Rule::LineLimit));
    EXPECT_THAT(rulesBroken([](Case& site, Schedule&) { site.lines[0].rOhm = 5; }), Contains(Rule::Convergence));
}

TEST(AcSchedule, AnImpossibleVoltageIsExplained) {
    const Result result =
        solve(twoBuses(1, gridAtB + "'loads': [{'id': 'L', 'bus': 'C', 'power_kw': 200, 'sheddable': false}]"), {});
    EXPECT_EQ(result.outcome, Outcome::NotFound);
    EXPECT_THAT(messagesOf(result.issues()), mentions({"Bus C", "voltage"}));
}

TEST(AcSchedule, ADcScheduleCanBeChecked) {
    Case site = twoBuses(1, gridAtB + "'loads': [{'id': 'L', 'bus': 'C', 'power_kw': 200}]");
    site.settings.network = NetworkModel::Dc;
    const Result seen = underAcFlow(solved(site));
    EXPECT_NEAR(seen.accounts.lossesKwh, flowFromGrids(site, 0).lossesKw, 1e-6);
    EXPECT_THAT(messagesOf(seen.checkerIssues), mentions({"Bus C", "outside 0.9 to 1.1"}));
}

TEST(Modes, EachIsBestAtItsOwnMeasureAndOnlyTheEconomicOneBreaksAVoltageLimit) {
    const Study study = finished(ModeStudy(), example("greek-feeder"));
    const StudySummary summary = summarise(study);
    const auto combined = [&](int run) {
        return summary.find("operating_cost", run) + 0.01 * summary.find("emissions_kg", run) +
               0.05 * summary.find("losses_kwh", run);
    };
    for (int run = 0; run < 5; ++run) {
        ASSERT_NE(study.load(run), nullptr) << run;
        EXPECT_LE(summary.find("operating_cost", 1), summary.find("operating_cost", run));
        EXPECT_LE(summary.find("losses_kwh", 2), summary.find("losses_kwh", run));
        EXPECT_LE(summary.find("emissions_kg", 3), summary.find("emissions_kg", run));
        // The economic run may undercut the combined one, but only by breaking a limit.
        EXPECT_TRUE(combined(4) <= combined(run) || run == 1);
    }
    const auto lowestTrueVoltage = [&](const Result& result) {
        double lowest = 1;
        for (int step = 0; step < 24; ++step)
            for (const Complex voltage : flowOfSchedule(result.inputs, result.schedule, step).voltages)
                lowest = std::min(lowest, std::abs(voltage));
        return lowest;
    };
    EXPECT_LT(lowestTrueVoltage(*study.load(1)), 0.945);
    EXPECT_GT(lowestTrueVoltage(*study.load(4)), 0.949);
    EXPECT_NEAR(summary.find("losses_kwh_improvement", 2),
                1 - study.load(2)->accounts.lossesKwh / study.load(0)->accounts.lossesKwh, 1e-9);
}

const std::string matpowerFile = R"(function mpc = tiny
mpc.baseMVA = 10; % a comment; with ] in it
mpc.bus = [ 7 3 0 0 0 0 1 1 0 20 1 1.1 0.9;
%   8 1 9 9 0 0 1 1 0 20 1 1.1 0.9;
    9, 2, 400, 300, 0, 0.1, 1, 1, 0, 0.8/2, 1, 1.1, 0.9 ];
mpc.gen = [7 0 0 9 -9 1.02 100 1 5 0; 9 0 0 0.1 -0.1 1 100 1 0.2 0.05];
mpc.branch = [7 9 4 8 0.001 0.5 0 0 0.98 30 1];
mpc.gencost = [2 0 0 3 0 20 0; 2 15 0 3 10 40 5];
mpc.bus_name = {'a'; 'b'};
[PQ, PV] = idx_bus;
Vbase = mpc.bus(1, BASE_KV) * 1e3;
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (Vbase^2 / (mpc.baseMVA * 1e6));
mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;
)";

TEST(Matpower, ReadsDataAndUnitConversionsAndSaysWhatIsLeftOut) {
    Issues notes;
    const Case site = caseFromMatpower(matpowerFile, "tiny.m", notes);
    ASSERT_EQ(site.buses.size(), 2U);
    EXPECT_THAT((Values{site.lines[0].rOhm, site.lines[0].chargingKvar, site.lines[0].tapRatio, site.buses[1].nominalKv,
                        site.buses[1].shuntKvar}),
                near({4, 10, 0.98, 0.4, 100}));
    EXPECT_THAT((Values{site.loads[0].powerKw.at(0), site.loads[0].powerFactor, site.grids[0].voltagePu,
                        site.grids[0].buyPricePerKwh.at(0)}),
                near({400, 0.8, 1.02, 0.02}));
    EXPECT_NEAR(runningCostPerHour(site.generators[0], 100), 0.1 + 4 + 5, 1e-9);
    EXPECT_THAT(messagesOf(notes), mentions({"bus_name", "phase shifts"}));
}

TEST(Matpower, RefusesCodeThatWouldChangeTheData) {
    Issues notes;
    EXPECT_THAT(errorOf([&] { caseFromMatpower(matpowerFile + "mpc.bus(:, PD) = rand(2, 1);", "tiny.m", notes); }),
                mentions({"tiny.m", "line 14", "not run"}));
    EXPECT_THAT(errorOf([&] { caseFromMatpower("x = 1", "x.m", notes); }), mentions({"mpc.baseMVA"}));
}

TEST(Matpower, ConvertsAndFlowsOnTheCommandLine) {
    const Scratch scratch;
    ASSERT_EQ(runMgs({"convert", scratch.write("tiny.m", matpowerFile), scratch.path("tiny.json")}).status, 0);
    Issues notes;
    const Json flow = runMgs({"flow", scratch.path("tiny.json"), "--json"}).json();
    EXPECT_NEAR(flow["losses_kw"].get<double>(),
                flowFromGrids(caseFromMatpower(matpowerFile, "tiny.m", notes), 0).lossesKw, 1e-9);
    EXPECT_EQ(flow["min_voltage_bus"], "7");
}

const char* const weakCable = "'settings':{'network':'ac'},'buses':[{'id':'B'},{'id':'C','max_voltage_pu':1.1}],"
                              "'lines':[{'id':'T','from':'B','to':'C','r_ohm':0.1,'x_ohm':0.04}],";

TEST(AcScheduling, LossesMayMakeRoomThatTheLosslessModelLacks) {
    Case site = caseOf(
        1,
        weakCable + std::string("'renewables':[{'id':'PV','bus':'C','max_kw':60,'curtailable':false}],"
                                "'grids':[{'id':'N','max_import_kw':9,'max_export_kw':58.5,'buy_price_per_kwh':0.2}]"));
    EXPECT_NEAR(solved(site, 1e-3).schedule.grids[0].exportKw[0], 57.9, 0.1);
    site.grids[0].maxExportKw = 40;
    const Result result = solve(site, {});
    EXPECT_EQ(result.outcome, Outcome::NotFound);
    EXPECT_THAT(messagesOf(result.issues()), mentions({"PV", "cannot prove"}));
}

TEST(AcScheduling, AUnitWhoseLeastOutputOnlyJustFitsStillRuns) {
    const Case site = caseOf(4, R"('settings': {'network': 'ac'}, 'buses': [{'id': 'B'}, {'id': 'C'}, {'id': 'D'}],
        'lines': [{'id': '1', 'from': 'B', 'to': 'C', 'r_ohm': 0.01, 'x_ohm': 0.01}, {'id': '2', 'from': 'B', 'to': 'D', 'r_ohm': 0.15, 'x_ohm': 0.05}],
        'loads': [{'id': 'L', 'bus': 'C', 'power_kw': [3, 50, 10, 25]}, {'id': 'M', 'power_kw': [50, 25, 10, 3], 'power_factor': 0.9}],
        'generators': [{'id': 'G', 'max_kw': 150, 'min_kw': 20, 'cost_per_kwh': 0.3, 'cost_per_hour': 3, 'min_kvar': -40, 'max_kvar': 80}],
        'renewables': [{'id': 'P', 'bus': 'C', 'max_kw': 40, 'availability': [0, 0.3, 1, 0.2]}])");
    EXPECT_NEAR(solved(site, 1e-3).accounts.unservedKwh, 0, 1e-3);
}

TEST(AcScheduling, IsInfeasibleWhereEvenOneNodeIs) {
    EXPECT_EQ(solve(caseOf(1, weakCable + std::string("'loads':[{'id':'L','bus':'C','power_kw':20,'sheddable':false}],"
                                                      "'generators':[{'id':'G','max_kw':10}]")),
                    {})
                  .outcome,
              Outcome::Infeasible);
}

TEST(AcScheduling, ADarkIslandServesNothing) {
    Result result = solved(
        caseOf(1, weakCable + std::string("'loads':[{'id':'L','power_kw':5}],'renewables':[{'id':'PV','max_kw':9}]")),
        1e-3);
    result.schedule.buses[0].voltagePu[0] = result.schedule.buses[1].voltagePu[0] = 0;
    verify(result);
    EXPECT_THAT(messagesOf(result.checkerIssues), mentions({"PV", "dark island"}));
}

TEST(AcScheduling, WarnsOfWhatItWillNotUse) {
    EXPECT_THAT(
        messagesOf(validate(caseOf(1, weakCable + std::string("'generators':[{'id':'Set','max_kw':10}],"
                                                              "'renewables':[{'id':'PV','max_kw':9,'max_kvar':3}]")))),
        mentions({"Set: no reactive range"}));
    EXPECT_THAT(
        messagesOf(validate(caseOf(
            1, weakCable +
                   std::string("'grids':[{'id':'N','max_import_kw':9,'buy_price_per_kwh':1},"
                               "{'id':'O','bus':'C','max_import_kw':9,'buy_price_per_kwh':1,'voltage_pu':1.03}]")))),
        mentions({"O, voltage_pu", "ignored"}));
}

} // namespace
} // namespace mgs
