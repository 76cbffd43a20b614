#include "core/scheduling/heuristics/heuristics.h"

#include "core/scheduling/thresholds.h"
#include "core/verification/checker.h"

namespace mgs {
namespace {

/// The rest of the time is kept for the dispatch and the bound.
constexpr double commitmentShareOfTime = 0.8;
/// A search that was cancelled still gets this long to dispatch its best commitment.
constexpr double lastDispatchSeconds = 0.4;
/// The bound is only a yardstick, so the MILP is not given long for it.
constexpr double mostBoundSeconds = 5;

Statuses commitByHeuristic(const Instance& site, Solver& solver, const Budget& budget) {
    if (site.solver.method == Method::Priority)
        return priorityList(site);
    Budget searching = budget.part(commitmentShareOfTime * budget.secondsLeft());
    searching.onProgress = budget.onProgress;
    if (site.solver.method == Method::Ssa)
        return smartScheduling(site, solver, searching);
    return geneticSearch(site, solver, searching);
}

/// The pins take the place of the case's own, so the schedule is checked against the case too.
Plan dispatchStatuses(const Instance& site, const Statuses& statuses, Solver& solver, const Budget& budget) {
    const Instance pinned = withStatuses(site, statuses);
    const Budget dispatching =
        budget.isSpent() ? Budget{.gap = budget.gap, .seconds = lastDispatchSeconds} : budget.part(infinity);
    Plan plan = Optimiser(pinned, solver, dispatching, UnitForm::Transitions).optimise();
    plan.valid = plan.valid && passes(checkSchedule(site, plan.schedule));
    if (!plan.valid)
        plan.schedule = {};
    return plan;
}

/// That a heuristic found nothing does not make the case infeasible. Only the exact method can say so.
Ending endingOfHeuristic(const Plan& plan, const Plan& exact, double gap) {
    if (plan.ending == Ending::Crashed)
        return Ending::Crashed;
    if (!plan.valid && exact.ending == Ending::Infeasible)
        return Ending::Infeasible;
    return plan.gap() <= gap ? Ending::Solved : Ending::Stopped;
}

} // namespace

std::vector<Pin> pinsOf(const Values& status) {
    std::vector<Pin> pins;
    for (int step = 1; step <= countOf(status); ++step) {
        const bool on = status[step - 1] > thresholds::statusOn;
        if (pins.empty() || pins.back().on != on)
            pins.push_back({step, step, on});
        pins.back().toStep = step;
    }
    return pins;
}

Instance withStatuses(Instance site, const Statuses& statuses) {
    for (int index = 0; index < countOf(statuses); ++index)
        commitmentOfUnit(site, index).pins = pinsOf(statuses[index]);
    return site;
}

Plan planHorizon(const Instance& site, Solver& solver, const Budget& budget) {
    if (site.solver.method == Method::Milp)
        return Optimiser(site, solver, budget).optimise();

    const Statuses statuses = commitByHeuristic(site, solver, budget);
    Plan plan = dispatchStatuses(site, statuses, solver, budget);

    const Budget bounding = budget.part(mostBoundSeconds);
    const Plan exact = Optimiser(site, solver, bounding).optimise();
    plan.boundSeconds = bounding.clock.seconds();
    plan.bound = std::min(exact.bound, plan.value);
    plan.ending = endingOfHeuristic(plan, exact, budget.gap);
    return plan;
}

} // namespace mgs
