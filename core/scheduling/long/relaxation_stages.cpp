#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/heuristics/durations.h"
#include "core/scheduling/horizons.h"
#include "core/scheduling/long/lean_units.h"
#include "core/scheduling/long/long_stages.h"

namespace mgs {
namespace {

/// Of the time that is left. With no units to commit, the relaxation is nearly all of the work.
constexpr double relaxationShareWithUnits = 0.5;
constexpr double relaxationShareWithoutUnits = 0.9;
/// A fractional status above this means that the relaxation uses the unit.
constexpr double leastUsedStatus = 1e-6;
/// A rounded schedule within this gap of the relaxation is the relaxation's own.
constexpr double roundingGap = 1e-7;

} // namespace

void relaxHorizon(Search& search) {
    const double share = search.size.generators == 0 ? relaxationShareWithoutUnits : relaxationShareWithUnits;
    search.reportProgress();
    const bool isLean = contains(search.chosen.stages, Stage::PricedCommitment) && !isSmall(search.size);
    const Budget budget = search.budget.part(share * search.budget.secondsLeft());
    search.relaxation = isLean ? relaxWithLeanUnits(search.site, search.solver, budget)
                               : relaxWhole(search.site, search.solver, budget);
    search.prices = search.relaxation.prices;
    search.limitedLines.merge(linesAtTheirLimits(search.site, search.relaxation.schedule));
    search.raiseBound(search.relaxation.bound);
    if (search.relaxation.ending == Ending::Infeasible) {
        explainFailure(search.result, search.site, search.relaxation, search.solver, search.budget);
        search.isSettled = true;
        return;
    }

    // Where the relaxation is already whole, it is the answer.
    const bool mayBeAnswer = !search.chosen.mustRoll && !uses(search.features, Feature::AcNetwork) &&
                             !isRanked(search.site) && search.hasRelaxedSchedule() && !search.isDone();
    if (!mayBeAnswer)
        return;
    Schedule onWhereUsed = search.relaxation.schedule;
    for (int unit = 0; unit < unitCountOf(onWhereUsed); ++unit)
        for (double& on : statusOfUnit(onWhereUsed, unit))
            on = on > leastUsedStatus ? 1 : 0;
    Plan rounded = search.dispatcher().judge(std::move(onWhereUsed), {});
    if (rounded.valid && relativeGap(rounded.value, search.relaxation.bound) <= roundingGap)
        search.offer(std::move(rounded), Engine::Milp);
}

Schedule roundedRelaxation(const Search& search) {
    Schedule rounded = search.relaxation.schedule;
    const std::vector<Generator> units = unitsOf(search.site);
    for (int index = 0; index < countOf(units); ++index) {
        Values& status = statusOfUnit(rounded, index);
        status = wholeStatus(units[index], search.site.time, status, leastUsedStatus);
    }
    return rounded;
}

} // namespace mgs
