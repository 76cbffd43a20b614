#include "core/scheduling/long/tariff_stages.h"

#include "core/programme/programme.h"
#include "core/programme/schedule_of.h"

namespace mgs {
namespace {

constexpr int mostRedirections = 3;
/// A dispatch is worth its time if the programme's schedule saves this share of the gap that was asked for.
constexpr double worthwhileRedirection = 0.2;

/// The programme's best schedule at the incumbent's prices, with imports held to its peaks. It has no steps if there is
/// none.
Schedule scheduleUnderIncumbentsPeaks(const Search& search) {
    const Plan& incumbent = search.incumbent;
    const ShadowPrices& prices = incumbent.prices.bills.empty() ? search.relaxation.prices : incumbent.prices;
    const Plant plant =
        plantOf(search.site, search.budget.gap,
                {.prices = &prices, .followed = &incumbent.schedule, .limitedLines = search.limitedLines});
    const ProgrammeAnswer answer = runProgramme(plant, {.gap = search.budget.gap / 4,
                                                        .proceed = [&](double) { return !search.budget.isSpent(); },
                                                        .want = ProgrammeJob::Want::Commitment});
    return answer.moves.empty() ? Schedule()
                                : unpricedScheduleOf(search.site, plant, answer.moves, &incumbent.schedule);
}

/// Where exports earn more than imports cost, the relaxation does both at once, and its directions of flow are poor.
/// The programme chooses them exactly for given peaks, and a dispatch then chooses the peaks for those directions.
void redirectFlows(Search& search) {
    for (int round = 0; round < mostRedirections && search.incumbent.valid && !search.isDone(); ++round) {
        Schedule redirected = scheduleUnderIncumbentsPeaks(search);
        if (redirected.steps == 0)
            return;
        const double saving = search.incumbent.value - priceSchedule(search.site, redirected).netCost();
        if (saving < worthwhileRedirection * search.budget.gap * std::abs(search.incumbent.value))
            return;
        search.offer(search.dispatcher().dispatch(std::move(redirected), {}, Fix::Everything), Engine::Guided);
    }
}

} // namespace

void dispatchInRelaxedTiers(Search& search) {
    const Schedule& relaxed = search.relaxation.schedule;
    search.offer(search.dispatcher().judge(relaxed, {}), Engine::Milp);
    if (!search.isDone())
        search.offer(search.dispatcher().dispatch(relaxed, {}, Fix::Everything), Engine::Milp);
    if (search.chosen.programmeHelps && !uses(search.features, Feature::UnlikeStores))
        redirectFlows(search);
}

} // namespace mgs
