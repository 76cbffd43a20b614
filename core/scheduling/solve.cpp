#include "core/scheduling/solve.h"

#include "core/base/gaps.h"
#include "core/base/text.h"
#include "core/milp/mps.h"
#include "core/model/editing.h"
#include "core/model/sets.h"
#include "core/model/validation.h"
#include "core/scheduling/exact/ties.h"
#include "core/scheduling/explain/counterfactual.h"
#include "core/scheduling/horizons.h"
#include "core/scheduling/lead_sets.h"
#include "core/scheduling/search.h"

#include <QThread>

namespace mgs {
namespace {

/// Beyond this gap, or the one that was asked for if that is wider, a result is warned of.
constexpr double wideGap = 0.01;

/// A solve that took this share of its time limit was probably stopped by it.
constexpr double nearlyAllTheTime = 0.8;

/// A month of hours. The whole MILP of a longer horizon would not end.
constexpr int mostStepsWorthSolvingWhole = 744;

std::string remedyForWideGap(const Result& result, bool wasCancelled) {
    const Case& site = result.inputs;
    if (wasCancelled || result.seconds > nearlyAllTheTime * site.solver.timeLimitSeconds.value_or(infinity))
        return phrase("Allow more time.");
    if (site.settings.network == NetworkModel::Ac && isLong(site))
        return phrase("The bound may leave out some losses and network limits, so part of that can be their cost.");
    if (site.solver.horizon != Horizon::Whole && isLong(site) && site.time.steps <= mostStepsWorthSolvingWhole)
        return phrase("Solving the horizon whole may narrow that, given time.");
    return {};
}

void warnOfWideGap(Result& result, bool wasCancelled) {
    const SolverSettings& wanted = result.inputs.solver;
    if (result.outcome != Outcome::Feasible || wanted.method != Method::Milp ||
        result.gap.value_or(infinity) <= std::max(wideGap, wanted.gap))
        return;
    const std::string warning =
        result.gap ? phrase("The gap is wide: a schedule up to {} better may exist.", formatPercent(*result.gap))
                   : phrase("There is no bound on how much better a schedule could be.");
    result.solverIssues.push_back(
        {Severity::Warning, trimmed(warning + " " + remedyForWideGap(result, wasCancelled)), "solver", "", "gap"});
}

Result solveBy(const std::function<void(Result&, const Budget&)>& method, Case site, const SolveOptions& options) {
    const Budget budget{site.solver.gap, site.solver.timeLimitSeconds.value_or(infinity), options.shouldStop};
    bindProfiles(site);
    Result result;
    result.solverIssues = validate(site);
    throwIfErrors(result.solverIssues);
    result.inputs = withSetsApart(std::move(site));
    method(result, budget);
    verify(result);
    // A rule's schedule is not priced until now.
    if (isRule(result.method) && result.isWhole())
        result.route.back().best = result.objective;
    if (options.explains && !isRule(result.method))
        warnOfAvoidableShedding(result, budget);
    result.seconds += budget.clock.seconds();
    return result;
}

Result operate(Case site, Forecast forecast, const SolveOptions& options) {
    if (isRule(site.solver.method))
        throw InputError(phrase("A rule uses no forecast. Choose the exact method."));
    return solveBy([&](Result& open, const Budget& budget) { solveClosedLoop(open, forecast, options, budget); },
                   std::move(site), options);
}

} // namespace

std::string describeSeconds(double seconds) {
    return seconds < 90     ? phrase("{} s", formatFixed(std::max(1.0, std::ceil(seconds)), 0))
           : seconds < 5400 ? phrase("{} min", formatFixed(seconds / 60, 0))
                            : phrase("{} h", formatFixed(seconds / 3600, 1));
}

std::string describeBestDesign(const Progress& progress) {
    if (progress.bestDesign.empty())
        return {};
    const double gap = relativeGap(progress.best, progress.bound);
    return phrase("Best so far: {}, with a net present cost of {}{}", progress.bestDesign,
                  formatFixed(progress.best, 0), std::isfinite(gap) ? phrase(" and a gap of {}", formatGap(gap)) : "");
}

std::string describe(const Progress& progress) {
    std::vector<std::string> parts;
    if (progress.fraction)
        parts.push_back(phrase("{} done", formatPercent(*progress.fraction, 0)));
    if (progress.secondsLeft)
        parts.push_back(phrase("about {} left", describeSeconds(*progress.secondsLeft)));
    if (!progress.bestDesign.empty())
        return join(parts) + (parts.empty() ? "" : ". ") + describeBestDesign(progress);
    if (std::isfinite(progress.best))
        parts.push_back(phrase("best {}", formatFixed(progress.best, 2)));
    if (std::isfinite(progress.bound))
        parts.push_back(phrase("bound {}", formatFixed(progress.bound, 2)));
    if (const double gap = relativeGap(progress.best, progress.bound); std::isfinite(gap))
        parts.push_back(phrase("gap {}", formatGap(gap)));
    return parts.empty() ? phrase("searching") : join(parts);
}

int SolveOptions::threadCount() const {
    return threads > 0 ? threads : QThread::idealThreadCount();
}

Result solve(Case site, const SolveOptions& options) {
    Result result = solveBy(
        [&](Result& open, const Budget& budget) {
            followRoute(open, options, budget);
            if (!open.isWhole() || isRule(open.inputs.solver.method))
                return;
            useFreeRenewables(open.inputs, open.schedule);
            keepCyclicStoresFull(open.inputs, open.schedule);
            putLeadSetsFirst(open.inputs, open.schedule);
        },
        std::move(site), options);
    warnOfWideGap(result, options.shouldStop && options.shouldStop());
    return result;
}

Result solveWithFallback(Case site, SolveOptions options) {
    options.fallsBackOnRule = true;
    return solve(std::move(site), options);
}

Result operateClosedLoop(Case site, const SolveOptions& options) {
    return operate(std::move(site), Forecast::Persistence, options);
}

Result operateWithTrueForecast(Case site, const SolveOptions& options) {
    return operate(std::move(site), Forecast::True, options);
}

std::string exportMps(Case site) {
    bindProfiles(site);
    throwIfErrors(validate(site));
    site = withSetsApart(std::move(site));
    Refinements refinements = initialRefinements(site, site.solver.gap);
    for (std::vector<bool>& modes : refinements.directions)
        modes.assign(modes.size(), true);
    for (int line = 0; site.settings.enforceNetworkLimits && line < countOf(site.lines); ++line)
        if (site.lines[line].limitKva)
            refinements.limitedLines.insert(line);
    return toMps(Model(Instance(site), refinements, {}).problem);
}

} // namespace mgs
