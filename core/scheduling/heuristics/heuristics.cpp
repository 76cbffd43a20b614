#include "core/scheduling/heuristics/heuristics.h"

#include "core/verification/checker.h"

namespace mgs {
namespace {

/// The bound is only a yardstick, so the MILP is not given long for it.
constexpr double mostBoundSeconds = 5;

} // namespace

std::vector<Pin> pinsOf(const Values& status) {
    std::vector<Pin> pins;
    for (int step = 1; step <= countOf(status); ++step) {
        const bool on = status[step - 1] > 0.5;
        if (pins.empty() || pins.back().on != on)
            pins.push_back({step, step, on});
        pins.back().toStep = step;
    }
    return pins;
}

Instance withStatuses(Instance site, const Statuses& statuses) {
    for (int index = 0; index < countOf(statuses); ++index)
        site.generators[index].commitment.pins = pinsOf(statuses[index]);
    return site;
}

Plan planHorizon(const Instance& site, Solver& solver, const Budget& budget) {
    const Method method = site.solver.method;
    if (method == Method::Milp)
        return Optimiser(site, solver, budget).optimise();

    Budget search = budget.part(0.8 * budget.secondsLeft());
    search.onProgress = budget.onProgress;
    const Instance pinned = withStatuses(site, method == Method::Priority ? priorityList(site)
                                               : method == Method::Ssa    ? smartScheduling(site, solver, search)
                                                                          : geneticSearch(site, solver, search));
    // A search that was cancelled still gets a moment to dispatch its best commitment.
    const Budget dispatching = budget.isSpent() ? Budget{budget.gap, 0.4} : budget.part(infinity);
    Plan plan = Optimiser(pinned, solver, dispatching, UnitForm::Transitions).optimise();
    plan.valid = plan.valid && passes(checkSchedule(site, plan.schedule));

    const Budget bounding = budget.part(mostBoundSeconds);
    const Plan exact = Optimiser(site, solver, bounding).optimise();
    plan.boundSeconds = bounding.clock.seconds();
    plan.bound = std::min(exact.bound, plan.value);
    if (!plan.valid)
        plan.schedule = {};
    if (plan.ending == Ending::Crashed)
        return plan;
    // That a heuristic found nothing does not make the case infeasible.
    plan.ending = !plan.valid && exact.ending == Ending::Infeasible ? Ending::Infeasible
                  : plan.gap() <= budget.gap                        ? Ending::Solved
                                                                    : Ending::Stopped;
    return plan;
}

} // namespace mgs
