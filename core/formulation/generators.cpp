#include "core/formulation/generator_costs.h"
#include "core/formulation/parts.h"
#include "core/model/quantities.h"

namespace mgs {
namespace {

/// With both(t) = on(t) − start(t):
///   P(t) − P(t−1) ≤ ramp up × both + start limit × start − min × stop
///   P(t−1) − P(t) ≤ ramp down × both + stop limit × stop − min × start
/// Where the status does not matter, one short row does for both: −ramp down ≤ P(t) − P(t−1) ≤ ramp up
void addRamps(Model& model, int index, const UnitRules& rules, const CommitmentColumns& status, const Expressions& kw) {
    const Generator& unit = model.site.generators[index];
    for (int step = rules.initialKw ? 0 : 1; step < model.steps; ++step) {
        const Expression before = step == 0 ? Expression(*rules.initialKw) : kw[step - 1];
        const double mostBefore = step == 0 ? *rules.initialKw : rules.availableKw[step - 1];
        const double leastBefore = step == 0 ? *rules.initialKw : unit.minKw;
        const double most = rules.availableKw[step];
        const bool limitsRise = rules.rampUpKw < most - leastBefore;
        const bool limitsFall = rules.rampDownKw < mostBefore - unit.minKw && most > 0;
        if (status.rampsIgnoreStatus && step > 0) {
            model.problem.require({"ramp", index, step}, kw[step] - before, limitsFall ? -rules.rampDownKw : -infinity,
                                  limitsRise ? rules.rampUpKw : infinity);
            continue;
        }
        const Expression& start = status.start[step];
        const Expression& stop = status.stop[step];
        const Expression both = status.on[step] - start;
        if (limitsRise)
            model.problem.atMost({"ramp_up", index, step}, kw[step] - before,
                                 rules.rampUpKw * both + std::min(most, rules.startLimitKw) * start -
                                     leastBefore * stop);
        if (limitsFall)
            model.problem.atMost({"ramp_down", index, step}, before - kw[step],
                                 rules.rampDownKw * both +
                                     std::min(mostBefore, rules.stopLimitKw + (step == 0 ? 1e-6 : 0)) * stop -
                                     unit.minKw * start);
    }
}

void addToSums(Model& model, const Generator& unit, int step, const Expression& kw) {
    if (unit.countsAs == CountsAs::Unserved) {
        model.unservedKwh.add(kw, model.hours);
        model.deliveredKwh.add(kw, -model.hours);
        model.cost.add(kw, model.revenuePerKw(step));
    } else {
        model.renewableKwh.add(kw, renewablePart(unit) * model.hours);
        model.nonRenewableKwh.add(kw, (1 - renewablePart(unit)) * model.hours);
    }
}

/// A unit whose size is open is always on. Its limits and its no-load costs all grow with its size, so its size takes
/// the place of its status.
CommitmentColumns withSizeForStatus(CommitmentColumns status, const UnitRules& rules, const Expression& size) {
    for (int step = 0; step < rules.steps; ++step) {
        status.on[step] = status.on[step].constant * size;
        status.ceilingsKw[step] = {rules.availableKw[step] * status.on[step]};
    }
    return status;
}

void addGenerator(Model& model, int index) {
    const Generator& unit = model.site.generators[index];
    UnitRules rules(unit, model.site.time);
    const Expression size = model.sizeFactor("generators", index);
    const bool isOpen = !size.isConstant();
    for (const double mostKw = isOpen ? unit.maxKw : model.scale.mostKw(unit); double& kw : rules.availableKw)
        kw = std::min(kw, mostKw);
    CommitmentColumns status = addCommitment(model, index, rules);
    if (isOpen)
        status = withSizeForStatus(std::move(status), rules, size);
    const double shareOfOneSet = model.options.relaxedSets.empty() ? 1 : 1.0 / model.options.relaxedSets[index].count;
    GeneratorSchedule& plan = model.schedule.generators[index];
    const int bus = model.buses(unit.bus);
    const Rates extra = extraRatesOf(model.site, unit);
    const Rates emits = emissionRatesOf(model.site, unit);
    const Rates burns = fuelRatesOf(unit);
    const int fuel = fuelIndexOf(model.site, unit);
    Expressions kw(model.steps);
    for (int step = 0; step < model.steps; ++step) {
        const Expression& on = status.on[step];
        // Output is min × on plus a column for the rest, which saves the row for the minimum.
        kw[step] = unit.minKw * on;
        // An open size has its ceiling alone, since a second limit would slow the interior-point method.
        if (!on.isZero())
            kw[step] += model.problem.addColumn(
                {"above_min", index, step}, 0, isOpen ? infinity : std::max(0.0, rules.availableKw[step] - unit.minKw));
        for (const Expression& ceiling : status.ceilingsKw[step])
            model.problem.atMost({"most_output", index, step}, kw[step], ceiling);
        const Expression dumped = model.breach(BreachKind::Surplus, index, step, model.hours);
        if (!dumped.isZero())
            model.problem.atMost({"most_dumped", index, step}, dumped, kw[step]);

        model.injectionKw[step][bus] += kw[step] - dumped;
        model.addReactive(plan.kvar, index, bus, step, unit.minKvar, unit.maxKvar, on);
        model.needsVoltage(bus, step, on, 1);
        if (model.isAc)
            model.energisers[step][bus] += on;
        const auto inStep = [&](const Rates& rates) {
            return model.hours * (rates.perHour * on + rates.perKwh * kw[step]);
        };
        model.cost += inStep(extra);
        model.emissionsKg += inStep(emits);
        model.fuelUsed += inStep(burns);
        if (fuel >= 0 && !model.tankDraws[fuel].empty())
            model.tankDraws[fuel][step] += inStep(burns);
        const Expression headroomKw = rules.availableKw[step] * on - kw[step];
        model.reserveKw[step] +=
            model.site.reserve.rule == ReserveRule::Headroom ? headroomKw : rules.availableKw[step] * on;
        if (coversLargestLoss(model.site, step) && !on.isZero())
            model.contingencies[step].push_back({shareOfOneSet * headroomKw, shareOfOneSet * kw[step]});
        model.runningKwh[index].add(kw[step], model.hours);
        model.cost.add(addRunningCost(model, index, step, on, kw[step]), model.hours);
        addToSums(model, unit, step, kw[step]);
        model.report(plan.on[step], on);
        model.report(plan.kw[step], kw[step]);
    }
    if (!model.site.runningWorth.empty())
        model.cost.add(1 - status.on.back(), model.site.runningWorth[index]);
    addRamps(model, index, rules, status, kw);
    model.cost += addSwitchingCost(model, index, rules, status);
    model.outputKw[index] = std::move(kw);
}

} // namespace

void addGenerators(Model& model) {
    for (int index = 0; index < countOf(model.site.generators); ++index)
        addGenerator(model, index);
}

} // namespace mgs
