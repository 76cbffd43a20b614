#include "core/formulation/parts.h"
#include "core/model/quantities.h"
#include "core/model/stored_carriers.h"

namespace mgs {

void serveLoad(Model& model, int bus, int step, const Expression& kw, const Expression& kvar) {
    model.injectionKw[step][bus] -= kw;
    if (model.isAc)
        model.injectionKvar[step][bus] -= kvar;
    if (model.isElectric(bus))
        model.deliveredKwh.add(kw, model.hours);
    else if (const double perKwh = electricityPerKwhServed(model.site, model.site.buses[bus].id, step); perKwh > 0)
        model.deliveredKwh.add(kw, perKwh * model.hours);
    model.cost.add(kw, -model.revenuePerKw(bus, step));
}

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
            serveLoad(model, bus, step, wantedKw - shed,
                      reactiveDemandKvar(load, step) * (wantedKw > 0 ? 1 - 1 / wantedKw * shed
                                                        : model.isAc ? model.energised[step][bus]
                                                                     : 1));
            model.needsVoltage(bus, step, wantedKw - shed, wantedKw);
            model.cost.add(shed, load.shedCostPerKwh * model.hours);
            model.leaveUnserved(bus, shed);
            model.report(model.schedule.loads[index].servedKw[step], wantedKw - shed);
            model.report(model.schedule.loads[index].unservedKw[step], shed);
        }
    }
}

} // namespace mgs
