#include "core/formulation/generator_costs.h"
#include "core/formulation/parts.h"
#include "core/formulation/unit_parts.h"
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

void addGenerator(Model& model, int index) {
    const Generator& unit = model.site.generators[index];
    const UnitColumns columns = addUnit(model, index, model.sizeFactor("generators", index), model.scale.mostKw(unit));
    const UnitRules& rules = columns.rules;
    const CommitmentColumns& status = columns.status;
    const Expressions& kw = columns.kw;
    const ShareRates share = shareRatesOf(model.site, unit);
    const double shareOfOneSet = model.options.relaxedSets.empty() ? 1 : 1.0 / model.options.relaxedSets[index].count;
    GeneratorSchedule& plan = model.schedule.generators[index];
    const int bus = model.buses(unit.bus);
    const Rates extra = extraRatesOf(model.site, unit);
    const Rates emits = emissionRatesOf(model.site, unit);
    const Rates burns = fuelRatesOf(unit);
    const int fuel = fuelIndexOf(model.site, unit);
    for (int step = 0; step < model.steps; ++step) {
        const Expression& on = status.on[step];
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
        model.offerReserve(
            bus, step, model.site.reserve.rule == ReserveRule::Headroom ? headroomKw : rules.availableKw[step] * on);
        if (coversLargestLoss(model.site, step) && !on.isZero() &&
            model.site.buses[bus].carrier == model.reserveCarrier)
            model.contingencies[step].push_back({shareOfOneSet * headroomKw, shareOfOneSet * kw[step]});
        model.cost.add(addRunningCost(model, index, step, on, kw[step]), model.hours);
        addToShare(model, share, on, kw[step]);
        if (!unit.isEquipment()) {
            model.leaveUnserved(bus, kw[step]);
            model.cost.add(kw[step], model.revenuePerKw(bus, step));
        }
        model.report(plan.on[step], on);
        model.report(plan.kw[step], kw[step]);
    }
    addRamps(model, index, rules, status, kw);
}

} // namespace

void addGenerators(Model& model) {
    for (int index = 0; index < countOf(model.site.generators); ++index)
        addGenerator(model, index);
}

} // namespace mgs
