// Before each step, the controller plans as if renewables will stay as they last were. The step then happens with
// the planned units on and the actual weather, and the dispatch takes up the difference.

#include "core/base/text.h"
#include "core/milp/process_solver.h"
#include "core/model/tariff_calendar.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/heuristics/heuristics.h"
#include "core/scheduling/horizons.h"
#include "core/scheduling/long/windows.h"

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

/// Where the final charge is out of reach, the controller gets as near to it as it can.
Instance withSoftEnding(Instance part) {
    double price = 1;
    for (const Load& load : part.loads)
        price = std::max(price, load.shedCostPerKwh);
    for (Storage& store : part.storage) {
        part.energyLeft.push_back(
            {store.finalSoc.value_or(store.initialSoc) * store.capacityKwh, 2 * price / store.chargeEfficiency, 0});
        store.finalSoc = 0;
    }
    return part;
}

/// The result is checked against the final charge that was reached, and says what it missed.
void admitMissedEndings(Result& result, const Schedule& schedule) {
    for (int index = 0; index < countOf(schedule.storage) && schedule.steps == result.inputs.time.steps; ++index) {
        Storage& store = result.inputs.storage[index];
        const double reachedKwh = schedule.storage[index].energyKwh.back();
        const double missedKwh = store.finalSoc.value_or(store.initialSoc) * store.capacityKwh - reachedKwh;
        if (missedKwh < 1e-5)
            continue;
        store.finalSoc = reachedKwh / store.capacityKwh;
        result.solverIssues.push_back(
            {Severity::Warning,
             phrase("{} ends {} kWh short of its final charge, which came into view too late to be reached.",
                    excerpt(store.id), formatFixed(missedKwh, 1)),
             "storage", store.id, "final_soc"});
    }
}

} // namespace

void solveClosedLoop(Result& result, Forecast forecast, const SolveOptions& options, const Budget& budget) {
    const Case site = result.inputs;
    ProcessSolver solver;
    const bool tied = hasTariff(site) || site.settings.minRenewableShare > 0 ||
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
        const auto planFor = [&](const Instance& expected) {
            const Plan plan = planHorizon(expected, solver, budget);
            return plan.valid || expected.storage.empty() || budget.isSpent()
                       ? plan
                       : planHorizon(withSoftEnding(expected), solver, budget);
        };
        const bool foresees = forecast == Forecast::True;
        const Plan plan = planFor(foresees ? part : withPersistence(part, site, seen, seen));
        Plan settled = foresees ? plan : Plan();
        if (plan.valid && !foresees) {
            Statuses planned;
            for (const GeneratorSchedule& unit : plan.schedule.generators)
                planned.push_back(unit.on);
            const Instance happening = withStatuses(withPersistence(part, site, seen, step), planned);
            settled = Optimiser(happening, solver, budget, UnitForm::Transitions).optimise();
            if (!settled.valid && !happening.storage.empty() && !budget.isSpent())
                settled = Optimiser(withSoftEnding(happening), solver, budget, UnitForm::Transitions).optimise();
        }
        const Instance emergency = foresees ? part : withPersistence(part, site, step, step);
        if (!settled.valid && !foresees && !budget.isSpent()) {
            settled = planFor(emergency);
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
    admitMissedEndings(result, schedule);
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
