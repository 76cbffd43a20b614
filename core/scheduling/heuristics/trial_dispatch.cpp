#include "core/scheduling/heuristics/trial_dispatch.h"

namespace mgs {

constexpr double trialBreachPenalty = 1e4;

Goal blendedGoal(const Instance& site) {
    const Objective objective = site.settings.objective;
    if (objective == Objective::Cost || objective == Objective::Combined)
        return {};
    return {.cost = 1e-3,
            .unserved = 100,
            .emissions = objective == Objective::Emissions ? 1.0 : 0.0,
            .losses = objective == Objective::Losses ? 1.0 : 0.0};
}

TrialDispatch::TrialDispatch(const Instance& site, Solver& solver, const Budget& budget)
    : site_(site), solver_(solver), budget_(budget), refinements_(initialRefinements(site, 1e-3)) {
    for (int line = 0; site.settings.enforceNetworkLimits && line < countOf(site.lines); ++line)
        if (site.lines[line].limitKva)
            refinements_.limitedLines.insert(line);
}

Trial TrialDispatch::operator()(const Statuses& statuses, bool learns) {
    Schedule guide = blankSchedule(site_);
    for (size_t index = 0; index < statuses.size(); ++index)
        guide.generators[index].on = statuses[index];
    Model model(site_, refinements_, {blendedGoal(site_), &guide, Fix::Commitment, trialBreachPenalty});
    model.problem.relax();
    const Solution solution = solver_.solve(model.problem, budget_.job(0));
    if (!solution.exists())
        return {};
    Trial trial{solution.objective, 0, model.read(solution)};
    for (const Breach& breach : model.breaches) {
        const double amount = breach.amount.valueAt(solution.values);
        trial.breach += amount;
        if (!breach.amount.isConstant())
            trial.value -= amount * model.problem.matrix().cost[breach.amount.terms.front().column];
    }
    if (!learns || !model.isAc)
        return trial;
    // A penalty's prices say nothing about what losses cost.
    if (!trial.isSound())
        for (BusSchedule& bus : trial.schedule.buses)
            std::fill(bus.pricePerKwh.begin(), bus.pricePerKwh.end(), 0);
    for (OperatingPoint& point : refinements_.operatingPoints)
        point.strays = 0;
    refine(refinements_, site_, trial.schedule, 1e-3);
    return (*this)(statuses, false);
}

} // namespace mgs
