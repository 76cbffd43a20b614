// The run form of a unit's status: one binary y for each stretch of steps that it may be on for. Then
//
//     on(t) = Σ y,    P(t) ≤ Σ y × what that run can reach in step t
//
// over the runs that cover t. The relaxation knows how slowly the unit rises and falls, which makes it much tighter
// than one with a binary for each step.

#include "core/formulation/unit_runs.h"

namespace mgs {
namespace {

/// Beyond this many runs for one unit, their columns cost more than their tightness gives.
constexpr int mostRuns = 2500;

/// Both steps are included. The run that began before the horizon has −1 for its first, and for its last too if it ends
/// at once.
struct UnitRun {
    int first;
    int last;
};

std::vector<UnitRun> allowedRuns(const UnitRules& rules) {
    std::vector<UnitRun> runs;
    for (int first = rules.initiallyOn ? -1 : 0; first < rules.steps; ++first) {
        if (first == 0 && rules.initiallyOn)
            continue;
        for (int last = first; last < rules.steps && (last < 0 || !rules.forcedOff[last]); ++last)
            if (rules.allowsRun(first, last))
                runs.push_back({first, last});
    }
    return runs;
}

double runCeilingKw(const UnitRules& rules, UnitRun run, int step) {
    const auto after = [](double limit, double ramp, int steps) { return steps == 0 ? limit : limit + ramp * steps; };
    const double rising = run.first >= 0 ? after(rules.startLimitKw, rules.rampUpKw, step - run.first)
                                         : after(rules.initialKw.value_or(infinity), rules.rampUpKw, step + 1);
    const double falling = after(rules.stopLimitInto(run.last + 1), rules.rampDownKw, run.last - step);
    return std::min({rules.availableKw[step], rising, falling});
}

bool isGuidedRun(const Model& model, int index, const UnitRules& rules, UnitRun run) {
    if (run.first >= 0 && (run.first == 0 ? rules.initiallyOn : guidedOn(model, index, run.first - 1)))
        return false;
    for (int step = std::max(run.first, 0); step <= run.last; ++step)
        if (!guidedOn(model, index, step))
            return false;
    return !guidedOn(model, index, run.last + 1);
}

/// Whether a step at no output can be put before or after any run, at no cost and with no rule broken. A start after
/// less time off never costs more. In the AC model, a unit that is on holds its island's voltage.
bool idlesForFree(const Model& model, const Generator& unit, const UnitRules& rules) {
    const double noLoadCostPerHour = unit.costCurve.empty() ? unit.costPerHour : unit.costCurve.front().costPerHour;
    const bool isFree = noLoadCostPerHour == 0 && fuelRatesOf(unit).perHour == 0 && unit.ageingPerHour() == 0;
    return isFree && unit.minKw == 0 && !model.isAc && rules.startLimitKw <= rules.rampUpKw &&
           rules.stopLimitKw <= rules.rampDownKw;
}

/// A unit that idles for free loses nothing by a longer run. So some best schedule has no run that could be a step
/// longer, and a run is needed only if something can stand in its way at both ends: the unit's own rules, or another
/// run exactly the minimum down time away. The guide's runs stay, so that it can still be started from.
void dropRunsThatCouldBeLonger(std::vector<UnitRun>& runs, const Model& model, int index, const UnitRules& rules) {
    std::set<int> firsts;
    std::set<int> lasts;
    for (const UnitRun run : runs) {
        firsts.insert(run.first);
        lasts.insert(run.last);
    }
    const auto couldStartSooner = [&](UnitRun run) {
        const int sooner = run.first - 1;
        return sooner >= (rules.initiallyOn ? 1 : 0) && !rules.forcedOff[sooner] && rules.allowsRun(sooner, run.last) &&
               !lasts.contains(sooner - rules.minDown);
    };
    const auto couldStopLater = [&](UnitRun run) {
        const int later = run.last + 1;
        return later > 0 && later < rules.steps && !rules.forcedOff[later] && rules.allowsRun(run.first, later) &&
               !firsts.contains(later + rules.minDown);
    };
    std::erase_if(runs, [&](UnitRun run) {
        return (couldStartSooner(run) || couldStopLater(run)) && !isGuidedRun(model, index, rules, run);
    });
}

/// At most one run, lengthened by the minimum down time, covers each step. The solver draws cuts from these rows.
void keepRunsApart(Problem& problem, int index, const UnitRules& rules, const CommitmentColumns& status) {
    for (int step = 0; step < rules.steps; ++step) {
        Expression occupied = status.on[step];
        for (int stopped = std::max(0, step - rules.minDown + 1); stopped <= step; ++stopped)
            occupied += status.stop[stopped];
        problem.atMost({"one_run", index, step}, occupied, 1);
    }
}

/// The same rule as one path through time. With ready(t) for a unit that is off in step t though it could start:
///
///     ready(t) + start(t) = ready(t−1) + stop(t − minimum down time)
///
/// Each run is in only two of these rows, which keeps the simplex method's factors sparse. It suits a unit
/// that idles for free, for which the solver finds few cuts in any case.
void chainRuns(Problem& problem, int index, const UnitRules& rules, const CommitmentColumns& status) {
    Expression readyBefore = rules.initiallyOn ? 0 : 1;
    for (int step = 0; step < rules.steps; ++step) {
        const Expression ready = problem.addColumn({"ready", index, step}, 0, 1);
        const Expression rested = step >= rules.minDown ? status.stop[step - rules.minDown] : 0;
        problem.equal({"one_run", index, step}, ready + status.start[step], readyBefore + rested);
        readyBefore = ready;
    }
}

} // namespace

bool needsRuns(const Generator& unit, const UnitRules& rules) {
    const bool slow =
        rules.startLimitKw + 2 * rules.rampUpKw < unit.maxKw || rules.stopLimitKw + 2 * rules.rampDownKw < unit.maxKw;
    const double longest = std::min(rules.maxUp, rules.steps);
    return slow && longest * (rules.steps - longest / 2) <= mostRuns;
}

CommitmentColumns addRuns(Model& model, int index, const UnitRules& rules) {
    Problem& problem = model.problem;
    CommitmentColumns status(rules.steps);
    const bool idles = idlesForFree(model, model.units[index], rules);
    status.rampsIgnoreStatus = idles;
    std::vector<UnitRun> runs = allowedRuns(rules);
    if (idles)
        dropRunsThatCouldBeLonger(runs, model, index, rules);

    Expressions ceilingKw(rules.steps);
    Expression firstRuns;
    for (const UnitRun run : runs) {
        const Expression chosen = problem.addBinary({"run", index, run.first}, isGuidedRun(model, index, rules, run));
        (run.first < 0 ? firstRuns : status.start[run.first]) += chosen;
        if (run.last + 1 < rules.steps)
            status.stop[run.last + 1] += chosen;
        for (int step = std::max(run.first, 0); step <= run.last; ++step) {
            status.on[step] += chosen;
            ceilingKw[step].add(chosen, runCeilingKw(rules, run, step));
        }
    }
    if (rules.initiallyOn)
        problem.equal({"first_run", index}, firstRuns, 1);
    if (idles)
        chainRuns(problem, index, rules, status);
    else
        keepRunsApart(problem, index, rules, status);
    for (int step = 0; step < rules.steps; ++step) {
        if (rules.forcedOn[step])
            problem.equal({"held_on", index, step}, status.on[step], 1);
        status.ceilingsKw[step] = {ceilingKw[step]};
    }
    return status;
}

} // namespace mgs
