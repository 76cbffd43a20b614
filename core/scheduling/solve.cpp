#include "core/scheduling/solve.h"

#include "core/base/text.h"
#include "core/milp/mps.h"
#include "core/milp/process_solver.h"
#include "core/model/editing.h"
#include "core/model/validation.h"
#include "core/scheduling/diagnosis.h"
#include "core/scheduling/optimiser.h"

#include <QThread>

namespace mgs {
namespace {

void solveWhole(Result& result, const SolveOptions& options, Budget budget) {
    if (options.onProgress)
        budget.onProgress = [&](double best, double bound) { options.onProgress({best, bound}); };
    ProcessSolver solver;
    Plan plan = Optimiser(result.inputs, solver, budget).optimise();
    result.schedule = std::move(plan.schedule);
    if (plan.valid) {
        result.status = plan.outcome == Outcome::Solved ? Status::Optimal : Status::Feasible;
        if (std::isfinite(plan.bound)) {
            result.bound = plan.bound;
            result.gap = plan.gap();
        }
    }
    Issues& issues = result.solverIssues;
    if (!plan.failure.empty()) {
        result.solverFailed = true;
        issues.push_back({plan.valid ? Severity::Warning : Severity::Error, plan.failure});
    } else if (plan.outcome == Outcome::Infeasible) {
        result.status = Status::Infeasible;
        result.schedule = {};
        const Issues causes = diagnose(result.inputs, solver, budget);
        issues.insert(issues.end(), causes.begin(), causes.end());
    } else if (!plan.valid && budget.isSpent()) {
        result.schedule = {};
        issues.push_back(
            {Severity::Error, budget.isCancelled()
                                  ? phrase("Cancelled before any schedule was found.")
                                  : phrase("No schedule was found within the time limit. Allow more time.")});
    }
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

Result solve(Case grid, const SolveOptions& options) {
    const Budget budget{grid.solver.gap, grid.solver.timeLimitSeconds.value_or(infinity), options.shouldStop};
    bindProfiles(grid);
    Result result;
    result.solverIssues = validate(grid);
    throwIfErrors(result.solverIssues);
    result.inputs = std::move(grid);

    solveWhole(result, options, budget);
    verify(result);
    result.seconds = budget.clock.seconds();
    return result;
}

std::string exportMps(Case grid) {
    bindProfiles(grid);
    throwIfErrors(validate(grid));
    Refinements refinements = initialRefinements(grid, grid.solver.gap);
    for (std::vector<bool>& modes : refinements.storageModes)
        modes.assign(modes.size(), true);
    for (int line = 0; grid.settings.enforceNetworkLimits && line < countOf(grid.lines); ++line)
        if (grid.lines[line].limitKva)
            refinements.limitedLines.insert(line);
    return toMps(Model(grid, refinements, {}).problem);
}

} // namespace mgs
