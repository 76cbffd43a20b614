// A generator that may be any fraction on always runs at full load, which hides what a set that is too large costs.
// But a real set that is on has all of its rating running, while its carrier can take no more than its load and what it
// absorbs. With `running` for the rating that is on, these rows hold for every real schedule:
//
//     running ≥ smallest set × (output − absorbed) / load
//     output ≥ minimum share × running
//
// The first is the convex hull of "off, or at least one whole set". Running beyond the output pays the no-load cost. A
// generator that has kept its status has that cost and the second row already.
#include "core/formulation/parts.h"
#include "core/model/fuel.h"
#include "core/model/quantities.h"

namespace mgs {
namespace {

/// A load below this share of a set is taken as that, which keeps the row well scaled and only weakens it.
constexpr double leastLoadShareOfSet = 0.01;

double mostLoadKw(const Case& site, Carrier carrier, int step) {
    double kw = demandKw(site, carrier, step);
    for (const FlexibleLoad& load : site.flexibleLoads)
        kw += carrierOf(site, load.bus) == carrier ? load.mostKw(step) : 0;
    return kw;
}

void addIdleCapacity(Model& model, int index) {
    const RelaxedSets& sets = model.options.relaxedSets[index];
    const Carrier carrier = carrierOf(model.site, model.site.generators[index].bus);
    const Expressions& absorbedKw = model.absorbedKw[static_cast<size_t>(carrier)];
    const int fuelIndex = fuelIndexOf(model.site, model.site.generators[index]);
    const Fuel fuel = fuelIndex < 0 ? Fuel() : model.site.fuels[fuelIndex];
    const bool decidesStatus = !model.site.generators[index].commitment.mustRun;
    for (int step = 0; step < model.steps; ++step) {
        const double loadKw = std::max(mostLoadKw(model.site, carrier, step), leastLoadShareOfSet * sets.leastSetKw);
        const Expression& outputKw = model.outputKw[index][step];
        if (loadKw >= sets.leastSetKw || outputKw.isZero())
            continue;
        const Expression leastRunningKw = sets.leastSetKw / loadKw * (outputKw - absorbedKw[step]);
        if (decidesStatus) {
            model.problem.atMost({"whole_set", index, step}, leastRunningKw,
                                 model.site.generators[index].maxKw * model.status[index][step]);
            continue;
        }
        const Expression idleKw = model.problem.addColumn({"idle", index, step}, 0, infinity);
        const Expression runningKw = outputKw + idleKw;
        model.problem.atMost({"whole_set", index, step}, leastRunningKw, runningKw);
        if (sets.minimumShare * sets.leastSetKw > loadKw)
            model.problem.atMost({"least_output", index, step}, sets.minimumShare * runningKw, outputKw);

        const double burnt = sets.idleFuel * model.hours;
        model.cost.add(idleKw, sets.idleCost * model.hours + burnt * fuel.pricePerUnit);
        model.fuelUsed.add(idleKw, burnt);
        model.emissionsKg.add(idleKw, burnt * fuel.emissionKgPerUnit);
        model.runningKwh[index].add(idleKw, model.hours);
    }
}

} // namespace

void addPartLoads(Model& model) {
    for (int index = 0; index < countOf(model.options.relaxedSets); ++index)
        addIdleCapacity(model, index);
}

} // namespace mgs
