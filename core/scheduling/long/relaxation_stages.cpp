#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/heuristics/durations.h"
#include "core/scheduling/horizons.h"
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

Case withLeanUnits(Case site) {
    for (Generator& unit : site.generators) {
        Commitment& commitment = unit.commitment;
        commitment.minUpHours = 0;
        commitment.minDownHours = 0;
        commitment.maxUpHours.reset();
        const double leastStartCost = startCostAfter(commitment, site.time.stepHours());
        commitment.hotStartCost.reset();
        commitment.coldExtraCost.reset();
        commitment.coolingHours.reset();
        commitment.startCosts.clear();
        if (site.generators.size() == 1)
            commitment.startCosts = {{0, leastStartCost}};
        else
            commitment.stopCost = 0;
    }
    return site;
}

void relaxHorizon(Search& search) {
    const double share = search.site.generators.empty() ? relaxationShareWithoutUnits : relaxationShareWithUnits;
    search.reportProgress();
    const bool isLean = contains(search.chosen.stages, Stage::PricedCommitment) && !isSmall(search.size);
    search.relaxation = relaxWhole(isLean ? withLeanUnits(search.site) : Case(search.site), search.solver,
                                   search.budget.part(share * search.budget.secondsLeft()));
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
    Plan rounded = search.dispatcher().judge(roundedRelaxation(search), {});
    if (rounded.valid && relativeGap(rounded.value, search.relaxation.bound) <= roundingGap)
        search.offer(std::move(rounded), Engine::Milp);
}

Schedule roundedRelaxation(const Search& search) {
    Schedule rounded = search.relaxation.schedule;
    for (int index = 0; index < countOf(search.site.generators); ++index) {
        Values& status = rounded.generators[index].on;
        status = wholeStatus(search.site.generators[index], search.site.time, status, leastUsedStatus);
    }
    return rounded;
}

} // namespace mgs
