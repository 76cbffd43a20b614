#include "core/exchange/case_json.h"
#include "core/milp/process_solver.h"
#include "core/model/validation.h"
#include "core/scheduling/exact/optimiser.h"
#include "tests/support/random_cases.h"
#include "tests/support/support.h"

#include <random>

namespace mgs {
namespace {

Case randomCase(unsigned seed) {
    Dice dice(seed);
    const int units = dice.pick(1, 2);
    Case site = caseOf(units == 1 ? 7 : 4, "'loads': [{'id': 'L', 'power_kw': 1, 'shed_cost_per_kwh': 1}]");
    site.time.stepMinutes = 30 * dice.pick(1, 3);
    site.loads[0].powerKw = dice.series(site.time.steps, {0, 8, 25, 40, 70});
    for (int number = 0; number < units; ++number)
        site.generators.push_back(randomUnit(dice, number, site.time));
    if (dice.oneIn(3))
        site.storage = caseOf(1, "'storage': [{'id': 'S', 'capacity_kwh': 30, 'max_charge_kw': 15, 'max_discharge_kw': "
                                 "15, 'charge_efficiency': 0.8}]")
                           .storage;
    site.settings.spillCostPerKwh = dice.maybe(2, 0, 1);
    site.reserve.shareOfLoad = dice.oneIn(3) ? 0.2 : 0;
    site.reserve.shortfallCostPerKwh = 0.5;
    return site;
}

/// Dispatches every commitment there is. Only the checker says which of them obey the rules on status.
double exhaustiveOptimum(const Case& site, Solver& solver, const Budget& budget) {
    const int steps = site.time.steps;
    double best = infinity;
    for (unsigned bits = 0; bits < 1U << (steps * site.generators.size()); ++bits) {
        Schedule commitment = blankSchedule(site);
        for (int bit = 0; bit < steps * countOf(site.generators); ++bit)
            commitment.generators[bit / steps].on[bit % steps] = bits >> bit & 1U;
        best =
            std::min(best, Optimiser(Instance(site), solver, budget).dispatch(commitment, {}, Fix::Commitment).value);
    }
    return best;
}

class TinyRandomCase : public testing::TestWithParam<unsigned> {};

TEST_P(TinyRandomCase, BothFormsMatchExhaustiveSearch) {
    const Case site = randomCase(GetParam());
    ASSERT_FALSE(hasErrors(validate(site))) << messagesOf(validate(site));
    ProcessSolver solver;
    const Budget budget{1e-7};
    const double optimum = exhaustiveOptimum(site, solver, budget);
    for (const UnitForm form : {UnitForm::Transitions, UnitForm::Runs}) {
        const Plan plan = Optimiser(Instance(site), solver, budget, form).optimise();
        ASSERT_EQ(plan.ending, std::isfinite(optimum) ? Ending::Solved : Ending::Infeasible) << caseToJson(site);
        if (!std::isfinite(optimum))
            continue;
        EXPECT_NEAR(plan.value, optimum, 1e-4) << caseToJson(site);
    }
}

INSTANTIATE_TEST_SUITE_P(Seeds, TinyRandomCase, testing::Range(1U, 61U));

} // namespace
} // namespace mgs
