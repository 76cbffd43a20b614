#include "core/formulation/commitment.h"

#include "core/formulation/unit_runs.h"

namespace mgs {
namespace {

/// P(t) ≤ A on(t) − (A − start limit) start(t) − (A − stop limit) stop(t+1)
void addCeilings(CommitmentColumns& status, const UnitRules& rules) {
    for (int step = 0; step < rules.steps; ++step) {
        const double available = rules.availableKw[step];
        const double startCut = std::max(0.0, available - rules.startLimitKw);
        const double stopCut = std::max(0.0, available - rules.stopLimitInto(step + 1));
        const Expression stopsNext = stopCut > 0 ? status.stop[step + 1] : 0;
        const auto ceiling = [&](double onStart, double onStop) {
            status.ceilingsKw[step].push_back(available * status.on[step] - onStart * status.start[step] -
                                              onStop * stopsNext);
        };
        // A run of one step both starts and stops, and must not lose both cuts.
        if (startCut == 0 || stopCut == 0 || (rules.minUp > 1 && !status.on[step].isConstant())) {
            ceiling(startCut, stopCut);
        } else {
            ceiling(startCut, std::max(0.0, stopCut - startCut));
            ceiling(std::max(0.0, startCut - stopCut), stopCut);
        }
    }
}

CommitmentColumns fixedCommitment(const Model& model, int index, const UnitRules& rules) {
    CommitmentColumns status(rules.steps);
    for (int step = 0; step < rules.steps; ++step) {
        const bool before = step == 0 ? rules.initiallyOn : guidedOn(model, index, step - 1);
        const bool now = guidedOn(model, index, step);
        status.on[step] = now ? 1 : 0;
        status.start[step] = now && !before ? 1 : 0;
        status.stop[step] = before && !now ? 1 : 0;
    }
    addCeilings(status, rules);
    return status;
}

Expression sumBack(const Expressions& terms, int first, int last) {
    Expression sum;
    for (int step = std::max(0, first); step <= last; ++step)
        sum += terms[step];
    return sum;
}

Expression addStatus(Model& model, int index, const UnitRules& rules, int step) {
    if (!rules.forcedOn[step] && !rules.forcedOff[step])
        return model.problem.addBinary({"on", index, step}, guidedOn(model, index, step));
    if (rules.forcedOn[step] && rules.forcedOff[step])
        model.problem.equal({"held_on_and_off", index, step}, 0, 1);
    return rules.forcedOn[step] ? 1 : 0;
}

/// Whether anything depends on when the unit starts or stops.
bool needsTransitions(const Generator& unit, const UnitRules& rules) {
    const Commitment& commitment = unit.commitment;
    return rules.minUp > 1 || rules.minDown > 1 || commitment.maxUpHours || commitment.stopCost > 0 ||
           startCostAfter(commitment, infinity) > 0 || commitment.rampUpKwPerHour || commitment.rampDownKwPerHour ||
           commitment.startLimitKw || commitment.stopLimitKw;
}

CommitmentColumns statusesAlone(Model& model, int index, const UnitRules& rules) {
    CommitmentColumns status(rules.steps);
    for (int step = 0; step < rules.steps; ++step)
        status.on[step] = addStatus(model, index, rules, step);
    addCeilings(status, rules);
    return status;
}

/// on(t) − on(t−1) = start(t) − stop(t), with the turn-on and turn-off inequalities of Rajan and Takriti.
CommitmentColumns transitionForm(Model& model, int index, const UnitRules& rules) {
    Problem& problem = model.problem;
    CommitmentColumns status(rules.steps);
    int usableSince = 0;
    for (int step = 0; step < rules.steps; ++step) {
        const Expression before = step == 0 ? Expression(rules.initiallyOn ? 1 : 0) : status.on[step - 1];
        const Expression& on = status.on[step] = addStatus(model, index, rules, step);
        if (before.isConstant())
            status.start[step] = (1 - before.constant) * on;
        else if (on.isConstant())
            status.start[step] = on.constant * (1 - before);
        else
            status.start[step] = problem.addColumn({"start", index, step}, 0, 1);
        status.stop[step] = status.start[step] + before - on;
        problem.atMost({"stop", index, step}, 0, status.stop[step]);
        // A trip releases the starts before it.
        if (rules.availableKw[step] == 0)
            usableSince = step + 1;
        problem.atMost({"min_up", index, step},
                       sumBack(status.start, std::max(usableSince, step - rules.minUp + 1), step), on);
        problem.atMost({"min_down", index, step}, sumBack(status.stop, step - rules.minDown + 1, step), 1 - on);
        // A unit that is on has started within its maximum up time.
        if (step >= (rules.initiallyOn ? rules.firstRunMost : rules.maxUp))
            problem.atMost({"max_up", index, step}, on, sumBack(status.start, step - rules.maxUp + 1, step));
    }
    addCeilings(status, rules);
    return status;
}

} // namespace

bool guidedOn(const Model& model, int index, int step) {
    if (model.options.guide == nullptr)
        return false;
    const Values& status = statusOfUnit(*model.options.guide, index);
    return step >= 0 && step < countOf(status) && status[step] > 0.5;
}

CommitmentColumns addCommitment(Model& model, int index, const UnitRules& rules) {
    if (model.options.fix != Fix::Nothing && !statusOfUnit(*model.options.guide, index).empty())
        return fixedCommitment(model, index, rules);
    const UnitForm form = model.options.unitForm;
    const bool runs = form == UnitForm::Automatic ? needsRuns(model.units[index], rules) : form == UnitForm::Runs;
    if (runs)
        return addRuns(model, index, rules);
    return needsTransitions(model.units[index], rules) ? transitionForm(model, index, rules)
                                                       : statusesAlone(model, index, rules);
}

} // namespace mgs
