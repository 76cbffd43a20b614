#include "core/formulation/unit_parts.h"

#include "core/formulation/generator_costs.h"

namespace mgs {
namespace {

/// The limits and the no-load costs of a unit whose size is open all grow with that size. So one that is held on has
/// its size for a status, and one that is not has any part of its size on.
void scaleStatusBySize(Model& model, int index, UnitColumns& unit, const Expression& size) {
    for (int step = 0; step < model.steps; ++step) {
        Expression& on = unit.status.on[step];
        if (on.isConstant())
            on = on.constant * size;
        else
            model.problem.atMost({"size", index, step}, on, size);
        unit.status.ceilingsKw[step] = {unit.rules.availableKw[step] * on};
    }
}

/// A converter with no status is on wherever it is available.
CommitmentColumns addStatusOfUnit(Model& model, int index, const UnitRules& rules) {
    if (isSwitchedUnit(model.site, index))
        return addCommitment(model, index, rules);
    CommitmentColumns status(rules.steps);
    for (int step = 0; step < rules.steps; ++step)
        status.on[step] = rules.availableKw[step] > 0 ? 1 : 0;
    return status;
}

void addByProductFlows(Model& model, const ByProduct& byProduct, const UnitColumns& unit) {
    const int bus = model.buses(byProduct.bus);
    for (int step = 0; step < model.steps; ++step)
        for (const auto& [rate, flow] :
             {std::pair{byProduct.kwPerKw, &unit.kw}, {byProduct.kwWhileOn, &unit.status.on}}) {
            if (rate < 0)
                model.absorb(bus, step, -rate * (*flow)[step]);
            else
                model.injectionKw[step][bus].add((*flow)[step], rate);
        }
}

} // namespace

UnitColumns addUnit(Model& model, int index, const Expression& size, double mostKw) {
    const Generator& unit = model.units[index];
    const bool isOpen = !size.isConstant();
    UnitRules rules(unit, model.site.time);
    for (double& kw : rules.availableKw)
        kw = std::min(kw, isOpen ? unit.maxKw : mostKw);
    CommitmentColumns status = addStatusOfUnit(model, index, rules);
    UnitColumns columns{std::move(rules), std::move(status), Expressions(model.steps)};
    if (isOpen)
        scaleStatusBySize(model, index, columns, size);
    for (int step = 0; step < model.steps; ++step) {
        const Expression& on = columns.status.on[step];
        Expression& kw = columns.kw[step];
        // Output is min × on plus a column for the rest, which saves the row for the minimum.
        kw = unit.minKw * on;
        // An open size has its ceiling alone, since a second limit would slow the interior-point method.
        if (!on.isZero())
            kw += model.problem.addColumn({"above_min", index, step}, 0,
                                          isOpen ? infinity
                                                 : std::max(0.0, columns.rules.availableKw[step] - unit.minKw));
        for (const Expression& ceiling : columns.status.ceilingsKw[step])
            model.problem.atMost({"most_output", index, step}, kw, ceiling);
        model.runningKwh[index].add(kw, model.hours);
    }
    for (const ByProduct& byProduct : unit.byProducts)
        addByProductFlows(model, byProduct, columns);
    if (!model.site.runningWorth.empty())
        model.cost.add(1 - columns.status.on.back(), model.site.runningWorth[index]);
    model.cost += addSwitchingCost(model, index, columns.rules, columns.status);
    model.status[index] = columns.status.on;
    model.outputKw[index] = columns.kw;
    return columns;
}

void addToShare(Model& model, const ShareRates& rates, const Expression& on, const Expression& kw) {
    for (const auto& [sum, rate] : {std::pair{&model.deliveredKwh, rates.delivered},
                                    {&model.renewableKwh, rates.renewable},
                                    {&model.nonRenewableKwh, rates.nonRenewable}})
        sum->add(on, rate.perHour * model.hours).add(kw, rate.perKwh * model.hours);
}

} // namespace mgs
