#include "core/base/text.h"
#include "core/scheduling/exact/exact_stages.h"
#include "core/scheduling/horizons.h"
#include "core/scheduling/long/long_stages.h"
#include "core/scheduling/long/rolling.h"

namespace mgs {
namespace {

/// The relaxation with the best whole statuses that are at hand, which steer the windows better than fractions do.
Plan relaxationWithWholeUnits(const Search& search) {
    Plan steering = search.relaxation;
    const bool hasStatuses = search.incumbent.valid || search.chosen.programmeHelps;
    if (!search.hasRelaxedSchedule() || search.size.generators == 0 || !hasStatuses)
        return steering;
    const Schedule statuses =
        search.incumbent.valid ? search.incumbent.schedule : commitmentFollowing(search, search.relaxation.schedule);
    for (int unit = 0; unit < unitCountOf(statuses); ++unit)
        statusOfUnit(steering.schedule, unit) = statusOfUnit(statuses, unit);
    return steering;
}

/// Offers the windows' schedule, and then one dispatch of the whole horizon for its units.
void offerStitched(Search& search, Rolled& rolled) {
    settleMissedCharging(search.site, rolled.schedule);
    Plan plan = search.dispatcher().judge(std::move(rolled.schedule), {});
    const Schedule stitched = plan.schedule;
    plan.pricedInWindows = true;
    search.offer(std::move(plan), Engine::Windows);
    if (!uses(search.features, Feature::AcNetwork))
        search.offerCommitment(stitched, Engine::Windows);
    search.result.windows = search.incumbent.valid && search.engine == Engine::Windows ? rolled.windows : 1;
}

void settleWithFinishedWindows(Search& search, Rolled& rolled, const Instance& stuckAt) {
    // That one window is infeasible says nothing of the case.
    if (rolled.failure.ending == Ending::Infeasible)
        rolled.failure.ending = Ending::Stopped;
    if (!search.budget.isSpent() || rolled.windows == 0)
        explainFailure(search.result, stuckAt, rolled.failure, search.solver, search.budget);
    search.result.engine = Engine::Windows;
    search.result.windows = rolled.windows;
    keepFinishedSteps(search.result, std::move(rolled.schedule));
    search.isSettled = true;
}

} // namespace

void rollWindows(Search& search) {
    // Windows that were asked for are solved to the gap. But which hours a short tank should serve is a knapsack,
    // whose proof may never end.
    const bool solvesToGap =
        (search.chosen.mustRoll && !hasTankInUse(search.site)) || uses(search.features, Feature::AcNetwork);
    Rolled rolled = roll(search.site, relaxationWithWholeUnits(search), search.options,
                         solvesToGap ? search.budget : search.fewNodes);
    if (!rolled.stuckAt)
        offerStitched(search, rolled);
    if (search.incumbent.valid)
        return;

    const bool wasInterrupted = search.budget.isSpent() || !rolled.failure.failure.empty();
    if (rolled.stuckAt && (wasInterrupted || search.site.solver.method != Method::Milp))
        return settleWithFinishedWindows(search, rolled, *rolled.stuckAt);

    // What one window leaves may be wrong for a later one, so only the whole horizon can say that nothing fits.
    search.result.solverIssues.push_back(
        {Severity::Note, phrase("Windows found no schedule, so the whole horizon was solved as one problem."), "solver",
         "", "horizon"});
    searchWholeMilp(search, search.budget);
}

} // namespace mgs
