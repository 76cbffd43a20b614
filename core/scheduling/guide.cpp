#include "core/scheduling/guide.h"

#include "core/scheduling/heuristics/trial_dispatch.h"

namespace mgs {

namespace {

Instance withoutLosses(const Case& site) {
    Instance relaxed(site);
    if (site.settings.network == NetworkModel::Ac) {
        relaxed.settings.network = NetworkModel::Copperplate;
        relaxed.settings.spillCostPerKwh = 0;
    }
    return relaxed;
}

} // namespace

Plan relaxWhole(const Case& site, Solver& solver, const Budget& budget) {

    Plan plan =
        Optimiser(withoutLosses(site), solver, budget, UnitForm::Transitions).relax(blendedGoal(Instance(site)));
    if (isRanked(site))
        plan.bound = -infinity;
    return plan;
}

double emissionsBound(const Case& site, const Schedule& schedule, Solver& solver, const Budget& budget) {

    const Goal goal{.cost = 0, .emissions = 1, .maxUnservedKwh = priceSchedule(site, schedule).unservedKwh + 1e-6};
    return Optimiser(withoutLosses(site), solver, budget, UnitForm::Transitions).relax(goal).bound;
}

} // namespace mgs
