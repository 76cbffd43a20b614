#include "core/scheduling/horizons.h"

#include "core/base/text.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/explain/diagnosis.h"
#include "core/scheduling/long/windows.h"
#include "core/verification/checker.h"

namespace mgs {
namespace {

/// Whether the first steps of a schedule can stand as a result. A cycle, a buffer and a session are right only whole.
bool mayEndEarly(const Case& site) {
    return std::none_of(site.storage.begin(), site.storage.end(), [](const Storage& store) { return store.cyclic; }) &&
           std::none_of(site.flexibleLoads.begin(), site.flexibleLoads.end(),
                        [](const FlexibleLoad& load) { return load.mayMiss(); });
}

} // namespace

void explainFailure(Result& result, const Instance& part, const Plan& plan, Solver& solver, const Budget& budget) {
    Issues& issues = result.solverIssues;
    if (!plan.failure.empty()) {
        result.outcome = Outcome::SolverFailed;
        issues.push_back({Severity::Error, plan.failure});
    } else if (plan.ending == Ending::Infeasible) {
        const bool isProven =
            part.settings.network != NetworkModel::Ac || isInfeasibleWithoutNetwork(part, solver, budget);
        result.outcome = isProven ? Outcome::Infeasible : Outcome::NotFound;
        for (const Issue& cause :
             isLong(part) ? diagnoseLong(part, {}, solver, budget) : diagnose(part, solver, budget))
            issues.push_back(cause);
        if (!isProven)
            issues.push_back(
                {Severity::Note, phrase("The AC model is solved by approximation, which cannot prove that no schedule "
                                        "exists. What is listed is the least that it had to break.")});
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
        if (plan.schedule.steps == 0)
            return;
        for (Violation& violation : checkSchedule(part, plan.schedule)) {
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
        if (!site.flexibleLoads.empty())
            for (const Span day : Calendar(site.time).days())
                if (day.begin < steps && steps < day.end)
                    steps = day.begin;
        if (steps == 0 || !mayEndEarly(site)) {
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
    settleMissedCharging(Instance(result.inputs), finished);
    result.schedule = std::move(finished);
    result.pricedInWindows = true;
    if (whole)
        result.outcome = Outcome::Feasible;
    else
        result.outcome = result.outcome == Outcome::SolverFailed ? Outcome::BrokenOff : Outcome::CutShort;
}

Progress progressAt(double fraction, const Budget& budget) {
    constexpr double leastTellingFraction = 0.01;
    Progress progress{.fraction = fraction};
    if (fraction > leastTellingFraction)
        progress.secondsLeft = budget.clock.seconds() * (1 - fraction) / fraction;
    return progress;
}

void adoptPlan(Result& result, Plan plan, Engine engine) {
    result.engine = engine;
    result.pricedInWindows = plan.pricedInWindows;
    result.schedule = std::move(plan.schedule);
    plan.bound = std::min(plan.bound, plan.value);
    const bool proven = plan.ending == Ending::Solved || plan.gap() <= result.inputs.solver.gap;
    result.outcome = proven && std::isfinite(plan.bound) ? Outcome::Optimal : Outcome::Feasible;
    if (std::isfinite(plan.bound)) {
        result.bound = plan.bound;
        result.gap = plan.gap();
    }
}

} // namespace mgs
