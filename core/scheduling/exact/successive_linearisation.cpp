// The AC model, by successive linearisation. A line's squared current, ℓ = (P² + Q²) / V², is replaced by its tangent
// plane at an operating point. The MILP is solved, and the true power flow of its schedule is the next point.
//
// The tangent is an equality, so a model is an approximation of the case and not a relaxation. Its bound holds only
// near its own point, and its being infeasible proves nothing.

#include "core/scheduling/exact/optimiser.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

constexpr int mostLinearisations = 8;
constexpr int mostRestorations = 3;
constexpr int mostRestorationRounds = 12;
constexpr int mostLenientRounds = 3;
/// A restoration asks only whether the breaches can be zero, for which a rough search will do.
constexpr double restorationGap = 0.01;
/// The solver's own tolerance on a row.
constexpr double breachTolerance = 1e-7;

/// The bound that leaves a schedule of this value the same gap as the solver proved within its model.
double boundWithinModel(double value, const Solution& solution) {
    return value - (solution.objective - solution.bound);
}

bool breachesNothing(const Model& model, const Solution& solution) {
    return std::all_of(model.breaches.begin(), model.breaches.end(),
                       [&](const Breach& breach) { return breach.amount.valueAt(solution.values) < breachTolerance; });
}

} // namespace

Plan Optimiser::searchBySuccessiveLinearisation(const Goal& goal, const Schedule* start) {
    const double target = targetGap();
    double solverGap = solverShareOfGap * target;
    int restorations = 0;
    Plan incumbent;
    for (int round = 0; round < mostLinearisations; ++round) {
        auto [solution, found] = solveRound(goal, start, solverGap, incumbent);
        if (solution.ending == Ending::Infeasible && !incumbent.valid && restorations < mostRestorations) {
            ++restorations;
            if (restoreFeasibility(goal))
                continue;
        }
        if (!solution.exists())
            break;
        // Each model is a different approximation, so only the latest bound counts.
        incumbent.bound = solution.bound;
        const bool repeatsCommitment = incumbent.valid && sameCommitment(found, incumbent.schedule);
        const bool modelHasChanged = refine(refinements_, site_, found, budget_.gap).any();
        const double valueBefore = incumbent.value;
        offer(incumbent, std::move(found), goal);

        const bool boundIsTooHigh = incumbent.bound > incumbent.value + target * std::abs(incumbent.value);
        const bool hasStalled = repeatsCommitment || incumbent.value >= valueBefore || boundIsTooHigh;
        if (incumbent.valid && hasStalled) {
            // The first model was not linearised about any whole schedule, so it does not have the last word.
            if (round == 0 && solution.ending == Ending::Solved)
                continue;
            // The model has nothing better to offer near this schedule, so the gap is the one within the model.
            incumbent.bound = boundWithinModel(incumbent.value, solution);
        }
        if (solution.ending != Ending::Solved || meetsTarget(incumbent))
            break;
        if (modelHasChanged)
            continue;
        if (solverGap == 0)
            break;
        solverGap = tightened(solverGap);
    }
    if (incumbent.valid && incumbent.ending == Ending::Solved)
        tryLenientLosses(incumbent, goal, solverGap);
    return incumbent;
}

/// Feasibility restoration, by elastic programming. A model without a solution may only be linearised about the wrong
/// point. So rules may be broken at a price, and the point follows the true flow until none need be. False if that does
/// not happen.
bool Optimiser::restoreFeasibility(const Goal& goal) {
    const Goal capsOnly{.cost = 0, .maxUnservedKwh = goal.maxUnservedKwh, .maxEmissionsKg = goal.maxEmissionsKg};
    const std::vector<OperatingPoint> before = refinements_.operatingPoints;
    for (int round = 0; round < mostRestorationRounds; ++round) {
        // The point may have far to go, so its moves are not damped.
        for (OperatingPoint& point : refinements_.operatingPoints) {
            point.energyPrice = elasticLossPrice;
            point.strays = 0;
            point.resolution = 1;
        }
        Model model(site_, refinements_, {.goal = capsOnly, .breachPenalty = 1, .unitForm = form_});
        const Solution solution = solver_.solve(model.problem, budget_.job(restorationGap));
        if (!solution.exists())
            return false;
        Schedule schedule = wholeSchedule(model, solution);
        if (breachesNothing(model, solution)) {
            for (size_t step = 0; step < before.size(); ++step)
                refinements_.operatingPoints[step].energyPrice = before[step].energyPrice;
            return true;
        }
        const bool pointHasMoved = refine(refinements_, site_, schedule, budget_.gap).rules;
        if (!pointHasMoved)
            return false;
    }
    return false;
}

/// Far from its point, a tangent gives negative losses. That can rule out a unit whose minimum output only just fits,
/// so a schedule that sheds load is sought again with those losses made up.
void Optimiser::tryLenientLosses(Plan& incumbent, const Goal& goal, double solverGap) {
    const bool hasLeastOutput = std::any_of(site_.generators.begin(), site_.generators.end(),
                                            [](const Generator& unit) { return unit.minKw > 0; });
    if (!hasLeastOutput)
        return;
    for (int round = 0; round < mostLenientRounds; ++round) {
        const bool sheds = priceSchedule(site_, incumbent.schedule).unservedKwh > thresholds::noticeableKwh;
        if (!sheds)
            return;
        ModelOptions lenient{goal, &incumbent.schedule, Fix::Nothing, {}, form_};
        lenient.hasLenientLosses = true;
        Model model(site_, refinements_, lenient);
        const Solution solution = solver_.solve(model.problem, budget_.job(solverGap));
        if (solution.ending != Ending::Solved)
            return;
        Schedule found = wholeSchedule(model, solution);
        if (sameCommitment(found, incumbent.schedule))
            return;
        refine(refinements_, site_, found, budget_.gap);
        Plan candidate = dispatch(std::move(found), goal, Fix::Commitment);
        if (!candidate.valid || candidate.value >= incumbent.value)
            return;
        incumbent.bound = boundWithinModel(candidate.value, solution);
        keepBetter(incumbent, std::move(candidate));
    }
}

} // namespace mgs
