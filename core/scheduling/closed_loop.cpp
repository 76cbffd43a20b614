// Before each step, the controller plans as if renewables will stay as they last were. The step then happens with
// the planned units on and the actual weather, and the dispatch takes up the difference.

#include "core/base/text.h"
#include "core/milp/process_solver.h"
#include "core/scheduling/guide.h"
#include "core/scheduling/heuristics/heuristics.h"
#include "core/scheduling/horizons.h"
#include "core/scheduling/windows.h"

namespace mgs {
namespace {

/// Renewables hold the level of `seenStep`, except in the window's first step, which has that of `firstStep`.
Instance withPersistence(Instance part, const Case& actual, int seenStep, int firstStep) {
    for (size_t index = 0; index < part.renewables.size(); ++index) {
        const Series& weather = actual.renewables[index].availability;
        Values forecast(part.time.steps, weather.at(seenStep));
        forecast.front() = weather.at(firstStep);
        part.renewables[index].availability = Series(std::move(forecast));
    }
    return part;
}

} // namespace

void solveClosedLoop(Result& result, const SolveOptions& options, const Budget& budget) {
    const Case site = result.inputs;
    ProcessSolver solver;
    const bool tied = site.settings.minRenewableShare > 0 ||
                      std::any_of(site.grids.begin(), site.grids.end(),
                                  [](const Grid& connection) { return connection.contract.exists(); });
    const Plan guide = tied ? relaxWhole(site, solver, budget) : Plan();
    const Windows windows(site, guide, false);
    result.engine = Engine::Windows;
    Carry carry = windows.initial(0);
    Schedule schedule;
    int emergencies = 0;
    for (int step = 0; step < site.time.steps && !budget.isSpent(); ++step) {
        if (options.onProgress)
            options.onProgress(progressAt(1.0 * step / site.time.steps, budget));
        const Instance part = windows.window(carry, step + site.time.stepsIn(site.solver.lookAheadHours));
        const int seen = std::max(0, step - 1);
        const Plan plan = planHorizon(withPersistence(part, site, seen, seen), solver, budget);
        Plan settled;
        if (plan.valid) {
            Statuses planned;
            for (const GeneratorSchedule& unit : plan.schedule.generators)
                planned.push_back(unit.on);
            const Instance happening = withStatuses(withPersistence(part, site, seen, step), planned);
            settled = Optimiser(happening, solver, budget, UnitForm::Transitions).optimise();
        }
        const Instance emergency = withPersistence(part, site, step, step);
        if (!settled.valid && !budget.isSpent()) {
            settled = planHorizon(emergency, solver, budget);
            ++emergencies;
        }
        if (!settled.valid) {
            if (!budget.isSpent())
                explainFailure(result, emergency, settled, solver, budget);
            break;
        }
        const Schedule piece = sliceSchedule(settled.schedule, {0, 1});
        carry = windows.advance(carry, piece);
        appendSchedule(schedule, piece);
    }
    result.windows = schedule.steps;
    if (emergencies > 0)
        result.solverIssues.push_back({Severity::Note, phrase("In {} steps the planned units could not meet the actual "
                                                              "weather within the rules, and were switched at once.",
                                                              emergencies)});
    // Another way of operating might have got further.
    if (result.outcome == Outcome::Infeasible)
        result.outcome = Outcome::NotFound;
    else
        keepFinishedSteps(result, std::move(schedule));
}

} // namespace mgs
