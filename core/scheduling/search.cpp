#include "core/scheduling/search.h"

#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/first_schedule.h"
#include "core/scheduling/thresholds.h"

#include <atomic>

namespace mgs {
namespace {

/// A schedule this near its bound is not worth minutes of windows.
constexpr double closeGap = 0.01;
constexpr int nodesForADispatch = 50;
/// A later schedule replaces one that is no more than this share better, since later stages give truer prices.
constexpr double sameValueShare = 1e-9;
/// A pass with less than this to go will soon have a schedule of its own to show.
constexpr double secondsWorthFirstSchedule = 1.5;

} // namespace

Solution WatchedSolver::solve(const Problem& problem, const SolverJob& job) {
    Solution solution = process_.solve(problem, job);
    noteFailure(solution.failure);
    return solution;
}

void WatchedSolver::noteFailure(const std::string& failure) {
    if (failure_.empty())
        failure_ = failure;
}

Search::Search(Result& open, const SolveOptions& solveOptions, const Budget& whole)
    : result(open), site(open.inputs), features(featuresOf(site)), size(sizeOf(site, features)),
      chosen(route(features, size, site.solver)), options(withBestSoFar(solveOptions)), budget(whole),
      fewNodes(withNodes(nodesForADispatch)) {}

/// A stage knows only its own progress. Whoever watches is told of the best of the whole search.
SolveOptions Search::withBestSoFar(SolveOptions given) {
    if (!given.onProgress)
        return given;
    const auto isSlow = std::make_shared<std::atomic<bool>>(false);
    given.onProgress = [this, isSlow, tell = given.onProgress](Progress progress) {
        progress.best = std::min(progress.best, incumbent.value);
        progress.bound = std::max(progress.bound, bound);
        if (!progress.fraction || progress.secondsLeft > secondsWorthFirstSchedule)
            *isSlow = true;
        // Schedules that shed different amounts cannot be compared by a ranked objective's value.
        if (*isSlow && (!isRanked(site) || !std::isfinite(progress.best)))
            progress.best = std::min(progress.best, firstSchedule().value);
        tell(progress);
    };
    return given;
}

const Plan& Search::firstSchedule() {
    std::call_once(makesFirstSchedule_, [&] {
        if (options.fallsBackOnRule && site.solver.method == Method::Milp)
            firstSchedule_ = firstScheduleOf(site, chosen.programmeHelps && site.solver.horizon != Horizon::Whole);
    });
    return firstSchedule_;
}

bool Search::isClose() const {
    return incumbent.valid && gap() <= closeGap;
}

void Search::offer(Plan plan, Engine foundBy) {
    if (!plan.valid)
        return;
    const Accounts accounts = priceSchedule(site, plan.schedule);
    plan.value = objectiveOf(site, accounts);
    // Where emissions or losses are minimised, ENS comes first.
    const double moreShedKwh =
        isRanked(site) && incumbent.valid ? accounts.unservedOfAllCarriersKwh() - unservedKwh_ : 0;
    const bool shedsMore = moreShedKwh > thresholds::sameEnsKwh;
    const bool shedsLess = moreShedKwh <= -thresholds::sameEnsKwh;
    const bool isWorse = plan.value > incumbent.value + sameValueShare * std::abs(plan.value);
    if (shedsMore || (isWorse && !shedsLess))
        return;
    incumbent = std::move(plan);
    unservedKwh_ = accounts.unservedOfAllCarriersKwh();
    engine = foundBy;
    reportProgress();
}

void Search::offerCommitment(const Schedule& statuses, Engine foundBy) {
    if (statuses.steps == 0 || budget.isSpent())
        return;
    Statuses commitment;
    for (int unit = 0; unit < unitCountOf(statuses); ++unit)
        commitment.push_back(isSwitchedUnit(site, unit) ? statusOfUnit(statuses, unit) : Values());
    if (contains(tried_, commitment))
        return;
    tried_.push_back(commitment);

    if (isRanked(site))
        offer(Optimiser(withStatuses(site, commitment), solver, fewNodes, UnitForm::Transitions).optimise(), foundBy);
    else
        offer(dispatcher().dispatch(statuses, {}, Fix::Commitment), foundBy);
}

void Search::raiseBound(double proven) {
    bound = std::max(bound, proven);
    reportProgress();
}

void Search::reportProgress() const {
    if (options.onProgress)
        options.onProgress({incumbent.value, bound});
}

Optimiser& Search::dispatcher() {
    return dispatcher_ ? *dispatcher_ : dispatcher_.emplace(site, solver, fewNodes, UnitForm::Transitions);
}

Budget Search::withNodes(int nodes) const {
    Budget limited = budget;
    limited.mostNodes = nodes;
    return limited;
}

} // namespace mgs
