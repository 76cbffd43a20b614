#include "core/scheduling/solve.h"

#include "core/base/text.h"
#include "core/milp/mps.h"
#include "core/model/editing.h"
#include "core/model/validation.h"
#include "core/scheduling/horizons.h"

#include <QThread>

namespace mgs {
namespace {

Result solveBy(void (*method)(Result&, const SolveOptions&, const Budget&), Case site, const SolveOptions& options) {
    const Budget budget{site.solver.gap, site.solver.timeLimitSeconds.value_or(infinity), options.shouldStop};
    bindProfiles(site);
    Result result;
    result.solverIssues = validate(site);
    throwIfErrors(result.solverIssues);
    result.inputs = std::move(site);
    method(result, options, budget);
    verify(result);
    result.seconds += budget.clock.seconds();
    return result;
}

void solveByLength(Result& result, const SolveOptions& options, const Budget& budget) {
    (usesRollingHorizon(result.inputs) ? solveRolling : solveWhole)(result, options, budget);
}

} // namespace

std::string describe(const Progress& progress) {
    std::vector<std::string> parts;
    if (progress.fraction)
        parts.push_back(phrase("{} done", formatPercent(*progress.fraction, 0)));
    if (progress.secondsLeft)
        parts.push_back(phrase("about {} s left", formatFixed(std::ceil(*progress.secondsLeft), 0)));
    if (std::isfinite(progress.best))
        parts.push_back(phrase("best {}", formatFixed(progress.best, 2)));
    if (std::isfinite(progress.bound))
        parts.push_back(phrase("bound {}", formatFixed(progress.bound, 2)));
    if (const double gap = relativeGap(progress.best, progress.bound); std::isfinite(gap))
        parts.push_back(phrase("gap {}", formatPercent(gap, 2)));
    return parts.empty() ? phrase("searching") : join(parts);
}

int SolveOptions::threadCount() const {
    return threads > 0 ? threads : QThread::idealThreadCount();
}

Result solve(Case site, const SolveOptions& options) {
    return solveBy(solveByLength, std::move(site), options);
}

Result operateClosedLoop(Case site, const SolveOptions& options) {
    return solveBy(solveClosedLoop, std::move(site), options);
}

std::string exportMps(Case site) {
    bindProfiles(site);
    throwIfErrors(validate(site));
    Refinements refinements = initialRefinements(site, site.solver.gap);
    for (std::vector<bool>& modes : refinements.storageModes)
        modes.assign(modes.size(), true);
    for (int line = 0; site.settings.enforceNetworkLimits && line < countOf(site.lines); ++line)
        if (site.lines[line].limitKva)
            refinements.limitedLines.insert(line);
    return toMps(Model(Instance(site), refinements, {}).problem);
}

} // namespace mgs
