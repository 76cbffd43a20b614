#include "core/scheduling/exact/exact_stages.h"

#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/explain/diagnosis.h"
#include "core/scheduling/horizons.h"

namespace mgs {
namespace {

/// The size of the MILP × the nodes that a limited search is given.
constexpr double limitedMilpEffort = 4e5;
/// A dispatch may come out dearer than the schedule whose units it keeps by this share, through rounding alone.
constexpr double dispatchRounding = 1e-6;

/// The programme meets a renewable share at prices that differ along the horizon, and its prices know nothing of lines.
/// One dispatch of the whole horizon for the same units gives the true marginal prices.
void dispatchForTruePrices(Search& search, Plan& plan) {
    Plan found = Optimiser(search.site, search.solver, search.fewNodes).dispatch(plan.schedule, {}, Fix::Commitment);
    if (!found.valid || found.value > plan.value + dispatchRounding * std::abs(plan.value))
        return;
    found.bound = plan.bound;
    found.ending = found.gap() <= search.budget.gap ? Ending::Solved : plan.ending;
    plan = std::move(found);
}

void settleWith(Search& search, Plan plan, Engine engine) {
    search.incumbent.value = plan.value;
    search.bound = plan.bound;
    search.isSettled = true;
    adoptPlan(search.result, std::move(plan), engine);
}

} // namespace

void runProgramme(Search& search) {
    Result& result = search.result;
    const Budget& budget = search.budget;
    ProgrammePlan& plan = search.byProgramme;
    plan = planByProgramme(search.site, budget, [&](double fraction) {
        if (search.options.onProgress)
            search.options.onProgress(progressAt(fraction, budget));
    });
    search.limitedLines = plan.limitedLines;
    if (plan.valid && plan.pricedInWindows && !budget.isSpent()) {
        search.offer(plan, Engine::Programme);
        search.raiseBound(plan.bound);
        dispatchForTruePrices(search, plan);
    }
    result.whyNotProgramme = plan.shortcoming;
    if (plan.valid && plan.ending == Ending::Solved)
        return settleWith(search, std::move(plan), Engine::Programme);

    result.engine = plan.shortcoming.empty() ? Engine::Programme : Engine::Guided;
    search.raiseBound(plan.bound);
    if (plan.valid) {
        search.offer(plan, Engine::Programme);
    } else if (plan.deadEnd && isLong(search.site)) {
        result.outcome = Outcome::Infeasible;
        for (const Issue& cause : diagnoseLong(search.site, plan.deadEnd, search.solver, budget))
            result.solverIssues.push_back(cause);
        search.isSettled = true;
    }
}

void solveWholeHorizon(Search& search) {
    Budget watched = search.budget;
    if (search.options.onProgress)
        watched.onProgress = [&](double best, double bound) { search.options.onProgress({best, bound}); };
    search.reportProgress();
    const Schedule& start = search.incumbent.valid ? search.incumbent.schedule : search.byProgramme.schedule;
    Plan plan = start.steps > 0 ? Optimiser(search.site, search.solver, watched).optimise(&start)
                                : planHorizon(search.site, search.solver, watched);
    plan.bound = std::max(plan.bound, search.bound);

    Result& result = search.result;
    // The time that a heuristic's yardstick took is not the heuristic's.
    result.seconds = -plan.boundSeconds;
    result.engine = search.site.solver.method == Method::Milp ? Engine::Milp : Engine::Heuristic;
    if (search.incumbent.valid) {
        search.offer(plan, result.engine);
        search.incumbent.ending = plan.valid ? plan.ending : Ending::Stopped;
        search.incumbent.bound = plan.ending == Ending::Infeasible ? search.bound : plan.bound;
        return settleWith(search, std::move(search.incumbent), search.engine);
    }
    if (plan.valid)
        return settleWith(search, std::move(plan), result.engine);
    if (plan.ending != Ending::Infeasible && !isRanked(search.site) && !uses(search.features, Feature::AcNetwork))
        search.bound = plan.bound;
    explainFailure(result, search.site, plan, search.solver, search.budget);
    search.isSettled = true;
}

void searchWholeMilp(Search& search, const Budget& effort) {
    const bool ranked = isRanked(search.site);
    Budget watched = effort;
    watched.onProgress = [&](double best, double bound) {
        if (search.options.onProgress && !ranked)
            search.options.onProgress({best, bound});
    };
    const Schedule* start = search.incumbent.valid ? &search.incumbent.schedule : nullptr;
    Plan plan = Optimiser(search.site, search.solver, watched).optimise(start);

    // That a limited search found nothing explains nothing.
    const bool explainsFailure = plan.ending == Ending::Infeasible || !plan.failure.empty() || !effort.mostNodes;
    if (!plan.valid && explainsFailure)
        search.relaxation = plan;
    // A ranked objective has a bound only once all its ranks are solved. The AC model's own bound replaces the
    // relaxation's, which was for another model.
    if (!ranked || (plan.valid && plan.ending == Ending::Solved))
        search.bound = uses(search.features, Feature::AcNetwork) ? plan.bound : std::max(search.bound, plan.bound);
    search.offer(std::move(plan), Engine::Milp);
}

void searchWithLimitedEffort(Search& search) {
    searchWholeMilp(search, search.withNodes(static_cast<int>(limitedMilpEffort / search.size.milpSize())));
}

} // namespace mgs
