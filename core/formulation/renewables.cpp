#include "core/formulation/parts.h"

namespace mgs {

void addRenewables(Model& model) {
    for (int index = 0; index < countOf(model.site.renewables); ++index) {
        const Renewable& source = model.site.renewables[index];
        RenewableSchedule& plan = model.schedule.renewables[index];
        const int bus = model.buses(source.bus);
        const Expression size = model.sizeFactor("renewables", index);
        for (int step = 0; step < model.steps; ++step) {
            const double availableKw = source.maxKw * source.availability.at(step);
            const Expression kw = source.curtailable
                                      ? model.addSizedColumn({"renewable", index, step}, availableKw, size)
                                      : availableKw * size - model.breach(BreachKind::RenewableSurplus, index, step,
                                                                          model.hours, availableKw);
            // An inverter with nothing to convert is asleep.
            const Expression kvar = model.addReactive(plan.kvar, index, bus, step, source.minKvar, source.maxKvar,
                                                      availableKw > 0 && model.isAc ? model.energised[step][bus] : 0);
            model.needsVoltage(bus, step, kw, availableKw);
            if (source.inverterKva)
                model.addCircle(Circle::RenewableInverter, index, step, kw, kvar, *source.inverterKva);
            model.injectionKw[step][bus] += kw;
            if (model.site.reserve.rule == ReserveRule::Capacity)
                model.offerReserve(bus, step, availableKw * size);
            model.cost.add(kw, source.costPerKwh * model.hours);
            if (model.isElectric(bus))
                model.renewableKwh.add(kw, model.hours);
            model.report(plan.kw[step], kw);
        }
    }
}

} // namespace mgs
