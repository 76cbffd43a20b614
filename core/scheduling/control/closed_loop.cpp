// Model predictive control, with a receding horizon and a persistence forecast. Before each step, the controller plans
// its look-ahead as if renewables will stay as they last were. The step then happens with the planned units on and the
// actual weather, and the dispatch takes up the difference. Only that one step of the plan is kept.

#include "core/base/text.h"
#include "core/milp/process_solver.h"
#include "core/model/support_words.h"
#include "core/model/tariff_calendar.h"
#include "core/model/units.h"
#include "core/scheduling/control/buffer_endings.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/heuristics/heuristics.h"
#include "core/scheduling/horizons.h"
#include "core/scheduling/long/windows.h"

namespace mgs {
namespace {

/// A final charge that is missed by less than this passes the check as it is.
constexpr double negligibleMissKwh = 1e-5;

/// Whether some charge or rule spans more of the horizon than a look-ahead can see.
bool outlastsLookAhead(const Case& site) {
    const bool hasContract = std::any_of(site.grids.begin(), site.grids.end(),
                                         [](const Grid& connection) { return connection.contract.exists(); });
    const bool hasCycle =
        std::any_of(site.storage.begin(), site.storage.end(), [](const Storage& store) { return store.cyclic; });
    return hasTariff(site) || site.settings.minRenewableShare > 0 || hasContract || hasCycle;
}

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

/// The final charge as a soft constraint, for when it is out of reach. A missing kWh costs twice the load that would be
/// shed to store it, so the controller gets as near as it can.
Instance withSoftEnding(Instance part) {
    double dearestShedPerKwh = 1;
    for (const Load& load : part.loads)
        dearestShedPerKwh = std::max(dearestShedPerKwh, load.shedCostPerKwh);
    for (Storage& store : part.storage) {
        part.energyLeft.push_back({.targetKwh = store.finalSoc.value_or(store.initialSoc) * store.capacityKwh,
                                   .shortPrice = 2 * dearestShedPerKwh / store.chargeEfficiency,
                                   .sparePrice = 0});
        store.finalSoc = 0;
    }
    return withSoftBufferEndings(std::move(part));
}

/// A controller cannot aim at a level that lies months ahead, so a cyclic store is run as an ordinary one. It begins
/// where the whole horizon's relaxation has it.
void openCycles(Result& result, const Schedule& relaxed) {
    Case opened = withCyclesOpened(result.inputs, relaxed);
    for (size_t index = 0; index < opened.storage.size(); ++index)
        if (const Storage& store = opened.storage[index]; result.inputs.storage[index].cyclic)
            result.solverIssues.push_back(
                {Severity::Note,
                 phrase("{} is “Cyclic”, but the controller cannot aim at that. It begins at {}, as suits the whole "
                        "horizon, and is only asked to end no lower.",
                        excerpt(store.id), formatPercent(store.initialSoc, 0)),
                 "storage", store.id, "cyclic"});
    result.inputs = std::move(opened);
}

/// The result is checked against the final charge that was reached, and says what it missed.
void admitMissedEndings(Result& result, const Schedule& schedule) {
    if (schedule.steps != result.inputs.time.steps)
        return;
    for (int index = 0; index < countOf(schedule.storage); ++index) {
        Storage& store = result.inputs.storage[index];
        const double reachedKwh = schedule.storage[index].energyKwh.back();
        const double missedKwh = store.finalSoc.value_or(store.initialSoc) * store.capacityKwh - reachedKwh;
        if (missedKwh < negligibleMissKwh)
            continue;
        store.finalSoc = reachedKwh / store.capacityKwh;
        result.solverIssues.push_back(
            {Severity::Warning,
             phrase("{} ends {} kWh short of its final charge, which came into view too late to be reached.",
                    excerpt(store.id), formatFixed(missedKwh, 1)),
             "storage", store.id, "final_soc"});
    }
}

class RecedingHorizonController {
public:
    /// A plan whose first step is what happens, and the problem that it answers or fails to.
    struct Decision {
        Instance problem;
        Plan plan;
        bool isEmergency = false; ///< The planned units would not do, and others were chosen at once.
    };

    RecedingHorizonController(const Case& site, Forecast forecast, Solver& solver, const Budget& budget)
        : site_(site), forecast_(forecast), solver_(solver), budget_(budget) {}

    /// `lookAhead` begins at `step`, and holds the true weather.
    Decision decide(const Instance& lookAhead, int step) const {
        if (forecast_ == Forecast::True)
            return {lookAhead, commit(lookAhead)};

        const int lastSeenStep = std::max(0, step - 1);
        const Plan planned = commit(withPersistence(lookAhead, site_, lastSeenStep, lastSeenStep));
        if (planned.valid) {
            Instance happening = withPersistence(lookAhead, site_, lastSeenStep, step);
            Plan dispatched = redispatch(happening, planned.schedule);
            if (dispatched.valid)
                return {std::move(happening), std::move(dispatched)};
        }
        Decision decision{withPersistence(lookAhead, site_, step, step), {}};
        if (!budget_.isSpent()) {
            decision.plan = commit(decision.problem);
            decision.isEmergency = true;
        }
        return decision;
    }

private:
    bool needsSoftEnding(const Instance& problem, const Plan& plan) const {
        return !plan.valid && (!problem.storage.empty() || hasBuffers(problem)) && !budget_.isSpent();
    }

    /// Chooses the units, by the case's own method.
    Plan commit(const Instance& expected) const {
        Plan plan = planHorizon(expected, solver_, budget_);
        if (needsSoftEnding(expected, plan))
            return planHorizon(withSoftEnding(expected), solver_, budget_);
        return plan;
    }

    /// Chooses only the powers, for the units that were planned.
    Plan redispatch(const Instance& happening, const Schedule& planned) const {
        Statuses statuses;
        for (int unit = 0; unit < unitCountOf(planned); ++unit)
            statuses.push_back(isSwitchedUnit(site_, unit) ? statusOfUnit(planned, unit) : Values());
        const Instance pinned = withStatuses(happening, statuses);
        Plan plan = Optimiser(pinned, solver_, budget_, UnitForm::Transitions).optimise();
        if (needsSoftEnding(pinned, plan))
            return Optimiser(withSoftEnding(pinned), solver_, budget_, UnitForm::Transitions).optimise();
        return plan;
    }

    const Case& site_;
    const Forecast forecast_;
    Solver& solver_;
    const Budget& budget_;
};

} // namespace

void solveClosedLoop(Result& result, Forecast forecast, const SolveOptions& options, const Budget& budget) {
    ProcessSolver solver;
    const Plan relaxation = outlastsLookAhead(result.inputs) ? relaxWhole(result.inputs, solver, budget) : Plan();
    openCycles(result, relaxation.schedule);
    const Case site = result.inputs;
    const Windows windows(site, relaxation, false);
    const RecedingHorizonController controller(site, forecast, solver, budget);
    result.engine = Engine::Windows;

    Carry carry = windows.initial(0);
    Schedule schedule;
    int emergencies = 0;
    for (int step = 0; step < site.time.steps && !budget.isSpent(); ++step) {
        if (options.onProgress)
            options.onProgress(progressAt(1.0 * step / site.time.steps, budget));
        const Instance lookAhead = windows.window(carry, step + site.time.stepsIn(site.solver.lookAheadHours));
        const RecedingHorizonController::Decision decision = controller.decide(lookAhead, step);
        if (decision.isEmergency)
            ++emergencies;
        if (!decision.plan.valid) {
            if (!budget.isSpent())
                explainFailure(result, decision.problem, decision.plan, solver, budget);
            break;
        }
        const Schedule firstStep = sliceSchedule(decision.plan.schedule, {0, 1});
        carry = windows.advance(carry, firstStep);
        appendSchedule(schedule, firstStep);
    }

    result.windows = schedule.steps;
    admitMissedEndings(result, schedule);
    missWhatBuffersLack(site, schedule);
    if (const std::string fields = nameFieldsWith(Feature::MonthlyBill, featuresOf(site)); !fields.empty())
        result.solverIssues.push_back(
            {Severity::Warning, phrase("The controller takes each month's energy at one set of prices, and keeps no "
                                       "count towards {}. The bill does, so part of the extra cost may be due to that.",
                                       fields)});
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
