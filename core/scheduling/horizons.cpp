#include "core/scheduling/horizons.h"

#include "core/base/text.h"
#include "core/milp/process_solver.h"
#include "core/scheduling/exact/by_programme.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/explain/diagnosis.h"
#include "core/scheduling/heuristics/heuristics.h"
#include "core/scheduling/long/windows.h"
#include "core/verification/checker.h"

namespace mgs {
namespace {

/// A renewable share is met at prices that differ along the horizon. One dispatch for those units gives the true ones.
void dispatchWhole(const Instance& site, Plan& plan, const Budget& budget) {
    ProcessSolver solver;
    Budget brief = budget;
    brief.mostNodes = 50;
    Plan found = Optimiser(site, solver, brief).dispatch(plan.schedule, {}, Fix::Commitment);
    if (!found.valid || found.value > plan.value + 1e-6 * std::abs(plan.value))
        return;
    found.bound = plan.bound;
    found.ending = found.gap() <= budget.gap ? Ending::Solved : plan.ending;
    plan = std::move(found);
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
    result.pricedInWindows = true;
    result.outcome = whole                                     ? Outcome::Feasible
                     : result.outcome == Outcome::SolverFailed ? Outcome::BrokenOff
                                                               : Outcome::CutShort;
}

Progress progressAt(double fraction, const Budget& budget) {
    return {.fraction = fraction,
            .secondsLeft =
                fraction > 0.01 ? OptionalNumber(budget.clock.seconds() * (1 - fraction) / fraction) : std::nullopt};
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
    if (!plan.failure.empty())
        result.solverIssues.push_back({Severity::Warning, plan.failure});
}

void solveWhole(Result& result, const Plan& known, const SolveOptions& options, const Budget& budget) {
    Budget watched = budget;
    if (options.onProgress)
        watched.onProgress = [&](double best, double bound) {
            options.onProgress({std::min(best, known.value), std::max(bound, known.bound)});
        };
    ProcessSolver solver;
    const Instance whole(result.inputs);
    const bool exact = whole.solver.method == Method::Milp;
    Plan plan = known.schedule.steps > 0 ? Optimiser(whole, solver, watched).optimise(&known.schedule)
                                         : planHorizon(whole, solver, watched);
    result.seconds = -plan.boundSeconds;
    result.engine = exact ? Engine::Milp : Engine::Heuristic;
    if (known.valid && (!plan.valid || known.value < plan.value)) {
        plan.schedule = known.schedule;
        plan.value = known.value;
        plan.valid = true;
        plan.pricedInWindows = known.pricedInWindows;
    }
    plan.bound = std::max(plan.bound, known.bound);
    if (plan.valid)
        adoptPlan(result, std::move(plan), result.engine);
    else
        explainFailure(result, whole, plan, solver, budget);
}

bool isLong(const Case& site) {
    return site.time.stepsIn(site.solver.windowHours) < site.time.steps &&
           site.time.steps > (site.settings.network == NetworkModel::Ac ? 72 : 200) && site.time.hours() > 72;
}

void solveBestWay(Result& result, const SolveOptions& options, const Budget& budget) {
    const Instance site(result.inputs);
    const SolverSettings& wanted = site.solver;
    const bool rolls = wanted.horizon == Horizon::Rolling && site.time.stepsIn(wanted.windowHours) < site.time.steps;
    if (!rolls && (wanted.horizon != Horizon::Automatic || (wanted.method != Method::Milp && !isLong(site))))
        return solveWhole(result, {}, options, budget);
    const Obstacles obstacles = obstaclesOf(site);
    ProgrammePlan known;
    if (!rolls && wanted.method == Method::Milp) {
        // On a short horizon the MILP is quick, and ramps mostly do bind. A share makes it slow within days.
        const bool triesProgramme = isLong(site) || (site.settings.minRenewableShare > 0 && site.time.steps > 72);
        result.whyNotProgramme = !obstacles.total.empty()     ? obstacles.total
                                 : !obstacles.partial.empty() ? obstacles.partial
                                 : triesProgramme             ? ""
                                                              : obstacles.possible;
        if (result.whyNotProgramme.empty()) {
            known = planByProgramme(site, budget, [&](double fraction) {
                if (options.onProgress)
                    options.onProgress(progressAt(fraction, budget));
            });
            result.engine = Engine::Programme;
            if (known.valid && known.pricedInWindows && !budget.isSpent())
                dispatchWhole(site, known, budget);
            if (known.valid && (known.ending == Ending::Solved || budget.isSpent()))
                return adoptPlan(result, std::move(known), Engine::Programme);
            result.whyNotProgramme = known.shortcoming;
            if (!known.shortcoming.empty())
                result.engine = Engine::Guided;
        }
    }
    if (known.deadEnd && isLong(site)) {
        ProcessSolver solver;
        result.outcome = Outcome::Infeasible;
        for (const Issue& cause : diagnoseLong(site, known.deadEnd, solver, budget))
            result.solverIssues.push_back(cause);
    } else if (rolls || isLong(site)) {
        solveLong(result, known, obstacles.total.empty(), options, budget);
    } else {
        solveWhole(result, known, options, budget);
    }
}

} // namespace mgs
