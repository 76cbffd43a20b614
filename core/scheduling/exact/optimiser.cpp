#include "core/scheduling/exact/optimiser.h"

#include "core/formulation/amount.h"
#include "core/formulation/energy_tiers.h"
#include "core/scheduling/thresholds.h"
#include "core/verification/checker.h"

namespace mgs {
namespace {

constexpr int mostCuttingRounds = 60;
constexpr int mostDispatchRounds = 25;
/// After a cancel, the last incumbent gets this long to become a checked and priced schedule.
constexpr double graceSeconds = 0.5;
/// Tangents approach a curve without ever meeting it everywhere, so a case with curves cannot prove a gap of zero.
constexpr double leastGapWithCurves = 1e-7;
/// A solver's gap below this is asked for as zero.
constexpr double leastSolverGap = 1e-8;
/// A dispatch's error adds to that of the commitment, so its gap is this many times narrower.
constexpr double dispatchGapDivisor = 10;

} // namespace

double valueOf(const Goal& goal, const Accounts& accounts) {
    return goal.cost * accounts.netCost() + goal.unserved * accounts.unservedOfAllCarriersKwh() +
           goal.emissions * accounts.emissionsKg + goal.losses * accounts.lossesKwh;
}

bool sameCommitment(const Schedule& left, const Schedule& right) {
    if (unitCountOf(left) != unitCountOf(right))
        return false;
    for (int unit = 0; unit < unitCountOf(left); ++unit)
        if (statusOfUnit(left, unit) != statusOfUnit(right, unit))
            return false;
    return true;
}

Optimiser::Optimiser(const Instance& site, Solver& solver, const Budget& budget, UnitForm form)
    : site_(site), solver_(solver), budget_(budget), form_(form), refinements_(initialRefinements(site, budget.gap)) {}

Schedule Optimiser::wholeSchedule(Model& model, const Solution& solution) {
    Schedule schedule = model.read(solution);
    for (int unit = 0; unit < unitCountOf(schedule); ++unit)
        for (double& on : statusOfUnit(schedule, unit))
            on = on > thresholds::statusOn ? 1 : 0;
    return schedule;
}

/// Until there is a valid schedule, the latest invalid one is kept, so that its violations can be reported.
void Optimiser::keepBetter(Plan& incumbent, Plan candidate) {
    if (candidate.schedule.steps == 0)
        return;
    if (incumbent.valid && (!candidate.valid || candidate.value >= incumbent.value))
        return;
    incumbent.schedule = std::move(candidate.schedule);
    incumbent.valid = candidate.valid;
    incumbent.value = candidate.value;
}

double Optimiser::tightened(double solverGap) {
    return solverGap > leastSolverGap ? solverGap / 4 : 0;
}

bool Optimiser::hasCurvedCosts() const {
    return std::any_of(site_.generators.begin(), site_.generators.end(),
                       [](const Generator& unit) { return unit.costPerKw2h != 0; });
}

/// Whether the model has yet to learn something of the network: an operating point, or which lines bind.
bool Optimiser::hasLazyNetwork() const {
    const Settings& settings = site_.settings;
    const bool hasLimitedLine =
        std::any_of(site_.lines.begin(), site_.lines.end(), [](const Line& line) { return line.limitKva.has_value(); });
    return isAc() || (settings.network == NetworkModel::Dc && settings.enforceNetworkLimits && hasLimitedLine);
}

double Optimiser::targetGap() const {
    const bool hasTiers = std::any_of(site_.grids.begin(), site_.grids.end(),
                                      [](const Grid& connection) { return connection.tariff.hasEnergyTiers(); });
    return std::max(budget_.gap, hasCurvedCosts() || hasTiers ? leastGapWithCurves : 0);
}

bool Optimiser::meetsTarget(const Plan& incumbent) const {
    return incumbent.valid && incumbent.gap() <= targetGap() + thresholds::roundOff;
}

Plan Optimiser::judge(Schedule schedule, const Goal& goal) const {
    Plan plan;
    plan.ending = Ending::Solved;
    plan.valid = passes(checkSchedule(site_, schedule));
    if (plan.valid)
        plan.value = valueOf(goal, priceSchedule(site_, schedule)) + goal.cost * site_.costOfEnding(schedule);
    plan.schedule = std::move(schedule);
    return plan;
}

/// With the choices fixed, each round is a linear problem or nearly so. Rounds go on until one violates nothing.
Plan Optimiser::dispatch(Schedule choices, const Goal& goal, Fix fix) {
    for (OperatingPoint& point : refinements_.operatingPoints)
        point.strays = 0;
    Plan incumbent;
    Schedule latest = std::move(choices);
    for (int round = 0; round < mostDispatchRounds; ++round) {
        if (budget_.isSpent() && !grace_)
            grace_ = Budget{.gap = budget_.gap, .seconds = graceSeconds};
        Model model(site_, refinements_, {goal, &latest, fix});
        const SolverJob job = grace_.value_or(budget_).job(budget_.gap / dispatchGapDivisor);
        const Solution solution = solver_.solve(model.problem, job);

        // A solve that ran out of time, and not of nodes, is repeated in the period of grace.
        const bool ranOutOfTime = solution.ending == Ending::Stopped && (budget_.isSpent() || !budget_.mostNodes);
        if (ranOutOfTime && !grace_)
            continue;
        incumbent.ending = solution.ending;
        incumbent.failure = solution.failure;
        if (!solution.exists())
            break;

        latest = model.read(solution);
        const bool hasSettled = !refine(refinements_, site_, latest, budget_.gap).any();
        const bool leavesChoicesOpen =
            model.problem.hasIntegers() || (blursBillChoices(model) && (model.billHasChoices || hasUnevenTiers(site_)));
        if (hasSettled && leavesChoicesOpen) {
            // Prices come from a linear problem, so the choices just made are fixed for one more pass.
            fix = Fix::Everything;
            continue;
        }
        Plan candidate = judge(latest, goal);
        if (hasSettled && candidate.valid) {
            candidate.prices = model.shadowPrices(solution, true);
            return candidate;
        }
        keepBetter(incumbent, std::move(candidate));
        if (hasSettled)
            break;
    }
    return incumbent;
}

Optimiser::Round Optimiser::solveRound(const Goal& goal, const Schedule* start, double solverGap, Plan& incumbent) {
    const Schedule* warmStart = incumbent.valid ? &incumbent.schedule : start;
    Model model(site_, refinements_, {goal, warmStart, Fix::Nothing, {}, form_});
    SolverJob job = budget_.job(solverGap);
    job.startFromHints = warmStart != nullptr;
    if (budget_.onProgress)
        job.onProgress = [&](double objective, double bound) {
            budget_.onProgress(std::min(objective, incumbent.value), isAc() ? bound : std::max(bound, incumbent.bound));
        };

    Round round{solver_.solve(model.problem, job)};
    incumbent.ending = round.solution.ending;
    incumbent.failure = round.solution.failure;
    if (round.solution.exists())
        round.schedule = wholeSchedule(model, round.solution);
    return round;
}

/// A round's powers may break rules that its model lacked, so its choices are dispatched again under those rules.
void Optimiser::offer(Plan& incumbent, Schedule found, const Goal& goal) {
    Plan candidate = dispatch(found, goal, Fix::Everything);
    if (!candidate.valid)
        candidate = judge(std::move(found), goal);
    keepBetter(incumbent, std::move(candidate));
}

/// Outer approximation. Every model is a relaxation of the case, since it lacks rules and its tangents lie under the
/// costs. So each round gives a lower bound, and its dispatched schedule an upper one. Cuts bring the two together.
Plan Optimiser::searchByCuttingPlanes(const Goal& goal, const Schedule* start) {
    double solverGap = hasCurvedCosts() ? solverShareOfGap * targetGap() : targetGap();
    Plan incumbent;
    for (int round = 0; round < mostCuttingRounds; ++round) {
        auto [solution, found] = solveRound(goal, start, solverGap, incumbent);
        incumbent.bound = std::max(incumbent.bound, solution.bound);
        if (!solution.exists())
            break;
        const bool hasNewCuts = refine(refinements_, site_, found, budget_.gap).any();
        offer(incumbent, std::move(found), goal);
        if (solution.ending != Ending::Solved || meetsTarget(incumbent))
            break;
        if (hasNewCuts)
            continue;
        // The model is as it was, so only a closer search of it can narrow the gap.
        if (solverGap == 0 || !incumbent.valid)
            break;
        solverGap = tightened(solverGap);
    }
    return incumbent;
}

Plan Optimiser::optimise(const Goal& goal, const Schedule* start) {
    // Linear problems teach the model its network for much less than rounds of the MILP would.
    if (hasLazyNetwork())
        relax(goal);
    Plan incumbent = isAc() ? searchBySuccessiveLinearisation(goal, start) : searchByCuttingPlanes(goal, start);
    if (!incumbent.valid)
        return incumbent;
    incumbent.bound = std::min(incumbent.bound, incumbent.value);
    if (incumbent.ending != Ending::Crashed)
        incumbent.ending = meetsTarget(incumbent) ? Ending::Solved : Ending::Stopped;
    return incumbent;
}

} // namespace mgs
