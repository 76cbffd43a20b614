// The linear relaxation lets a unit be any fraction on. Every schedule is still allowed, so its optimum is a lower
// bound on the case's, and its duals price the rules that tie steps together.

#include "core/scheduling/exact/relaxation.h"

#include "core/formulation/energy_tiers.h"
#include "core/model/tariff_calendar.h"
#include "core/scheduling/exact/bill_search.h"
#include "core/scheduling/heuristics/trial_dispatch.h"
#include "core/scheduling/thresholds.h"

namespace mgs {

namespace {

constexpr int mostRelaxationRounds = 3;
constexpr double infeasibilityProofSeconds = 10;

/// An AC network becomes one node that may dump for free. Whatever the lines would lose can be dumped instead, so this
/// is a relaxation.
Instance withoutLosses(Instance relaxed) {
    if (relaxed.settings.network == NetworkModel::Ac) {
        relaxed.settings.network = NetworkModel::Copperplate;
        relaxed.settings.spillCostPerKwh = 0;
        for (Bus& bus : relaxed.buses)
            if (bus.carrier == Carrier::Ac)
                bus.spillCostPerKwh.reset();
    }
    return relaxed;
}

/// Refines the model about a relaxed schedule, but for its stores, which waste energy where no real schedule would.
/// Returns whether a line's limit was added, or the AC operating point is still moving.
bool learnFromRelaxation(Refinements& refinements, const Instance& site, Schedule& relaxed, double gap) {
    const size_t limitedLinesBefore = refinements.limitedLines.size();
    auto directionsBefore = refinements.directions;
    const Shortcomings found = refine(refinements, site, relaxed, gap);
    refinements.directions = std::move(directionsBefore);
    return site.settings.network == NetworkModel::Ac ? found.rules
                                                     : refinements.limitedLines.size() != limitedLinesBefore;
}

} // namespace

Plan Optimiser::relax(const Goal& goal, bool keepsTariffs) {
    Plan plan;
    bool blursChoices = false;
    for (int round = 0; round < mostRelaxationRounds; ++round) {
        Model model(site_, refinements_, {.goal = goal, .unitForm = form_});
        model.problem.relax();
        const Solution solution = solver_.solve(model.problem, budget_.job(0));

        // A later round that is interrupted leaves the earlier one's answer standing.
        if (!solution.exists() && round > 0 && solution.ending != Ending::Infeasible)
            break;
        plan.ending = solution.ending;
        plan.failure = solution.failure;
        if (!solution.exists())
            return plan;
        plan.schedule = model.read(solution);
        // Each AC model is a different approximation, so only the latest bound counts.
        plan.bound = isAc() ? solution.objective : std::max(plan.bound, solution.objective);
        plan.prices = model.shadowPrices(solution, false);
        blursChoices = model.billHasChoices;
        if (!learnFromRelaxation(refinements_, site_, plan.schedule, budget_.gap))
            break;
    }
    if (keepsTariffs && switchedUnitCount(site_) == 0 && (blursChoices || hasUnevenTiers(site_)))
        searchBillChoices(plan, site_, goal, refinements_, solver_, budget_);
    return plan;
}

Plan relaxWhole(const Case& site, Solver& solver, const Budget& budget) {
    const Instance lossless = withoutLosses(Instance(site));
    Optimiser optimiser(lossless, solver, budget, UnitForm::Transitions);
    Plan relaxation = optimiser.relax(blendedGoal(lossless), hasTariff(site));
    // A blend of the ranked quantities bounds none of them.
    if (isRanked(site))
        relaxation.bound = -infinity;
    return relaxation;
}

double emissionsBound(const Case& site, const Schedule& schedule, Solver& solver, const Budget& budget) {
    const double unservedKwh = priceSchedule(site, schedule).unservedOfAllCarriersKwh();
    const Goal goal{.cost = 0, .emissions = 1, .maxUnservedKwh = unservedKwh + thresholds::solverNoise};
    const Instance lossless = withoutLosses(Instance(site));
    return Optimiser(lossless, solver, budget, UnitForm::Transitions).relax(goal).bound;
}

bool isInfeasibleWithoutNetwork(const Instance& site, Solver& solver, const Budget& budget) {
    const Budget anySchedule{.gap = 1, .seconds = infeasibilityProofSeconds, .shouldStop = budget.shouldStop};
    const Instance lossless = withoutLosses(site);
    return Optimiser(lossless, solver, anySchedule).optimise({.cost = 0}, nullptr).ending == Ending::Infeasible;
}

} // namespace mgs
