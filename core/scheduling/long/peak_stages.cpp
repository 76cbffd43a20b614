// Commitments for units that shave a demand charge. The relaxation shaves many low peaks with a part of a unit, at a
// part of its fixed cost. A whole unit pays only on the highest peaks, if at all.

#include "core/model/quantities.h"
#include "core/scheduling/heuristics/durations.h"
#include "core/scheduling/long/long_stages.h"
#include "core/scheduling/long/peak_search.h"

namespace mgs {
namespace {

/// Each is a share of a unit's highest output in a month of the relaxation. The unit runs where it was above that.
constexpr std::array shavingDepths{1.0, 0.75, 0.5, 0.25};
constexpr double leastShavingKw = 1e-6;

bool hasNoGridIn(const Case& site, int step) {
    return std::none_of(site.grids.begin(), site.grids.end(),
                        [&](const Grid& connection) { return isConnected(site, connection, step); });
}

/// Makes each unit's status keep its times on and off.
void keepUnitTimes(const Case& site, Schedule& statuses) {
    for (int index = 0; index < countOf(site.generators); ++index) {
        Values& status = statuses.generators[index].on;
        status = wholeStatus(site.generators[index], site.time, status, 0.5);
    }
}

/// With no grid, a unit runs wherever the relaxation uses it.
Schedule onAtPeaks(const Search& search, double depth, const std::vector<Span>& months) {
    Schedule statuses = search.relaxation.schedule;
    for (GeneratorSchedule& plan : statuses.generators)
        for (const Span month : months) {
            const double mostKw = *std::max_element(plan.kw.begin() + month.begin, plan.kw.begin() + month.end);
            for (int step = month.begin; step < month.end; ++step) {
                const double thresholdKw = hasNoGridIn(search.site, step) ? 0 : depth * mostKw;
                plan.on[step] = plan.kw[step] > leastShavingKw + thresholdKw ? 1 : 0;
            }
        }
    keepUnitTimes(search.site, statuses);
    return statuses;
}

void copyStatuses(const Schedule& from, Span span, Schedule& to) {
    for (size_t index = 0; index < to.generators.size(); ++index)
        std::copy_n(from.generators[index].on.begin() + span.begin, span.size(),
                    to.generators[index].on.begin() + span.begin);
}

} // namespace

/// Dispatches the whole horizon at each depth, and then gives each month the depth at which it cost least.
void commitAtHighestPeaks(Search& search) {
    const std::vector<Span> months = search.site.calendar().months();
    Values leastCost(months.size(), infinity);
    Schedule bestOfEachMonth = search.relaxation.schedule;
    for (const double depth : shavingDepths) {
        if (search.isDone())
            return;
        Plan plan = search.dispatcher().dispatch(onAtPeaks(search, depth, months), {}, Fix::Commitment);
        if (!plan.valid)
            continue;
        const Values costs = priceSchedule(search.site, plan.schedule).costByStep;
        for (size_t at = 0; at < months.size(); ++at) {
            const double cost = std::accumulate(costs.begin() + months[at].begin, costs.begin() + months[at].end, 0.0);
            if (cost < leastCost[at]) {
                leastCost[at] = cost;
                copyStatuses(plan.schedule, months[at], bestOfEachMonth);
            }
        }
        search.offer(std::move(plan), Engine::Guided);
    }
    keepUnitTimes(search.site, bestOfEachMonth);
    if (!search.isDone())
        search.offerCommitment(bestOfEachMonth, Engine::Guided);
}

void commitUnderBestPeaks(Search& search) {
    search.offerCommitment(searchPeaks(search.site, search.incumbent.schedule, search.relaxation.prices, search.budget),
                           Engine::Guided);
}

} // namespace mgs
