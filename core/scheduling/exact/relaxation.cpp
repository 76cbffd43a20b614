#include "core/scheduling/exact/relaxation.h"

#include "core/model/tariff_calendar.h"
#include "core/scheduling/heuristics/trial_dispatch.h"

namespace mgs {

namespace {

Instance withoutLosses(Instance relaxed) {
    if (relaxed.settings.network == NetworkModel::Ac) {
        relaxed.settings.network = NetworkModel::Copperplate;
        relaxed.settings.spillCostPerKwh = 0;
    }
    return relaxed;
}

} // namespace

Plan relaxWhole(const Case& site, Solver& solver, const Budget& budget) {
    Plan plan = Optimiser(withoutLosses(Instance(site)), solver, budget, UnitForm::Transitions)
                    .relax(blendedGoal(Instance(site)), hasTariff(site));
    if (isRanked(site))
        plan.bound = -infinity;
    return plan;
}

double emissionsBound(const Case& site, const Schedule& schedule, Solver& solver, const Budget& budget) {
    const Goal goal{.cost = 0, .emissions = 1, .maxUnservedKwh = priceSchedule(site, schedule).unservedKwh + 1e-6};
    return Optimiser(withoutLosses(Instance(site)), solver, budget, UnitForm::Transitions).relax(goal).bound;
}

bool isInfeasibleWithoutNetwork(const Instance& site, Solver& solver, const Budget& budget) {
    const Budget brief{1, 10, budget.shouldStop};
    return Optimiser(withoutLosses(site), solver, brief).optimise({.cost = 0}, nullptr).ending == Ending::Infeasible;
}

} // namespace mgs
