#include "core/scheduling/search.h"

#include "core/scheduling/exact/relaxation.h"

namespace mgs {
namespace {

/// A schedule this near its bound is not worth minutes of windows.
constexpr double closeGap = 0.01;
constexpr int nodesForADispatch = 50;
/// Two schedules whose ENS differs by less shed the same.
constexpr double sameEnsKwh = 1e-4;
/// A later schedule replaces one that is no more than this share better, since later stages give truer prices.
constexpr double sameValueShare = 1e-9;

} // namespace

Search::Search(Result& open, const SolveOptions& solveOptions, const Budget& whole)
    : result(open), site(open.inputs), features(featuresOf(site)), size(sizeOf(site, features)),
      chosen(route(features, size, site.solver)), options(solveOptions), budget(whole),
      fewNodes(withNodes(nodesForADispatch)) {}

bool Search::isClose() const {
    return incumbent.valid && gap() <= closeGap;
}

void Search::offer(Plan plan, Engine foundBy) {
    if (!plan.valid)
        return;
    const Accounts accounts = priceSchedule(site, plan.schedule);
    plan.value = objectiveOf(site, accounts);
    // Where emissions or losses are minimised, ENS comes first.
    const double moreShedKwh = isRanked(site) && incumbent.valid ? accounts.unservedKwh - unservedKwh_ : 0;
    const bool shedsMore = moreShedKwh > sameEnsKwh;
    const bool shedsLess = moreShedKwh <= -sameEnsKwh;
    const bool isWorse = plan.value > incumbent.value + sameValueShare * std::abs(plan.value);
    if (shedsMore || (isWorse && !shedsLess))
        return;
    incumbent = std::move(plan);
    unservedKwh_ = accounts.unservedKwh;
    engine = foundBy;
    reportProgress();
}

void Search::offerCommitment(const Schedule& statuses, Engine foundBy) {
    if (statuses.steps == 0 || budget.isSpent())
        return;
    Statuses commitment;
    for (const GeneratorSchedule& unit : statuses.generators)
        commitment.push_back(unit.on);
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
