// The objectives that are not money, by lexicographic optimisation: unserved energy first, then emissions or losses
// (the "quantity"), then cost. Each stage's optimum becomes a cap on the stages after it.

#include "core/scheduling/exact/optimiser.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

/// Where cost only breaks ties, all the money in the case weighs this share of the quantity.
constexpr double tieBreakingShare = 1e-3;
/// An AC model's losses move a little between solves, and what must be shed moves with them.
constexpr double acSheddingAllowance = 1.002;
/// While shedding is minimised, this weight on losses keeps an AC model near one operating point.
constexpr double steadyingLossWeight = 0.01;

/// A stage's optimum as a cap, with room for the solver's tolerance, so that its own schedule stays feasible.
double capAt(double optimum) {
    constexpr double relativeRoom = 1e-8;
    return optimum + relativeRoom * std::abs(optimum) + (optimum > 0 ? thresholds::solverNoise : 0);
}

/// The quantity, with nothing shed. A network without losses has none to minimise, which leaves cost.
Goal quantityGoalOf(const Settings& settings) {
    if (settings.objective == Objective::Emissions)
        return {.cost = 0, .emissions = 1, .maxUnservedKwh = 0};
    if (settings.network == NetworkModel::Ac)
        return {.cost = 0, .losses = 1, .maxUnservedKwh = 0};
    return {.cost = 1, .maxUnservedKwh = 0};
}

} // namespace

double Optimiser::tieBreakingWeight(const Goal& quantity) {
    const Plan cheapest = relax({});
    if (cheapest.schedule.steps == 0)
        return 0;
    const Accounts accounts = priceSchedule(site_, cheapest.schedule);
    double turnover = 1;
    for (const double cost : accounts.costByStep)
        turnover += std::abs(cost);
    return tieBreakingShare * std::max(1.0, valueOf(quantity, accounts)) / turnover;
}

/// The first two stages, for a case that must shed. Raises the goal's cap on unserved energy to the least possible.
Plan Optimiser::sheddingLeast(Goal& goal, const Goal& quantity, const Schedule* start) {
    Plan leastUnserved = optimise({.cost = 0, .unserved = 1, .losses = isAc() ? steadyingLossWeight : 0}, start);
    if (!leastUnserved.valid)
        return leastUnserved;
    const double unservedKwh = priceSchedule(site_, leastUnserved.schedule).unservedOfAllCarriersKwh();
    goal.maxUnservedKwh = capAt(unservedKwh) * (isAc() ? acSheddingAllowance : 1);
    Plan plan = optimise(goal, &leastUnserved.schedule);
    if (plan.valid)
        return plan;
    Plan fallback = judge(std::move(leastUnserved.schedule), quantity);
    fallback.ending = Ending::Stopped;
    return fallback;
}

/// The last stage. The plan's value and bound stay in kg.
Plan Optimiser::cheapestWithSameEmissions(Plan cleanest, double maxUnservedKwh) {
    const Goal costWithinCaps{.maxUnservedKwh = maxUnservedKwh, .maxEmissionsKg = capAt(cleanest.value)};
    Plan cheapest = optimise(costWithinCaps, &cleanest.schedule);
    if (cheapest.ending != Ending::Solved && budget_.isSpent())
        cleanest.ending = Ending::Stopped;
    if (cheapest.valid) {
        cleanest.value = priceSchedule(site_, cheapest.schedule).emissionsKg;
        cleanest.bound = std::min(cleanest.value, cleanest.bound);
        cleanest.schedule = std::move(cheapest.schedule);
    }
    return cleanest;
}

Plan Optimiser::optimise(const Schedule* start) {
    const Objective objective = site_.settings.objective;
    if (objective == Objective::Cost || objective == Objective::Combined)
        return optimise(Goal{}, start);

    const Goal quantity = quantityGoalOf(site_.settings);
    // An AC model moves a little between solves, so it cannot hold the quantity exactly while cost is minimised.
    // There, cost breaks ties instead.
    Goal goal = quantity;
    if (isAc())
        goal.cost = tieBreakingWeight(quantity);

    // Most cases need shed nothing, which saves the first stage.
    Plan plan = optimise(goal, start);
    if (plan.ending == Ending::Infeasible)
        plan = sheddingLeast(goal, quantity, start);
    if (!plan.valid)
        return plan;

    if (isAc()) {
        // The value and the bound are restated without the cost that broke ties.
        const double gap = plan.gap();
        plan.value = valueOf(quantity, priceSchedule(site_, plan.schedule));
        plan.bound = std::isfinite(gap) ? plan.value * (1 - gap) : -infinity;
        return plan;
    }
    if (objective == Objective::Emissions && plan.ending == Ending::Solved)
        return cheapestWithSameEmissions(std::move(plan), goal.maxUnservedKwh);
    return plan;
}

} // namespace mgs
