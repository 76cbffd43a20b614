#include "core/scheduling/horizons.h"

#include "core/base/text.h"
#include "core/milp/process_solver.h"
#include "core/scheduling/diagnosis.h"
#include "core/scheduling/heuristics/heuristics.h"
#include "core/scheduling/windows.h"
#include "core/verification/checker.h"

namespace mgs {

void explainFailure(Result& result, const Instance& part, const Plan& plan, Solver& solver, const Budget& budget) {
    Issues& issues = result.solverIssues;
    if (!plan.failure.empty()) {
        result.outcome = Outcome::SolverFailed;
        issues.push_back({Severity::Error, plan.failure});
    } else if (plan.ending == Ending::Infeasible) {
        result.outcome = Outcome::Infeasible;
        for (const Issue& cause : diagnose(part, solver, budget))
            issues.push_back(cause);
    } else if (budget.isSpent()) {
        result.outcome = Outcome::Stopped;
        issues.push_back(
            {Severity::Error, budget.isCancelled()
                                  ? phrase("Cancelled before any schedule was found.")
                                  : phrase("No schedule was found within the time limit. Allow more time.")});
    } else if (part.solver.method != Method::Milp) {
        issues.push_back({Severity::Error,
                          phrase("{} found no valid schedule. One may still exist: try the exact method.",
                                 labelOf(part.solver.method)),
                          "solver", "", "method"});
    } else {
        issues.push_back({Severity::Error, phrase("The model did not settle on a schedule that passes the check.")});
        for (Violation& violation :
             plan.schedule.steps > 0 ? checkSchedule(part, plan.schedule) : std::vector<Violation>()) {
            if (violation.issue.step)
                *violation.issue.step += part.skippedSteps;
            issues.push_back(std::move(violation.issue));
        }
    }
}

void keepFinishedSteps(Result& result, Schedule finished) {
    const Case& site = result.inputs;
    const bool whole = finished.steps == site.time.steps;
    if (!whole) {
        int steps = finished.steps;
        for (const Span day : site.flexibleLoads.empty() ? std::vector<Span>() : Calendar(site.time).days())
            if (day.begin < steps && steps < day.end)
                steps = day.begin;
        if (steps == 0) {
            if (result.outcome == Outcome::NotFound && !hasErrors(result.solverIssues))
                result.outcome = Outcome::Stopped;
            return;
        }
        result.solverIssues.push_back(
            {Severity::Warning, phrase("Only the first {} of {} steps were solved, and all figures are for those.",
                                       steps, site.time.steps)});
        finished = sliceSchedule(finished, {0, steps});
        result.inputs = finishedPart(site, steps);
    }
    result.schedule = std::move(finished);
    result.outcome = whole                                     ? Outcome::Feasible
                     : result.outcome == Outcome::SolverFailed ? Outcome::BrokenOff
                                                               : Outcome::CutShort;
}

Progress progressAt(double fraction, const Budget& budget) {
    return {.fraction = fraction,
            .secondsLeft =
                fraction > 0.01 ? OptionalNumber(budget.clock.seconds() * (1 - fraction) / fraction) : std::nullopt};
}

void solveWhole(Result& result, const SolveOptions& options, const Budget& budget) {
    Budget watched = budget;
    if (options.onProgress)
        watched.onProgress = [&](double best, double bound) { options.onProgress({best, bound}); };
    ProcessSolver solver;
    const Instance whole(result.inputs);
    Plan plan = planHorizon(whole, solver, watched);
    result.seconds = -plan.boundSeconds;
    if (!plan.valid)
        return explainFailure(result, whole, plan, solver, budget);
    result.schedule = std::move(plan.schedule);
    result.outcome = plan.ending == Ending::Solved ? Outcome::Optimal : Outcome::Feasible;
    if (std::isfinite(plan.bound)) {
        result.bound = plan.bound;
        result.gap = plan.gap();
    }
    if (!plan.failure.empty())
        result.solverIssues.push_back({Severity::Warning, plan.failure});
}

} // namespace mgs
