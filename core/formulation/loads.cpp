#include "core/formulation/parts.h"
#include "core/model/quantities.h"

namespace mgs {
namespace {

void serve(Model& model, int bus, int step, const Expression& kw, const Expression& kvar) {
    model.injectionKw[step][bus] -= kw;
    if (model.isAc)
        model.injectionKvar[step][bus] -= kvar;
    model.deliveredKwh.add(kw, model.hours);
    model.cost.add(kw, -model.revenuePerKw(step));
}

Expression addFlexibleStep(Model& model, int index, int step) {
    const FlexibleLoad& load = model.site.flexibleLoads[index];
    const double wantedKw = load.powerKw.at(step);
    if (load.type == Flexibility::Bid && model.site.settings.marketPolicy == MarketPolicy::Aggregator) {
        const bool accepted = model.site.grids.front().buyPricePerKwh.at(step) <= load.pricePerKwh;
        return accepted ? wantedKw - model.breach(BreachKind::FlexibleEnergy, index, step, model.hours, wantedKw) : 0;
    }
    const bool shiftable = load.type == Flexibility::Shiftable;
    Expression kw =
        model.problem.addColumn({"flexible", index, step}, 0, shiftable ? load.maxKw.value_or(0) : wantedKw);
    Expression reduction = wantedKw - kw;
    if (shiftable && load.pricePerKwh > 0) {
        reduction = model.problem.addColumn({"moved", index, step}, 0, wantedKw);
        model.problem.atMost({"moved", index, step}, wantedKw - kw, reduction);
    }
    model.cost.add(reduction, load.pricePerKwh * model.hours);
    return kw;
}

} // namespace

void addLoads(Model& model) {
    for (int index = 0; index < countOf(model.site.loads); ++index) {
        const Load& load = model.site.loads[index];
        const int bus = model.buses(load.bus);
        for (int step = 0; step < model.steps; ++step) {
            const double wantedKw = load.powerKw.at(step);
            const Expression shed = load.sheddable
                                        ? model.problem.addColumn({"shed", index, step}, 0, wantedKw)
                                        : model.breach(BreachKind::Unserved, index, step, model.hours, wantedKw);
            // Shedding keeps the power factor.
            serve(model, bus, step, wantedKw - shed,
                  reactiveDemandKvar(load, step) * (wantedKw > 0 ? 1 - 1 / wantedKw * shed
                                                    : model.isAc ? model.energised[step][bus]
                                                                 : 1));
            model.needsVoltage(bus, step, wantedKw - shed, wantedKw);
            model.cost.add(shed, load.shedCostPerKwh * model.hours);
            model.unservedKwh.add(shed, model.hours);
            model.report(model.schedule.loads[index].servedKw[step], wantedKw - shed);
            model.report(model.schedule.loads[index].unservedKw[step], shed);
        }
    }
}

void addFlexibleLoads(Model& model) {
    if (model.site.flexibleLoads.empty())
        return;
    const std::vector<Span> days = model.site.calendar().days();
    for (int index = 0; index < countOf(model.site.flexibleLoads); ++index) {
        const FlexibleLoad& load = model.site.flexibleLoads[index];
        for (const Span day : days) {
            Expression owedKwh = day.begin == 0 ? model.site.owedKwh[index] : 0;
            for (int step = day.begin; step < day.end; ++step) {
                const Expression kw = addFlexibleStep(model, index, step);
                serve(model, model.buses(load.bus), step, kw, kvarPerKw(load.powerFactor) * kw);
                model.needsVoltage(model.buses(load.bus), step, kw,
                                   std::max(load.powerKw.at(step), load.maxKw.value_or(0)));
                owedKwh.add(load.powerKw.at(step) - kw, model.hours);
                model.report(model.schedule.flexibleLoads[index].servedKw[step], kw);
            }
            if (load.type == Flexibility::Shiftable)
                model.problem.equal({"daily_energy", index, day.begin}, owedKwh,
                                    model.breach(BreachKind::FlexibleEnergy, index, day.end - 1, 0.9));
        }
    }
}

} // namespace mgs
