// Infeasibility is explained by elastic programming. Each rule gets a slack variable, its breach, and the weighted sum
// of the breaches is minimised in place of cost. Those that are left are the least that must give.

#include "core/scheduling/explain/diagnosis.h"

#include "core/base/text.h"
#include "core/formulation/unit_rules.h"
#include "core/model/editing.h"
#include "core/model/units.h"
#include "core/scheduling/exact/optimiser.h"
#include "core/scheduling/explain/breach_wording.h"
#include "core/scheduling/explain/coupled_causes.h"

namespace mgs {
namespace {

/// A cause need not be the very least, so the gap is wide.
constexpr double diagnosisGap = 0.01;
/// Costs play no part, so their curves are cut as coarsely as they can be, and a search for any schedule ends at once.
constexpr double gapOfAnySchedule = 1;

constexpr double mostDiagnosisSeconds = 30;
constexpr double mostLongDiagnosisSeconds = 60;
constexpr double mostSecondsPerElasticSolve = 10;
constexpr int mostElasticRounds = 12;
constexpr int mostRelaxedElasticRounds = 3;
/// An AC model that must break rules may never settle, so its breaches are believed after this many rounds.
constexpr int enoughAcElasticRounds = 4;

/// The search for a cause gets a second beyond the time limit, and a moment even if that too has passed.
Budget diagnosisBudget(const Budget& budget, double mostSeconds) {
    constexpr double leastSeconds = 0.01;
    return {.gap = diagnosisGap,
            .seconds = std::clamp(budget.secondsLeft() + 1, leastSeconds, mostSeconds),
            .shouldStop = budget.shouldStop};
}

Issue outOfTime() {
    return {Severity::Error, phrase("There was no time left to look for the cause. Allow more time."), "solver"};
}

/// Whether a unit's own rules can all hold over the first steps, with nothing else in its way.
bool canRunAlone(const Instance& site, const Generator& unit, int steps, Solver& solver, const Budget& budget) {
    Case alone;
    alone.time = site.time;
    alone.profiles = site.profiles;
    alone.buses = {site.buses[indexOfId(site.buses, unit.bus)]};
    alone.buses.front().carrier = Carrier::Ac;
    alone.generators = {unit};
    alone.generators.front().byProducts.clear();
    alone.fuels = site.fuels;
    alone.settings.spillCostPerKwh = 0;
    const Instance first = Instance(alone).slice({0, steps});
    const Refinements refinements = initialRefinements(first, gapOfAnySchedule);
    const Model model(first, refinements, {.goal = {.cost = 0}});
    return solver.solve(model.problem, budget.job(gapOfAnySchedule)).ending != Ending::Infeasible;
}

/// The first step that a unit cannot get through alone, by bisection. There must be one.
int firstContradictoryStep(const Instance& site, const Generator& unit, Solver& solver, const Budget& budget) {
    int possibleSteps = 0;
    int impossibleSteps = site.time.steps;
    while (impossibleSteps - possibleSteps > 1) {
        const int middle = (possibleSteps + impossibleSteps) / 2;
        if (canRunAlone(site, unit, middle, solver, budget))
            possibleSteps = middle;
        else
            impossibleSteps = middle;
    }
    return possibleSteps;
}

/// The field that most likely forces a unit against its other rules.
const char* forcingFieldOf(const Commitment& commitment) {
    if (!commitment.pins.empty())
        return "pins";
    return commitment.mustRun ? "must_run" : "initial.kw";
}

/// A unit's own rules have no breaches, so the elastic model cannot explain a contradiction among them.
Issues contradictoryUnits(const Instance& site, Solver& solver, const Budget& budget) {
    Issues issues;
    for (int index = 0; index < countOf(site.generators); ++index) {
        const Generator& unit = site.generators[index];
        if (canRunAlone(site, unit, site.time.steps, solver, budget))
            continue;
        const int step = firstContradictoryStep(site, unit, solver, budget);
        const char* field = forcingFieldOf(unit.commitment);
        issues.push_back(
            {Severity::Error,
             phrase("{}: its own rules contradict each other by {}. Compare {} with its availability, "
                    "ramps and times on and off.",
                    section("generators").describe(site, index), site.calendar().describe({step, step + 1}), field),
             "generators", unit.id, field, step + site.skippedSteps});
    }
    return issues;
}

/// Solves the elastic MILP, and again for as long as its schedule violates lazy rules.
ElasticVerdict leastBreaches(const Instance& site, Solver& solver, const Budget& budget) {
    Refinements refinements = initialRefinements(site, gapOfAnySchedule);
    ElasticVerdict verdict;
    for (int round = 1; round <= mostElasticRounds; ++round) {
        for (OperatingPoint& point : refinements.operatingPoints)
            point.energyPrice = elasticLossPrice;
        Model model(site, refinements, {.goal = {.cost = 0}, .breachPenalty = 1});
        const Solution solution = solver.solve(model.problem, budget.part(mostSecondsPerElasticSolve).job(budget.gap));
        verdict.isImpossible = !verdict.isSolved && solution.ending == Ending::Infeasible;
        if (!solution.exists())
            break;
        verdict = {.isSolved = true, .breaches = describeBreaches(model, solution)};
        Schedule schedule = model.read(solution);
        const bool hasSettled = !refine(refinements, site, schedule, gapOfAnySchedule).rules;
        if (hasSettled || (model.isAc && round >= enoughAcElasticRounds && !verdict.breaches.empty()))
            break;
    }
    return verdict;
}

/// The same for the linear relaxation, which is quick on any horizon. What it must break, whole units must too.
ElasticVerdict leastRelaxedBreaches(const Instance& site, Solver& solver, const Budget& budget) {
    Refinements refinements = initialRefinements(site, gapOfAnySchedule);
    for (int round = 0; round < mostRelaxedElasticRounds; ++round) {
        Model model(site, refinements, {.goal = {.cost = 0}, .breachPenalty = 1, .unitForm = UnitForm::Transitions});
        model.problem.relax();
        const Solution solution = solver.solve(model.problem, budget.job(0));
        if (!solution.exists())
            return {.isImpossible = solution.ending == Ending::Infeasible};
        if (Issues issues = describeBreaches(model, solution); !issues.empty())
            return {.isSolved = true, .breaches = std::move(issues)};
        const size_t limitedLinesBefore = refinements.limitedLines.size();
        Schedule schedule = model.read(solution);
        refine(refinements, site, schedule, gapOfAnySchedule);
        if (refinements.limitedLines.size() == limitedLinesBefore)
            break;
    }
    return {.isSolved = true};
}

/// From a day before a step until two days after. What comes before is not known, so units begin owing nothing, and
/// only the horizon's true end asks for a final charge.
Instance daysAround(const Instance& site, int step) {
    const int stepsPerDay = site.time.stepsIn(24);
    const Span span{std::max(0, step - stepsPerDay), std::min(site.time.steps, step + 2 * stepsPerDay)};
    Instance part = site.slice(span);
    if (span.begin > 0)
        for (int unit = 0; unit < countOf(part.generators) + countOf(part.converters); ++unit) {
            commitmentOfUnit(part, unit).initialHours.reset();
            commitmentOfUnit(part, unit).initialKw.reset();
        }
    for (Storage& store : part.storage) {
        const bool isFreeToEnd = span.end < site.time.steps || store.cyclic;
        store.finalSoc = isFreeToEnd ? 0 : store.finalSoc.value_or(store.initialSoc);
        store.cyclic = false;
    }
    return part;
}

} // namespace

Issues diagnose(const Instance& site, Solver& solver, const Budget& budget) {
    const Budget diagnosing = diagnosisBudget(budget, mostDiagnosisSeconds);
    if (Issues contradictions = contradictoryUnits(site, solver, diagnosing); !contradictions.empty())
        return contradictions;
    const ElasticSolve solveElastic = [&](const Instance& tried) { return leastBreaches(tried, solver, diagnosing); };
    if (Issues causes = withCoupledCauses(site, solveElastic(site), solveElastic); !causes.empty())
        return causes;
    if (budget.isSpent())
        return {outOfTime()};
    const Issue noCause{Severity::Error,
                        phrase("No single cause was found. Let loads be shed and surplus be dumped, and see where "
                               "the schedule uses them."),
                        "settings"};
    return {noCause};
}

Issues diagnoseLong(const Instance& site, std::optional<int> deadEnd, Solver& solver, const Budget& budget) {
    if (site.settings.network != NetworkModel::Ac) {
        const Budget diagnosing = diagnosisBudget(budget, mostLongDiagnosisSeconds);
        const ElasticSolve solveElastic = [&](const Instance& tried) {
            return leastRelaxedBreaches(tried, solver, diagnosing);
        };
        if (Issues causes = withCoupledCauses(site, solveElastic(site), solveElastic); !causes.empty())
            return causes;
    }
    if (!deadEnd && budget.isSpent())
        return {outOfTime()};
    if (!deadEnd)
        return diagnose(site, solver, budget);

    // Fractions of units would do, so the cause lies in whole ones, near that step.
    Issues issues = diagnose(daysAround(site, *deadEnd), solver, budget);
    issues.push_back({Severity::Note,
                      phrase("Whatever comes before it, no schedule gets from {} to the end of the horizon.",
                             site.calendar().describe({*deadEnd, *deadEnd + 1})),
                      "", "", "", deadEnd});
    return issues;
}

} // namespace mgs
