#include "core/exchange/case_json.h"
#include "core/milp/process_solver.h"
#include "core/model/validation.h"
#include "core/scheduling/exact/optimiser.h"
#include "tests/support/random_cases.h"

namespace mgs {
namespace {

/// Two slow units beside a store. Most of them idle for free; the others miss that by one field.
Case slowUnitsCase(unsigned seed) {
    Dice dice(seed);
    Case site = caseOf(dice.pick(5, 9), R"('loads': [{'id': 'L', 'power_kw': 0, 'shed_cost_per_kwh': 2}],
        'storage': [{'id': 'S', 'capacity_kwh': 20, 'max_charge_kw': 8, 'max_discharge_kw': 8, 'charge_efficiency': 0.9}])");
    site.loads[0].powerKw = dice.series(site.time.steps, {0, 9, 31, 58, 90});
    site.settings.spillCostPerKwh = dice.maybe(2, 0, 1);
    for (int number = 1; number <= 2; ++number) {
        Generator& unit = site.generators.emplace_back(randomUnit(dice, number, site.time));
        unit.costCurve.clear();
        unit.costPerKw2h = 0;
        unit.costPerKwh = 0.1 * number;
        unit.minKw = dice.oneIn(10) ? 3 : 0;
        unit.costPerHour = dice.oneIn(10) ? 2 : 0;
        Commitment& commitment = unit.commitment;
        commitment.maxUpHours = dice.oneIn(4) ? OptionalNumber() : dice.pick(3, 5);
        commitment.rampUpKwPerHour = dice.pick(6, 25);
        commitment.rampDownKwPerHour = dice.pick(6, 25);
        commitment.startLimitKw = dice.maybe(4, 4, 25);
        commitment.stopLimitKw = dice.maybe(4, 4, 25);
    }
    return site;
}

TEST(UnitRuns, ReachTheOptimumOfTheFormWithABinaryForEachStep) {
    ProcessSolver solver;
    const Budget budget{1e-7};
    int compared = 0;
    for (int seed = 0; seed < seedCount(50); ++seed) {
        const Instance site(slowUnitsCase(seed));
        if (hasErrors(validate(site)))
            continue;
        SCOPED_TRACE(caseToJson(site));
        const Plan bySteps = Optimiser(site, solver, budget, UnitForm::Transitions).optimise();
        const Plan byRuns = Optimiser(site, solver, budget, UnitForm::Runs).optimise();
        ASSERT_EQ(byRuns.ending, bySteps.ending);
        if (!bySteps.valid)
            continue;
        EXPECT_NEAR(byRuns.value, bySteps.value, 1e-4);
        ++compared;
    }
    EXPECT_GE(compared, 25);
}

int runsOfFirstUnit(const Case& site, const Schedule* guide = nullptr) {
    const Instance whole(site);
    const Refinements refinements = initialRefinements(whole, 1e-3);
    const Model model(whole, refinements, {{}, guide, Fix::Nothing, {}, UnitForm::Runs});
    return countOf(model.problem.matrix().integers);
}

TEST(UnitRuns, ThoseThatCouldBeLongerForFreeAreLeftOutUnlessTheGuideHasThem) {
    Case site = caseOf(4, R"('loads': [{'id': 'L', 'power_kw': 5}], 'generators': [{'id': 'G', 'max_kw': 50,
        'min_down_hours': 3, 'ramp_up_kw_per_hour': 10, 'ramp_down_kw_per_hour': 10}])");
    EXPECT_EQ(runsOfFirstUnit(site), 1);

    Schedule guide = blankSchedule(site);
    guide.generators[0].on = {0, 1, 1, 0};
    EXPECT_EQ(runsOfFirstUnit(site, &guide), 2);

    site.generators[0].costPerHour = 1;
    EXPECT_EQ(runsOfFirstUnit(site), 10);
}

} // namespace
} // namespace mgs
