#include "core/scheduling/ac/ac_plant.h"

namespace mgs {
namespace {

/// Curved costs are cut for a gap this many times narrower, since a net cost may be a small part of the turnover.
constexpr double curveGapDivisor = 10;

} // namespace

Plant acPlantOf(const Case& site, double gap, const Decoupling& decoupling) {
    Plant plant = plantOf(site, gap / curveGapDivisor, decoupling);
    for (PlantUnit& unit : plant.units) {
        unit.rules = UnitRules(*unit.generator, site.time);
        unit.isFreeToRun = false;
    }
    std::erase_if(plant.ports, [](const Port& port) { return port.role == Port::Role::Spill; });
    for (int bus = 0; site.settings.spillCostPerKwh && bus < countOf(site.buses); ++bus) {
        const Terms terms{.outKw = infinity, .outPrice = -*site.settings.spillCostPerKwh};
        plant.ports.push_back({Port::Role::Spill, bus, bus, false, std::vector<Terms>(plant.steps, terms)});
    }
    return plant;
}

double kvarPerKwOf(const Case& site, const Port& port, int step) {
    if (port.role == Port::Role::Flexible)
        return kvarPerKw(site.flexibleLoads[port.asset].powerFactor);
    if (port.role != Port::Role::Load)
        return 0;
    const Load& load = site.loads[port.asset];
    const double kw = load.powerKw.at(step);
    return kw > 0 ? reactiveDemandKvar(load, step) / kw : 0;
}

} // namespace mgs
