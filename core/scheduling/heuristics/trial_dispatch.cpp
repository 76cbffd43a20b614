#include "core/scheduling/heuristics/trial_dispatch.h"

namespace mgs {
namespace {

/// Far above the cost of any energy, so that a limit gives only where it must.
constexpr double trialBreachPenalty = 1e4;
/// How finely curves are cut. A trial only ranks commitments, so it does not follow the case's gap.
constexpr double trialDispatchGap = 1e-3;
/// A kWh unserved, and a unit of money, against a kg emitted or a kWh lost.
constexpr double blendedUnservedWeight = 100;
constexpr double blendedCostWeight = 1e-3;

} // namespace

Goal blendedGoal(const Instance& site) {
    const Objective objective = site.settings.objective;
    if (objective == Objective::Cost || objective == Objective::Combined)
        return {};
    return {.cost = blendedCostWeight,
            .unserved = blendedUnservedWeight,
            .emissions = objective == Objective::Emissions ? 1.0 : 0.0,
            .losses = objective == Objective::Losses ? 1.0 : 0.0};
}

TrialDispatch::TrialDispatch(const Instance& site, Solver& solver, const Budget& budget)
    : site_(site), solver_(solver), budget_(budget), refinements_(initialRefinements(site, trialDispatchGap)) {
    if (!site.settings.enforceNetworkLimits)
        return;
    // A trial has no rounds in which to find the lines that bind, so all limits are there from the start.
    for (int line = 0; line < countOf(site.lines); ++line)
        if (site.lines[line].limitKva)
            refinements_.limitedLines.insert(line);
}

Trial TrialDispatch::operator()(const Statuses& statuses, bool relinearises) {
    Trial trial = dispatchOnce(statuses);
    const bool hasSchedule = trial.schedule.steps > 0;
    if (!relinearises || !hasSchedule || site_.settings.network != NetworkModel::Ac)
        return trial;
    lineariseAbout(std::move(trial));
    return dispatchOnce(statuses);
}

Trial TrialDispatch::dispatchOnce(const Statuses& statuses) {
    Schedule committed = blankSchedule(site_);
    for (size_t index = 0; index < statuses.size(); ++index)
        committed.generators[index].on = statuses[index];
    // A heuristic commits only the generators.
    for (ConverterSchedule& plan : committed.converters)
        plan.on.clear();
    Model model(site_, refinements_, {blendedGoal(site_), &committed, Fix::Commitment, trialBreachPenalty});
    model.problem.relax();
    const Solution solution = solver_.solve(model.problem, budget_.job(0));
    if (!solution.exists())
        return {};

    Trial trial{.value = solution.objective, .breach = 0, .schedule = model.read(solution)};
    for (const Breach& breach : model.breaches) {
        const double amount = breach.amount.valueAt(solution.values);
        trial.breach += amount;
        if (breach.amount.isConstant())
            continue;
        const double penalty = model.problem.matrix().cost[breach.amount.terms.front().column];
        trial.value -= amount * penalty;
    }
    return trial;
}

void TrialDispatch::lineariseAbout(Trial trial) {
    // A penalty's prices say nothing about what losses cost.
    if (!trial.isSound())
        for (BusSchedule& bus : trial.schedule.buses)
            std::fill(bus.pricePerKwh.begin(), bus.pricePerKwh.end(), 0);
    for (OperatingPoint& point : refinements_.operatingPoints)
        point.strays = 0;
    refine(refinements_, site_, trial.schedule, trialDispatchGap);
}

} // namespace mgs
