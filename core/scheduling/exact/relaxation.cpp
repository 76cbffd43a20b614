// The linear relaxation lets a unit be any fraction on. Every schedule is still allowed, so its optimum is a lower
// bound on the case's, and its duals price the rules that tie steps together.

#include "core/scheduling/exact/relaxation.h"

#include "core/model/tariff_calendar.h"
#include "core/scheduling/heuristics/trial_dispatch.h"
#include "core/scheduling/thresholds.h"
#include "core/verification/tariff_bill.h"

namespace mgs {

namespace {

constexpr int mostRelaxationRounds = 3;
constexpr int mostTariffRounds = 5;
constexpr int mostTariffNodes = 200;
constexpr double infeasibilityProofSeconds = 10;

/// An AC network becomes one node that may dump for free. Whatever the lines would lose can be dumped instead, so this
/// is a relaxation.
Instance withoutLosses(Instance relaxed) {
    if (relaxed.settings.network == NetworkModel::Ac) {
        relaxed.settings.network = NetworkModel::Copperplate;
        relaxed.settings.spillCostPerKwh = 0;
    }
    return relaxed;
}

/// By how much the true bills for a schedule exceed what the model's cuts made of them.
double underpricingOfBills(const Instance& site, const Schedule& schedule, double modelledBills) {
    double underpricing = -modelledBills;
    for (size_t grid = 0; grid < site.grids.size(); ++grid)
        underpricing += sumOfBills(billTariff(site.grids[grid].tariff, schedule.grids[grid], site.time)).total();
    return underpricing;
}

struct Lessons {
    bool network;   ///< A line's limit was added, or the AC operating point is still moving.
    bool tierPrice; ///< A cut was added to the price of an energy tier.
};

/// Refines the model about a relaxed schedule, but for its stores, which waste energy where no real schedule would.
Lessons learnFromRelaxation(Refinements& refinements, const Instance& site, Schedule& relaxed, double gap) {
    const auto tierCutsBefore = refinements.tierCuts;
    const size_t limitedLinesBefore = refinements.limitedLines.size();
    auto storageModesBefore = refinements.storageModes;
    const Shortcomings found = refine(refinements, site, relaxed, gap);
    refinements.storageModes = std::move(storageModesBefore);

    const bool limitsMoreLines = refinements.limitedLines.size() != limitedLinesBefore;
    return {.network = site.settings.network == NetworkModel::Ac ? found.rules : limitsMoreLines,
            .tierPrice = refinements.tierCuts != tierCutsBefore};
}

} // namespace

/// Where the bills keep their binaries, a third of the gap goes to the search among them, and a half to their cuts.
Plan Optimiser::relax(const Goal& goal, bool keepsTariffs) {
    const int mostRounds = keepsTariffs ? mostTariffRounds : mostRelaxationRounds;
    Plan plan;
    for (int round = 0; round < mostRounds; ++round) {
        const Schedule* warmStart = round > 0 && keepsTariffs ? &plan.schedule : nullptr;
        Model model(site_, refinements_, {goal, warmStart, Fix::Nothing, {}, form_});
        model.problem.relax(keepsTariffs ? "tariff" : "");
        const bool branches = model.problem.hasIntegers();
        SolverJob job = budget_.job(branches ? budget_.gap / 3 : 0);
        job.startFromHints = round > 0;
        job.mostNodes = mostTariffNodes;
        Solution solution = solver_.solve(model.problem, job);
        const double bound = branches ? solution.bound : solution.objective;
        if (branches && solution.exists()) {
            // Only a linear problem has duals.
            model.problem.fixIntegers(solution.values);
            solution = solver_.solve(model.problem, budget_.job(0));
        }

        // A later round that is interrupted leaves the earlier one's answer standing.
        if (!solution.exists() && round > 0 && solution.ending != Ending::Infeasible)
            break;
        plan.ending = solution.ending;
        plan.failure = solution.failure;
        if (!solution.exists()) {
            const bool ranOutOfNodes = branches && solution.ending == Ending::Stopped && !budget_.isSpent();
            return ranOutOfNodes ? relax(goal, false) : plan;
        }
        plan.schedule = model.read(solution);
        // Each AC model is a different approximation, so only the latest bound counts.
        plan.bound = isAc() ? bound : std::max(plan.bound, bound);
        plan.prices = model.shadowPrices(solution, branches);

        const bool underpricesBills =
            keepsTariffs && underpricingOfBills(site_, plan.schedule, model.tariffBills.valueAt(solution.values)) >
                                budget_.gap / 2 * std::abs(bound);
        const Lessons learnt = learnFromRelaxation(refinements_, site_, plan.schedule, budget_.gap);
        const bool isWorthRepeating = learnt.network || (underpricesBills && learnt.tierPrice);
        if (!isWorthRepeating)
            break;
    }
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
    const double unservedKwh = priceSchedule(site, schedule).unservedKwh;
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
