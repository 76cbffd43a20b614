#include "core/powerflow/ac_flow.h"

#include "core/base/text.h"
#include "core/model/quantities.h"

namespace mgs {
namespace {

void addReactiveDemand(const Case& grid, const BusIndex& buses, const Schedule* schedule, int step,
                       std::vector<Complex>& injections) {
    for (int index = 0; index < countOf(grid.loads); ++index) {
        const Load& load = grid.loads[index];
        const double kw = load.powerKw.at(step);
        const double served = schedule != nullptr && kw > 0 ? schedule->loads[index].servedKw[step] / kw : 1;
        injections[buses(load.bus)] -= Complex(0, served * reactiveDemandKvar(load, step));
    }
    for (int index = 0; index < countOf(grid.flexibleLoads); ++index) {
        const FlexibleLoad& load = grid.flexibleLoads[index];
        const double kw = schedule != nullptr ? schedule->flexibleLoads[index].servedKw[step] : load.powerKw.at(step);
        injections[buses(load.bus)] -= Complex(0, kw * kvarPerKw(load.powerFactor));
    }
}

} // namespace

Complex impedancePerKva(const Line& line, const Bus& from) {
    return Complex(line.rOhm, line.xOhm) / (1000 * from.nominalKv * from.nominalKv);
}

std::vector<Reference> chooseReferences(const Case& grid, const Islands& islands, const Schedule* schedule, int step) {
    const BusIndex buses(grid);
    std::vector<Reference> references;
    references.reserve(islands.buses.size());
    for (const auto& members : islands.buses)
        references.push_back({members.front()});
    Values largest(references.size());
    const auto offer = [&](const char* section, int asset, const std::string& busId, double sizeKw,
                           OptionalNumber voltage = {}) {
        const int bus = buses(busId);
        const int island = islands.ofBus[bus];
        if (sizeKw <= largest[island])
            return;
        largest[island] = sizeKw;
        references[island] = {
            bus, voltage.value_or(std::clamp(1.0, grid.buses[bus].minVoltagePu, grid.buses[bus].maxVoltagePu)), section,
            asset};
    };
    for (int index = 0; index < countOf(grid.grids); ++index)
        if (const Grid& connection = grid.grids[index]; isConnected(grid, connection, step))
            offer("grids", index, connection.bus, infinity, connection.voltagePu);
    for (int index = 0; index < countOf(grid.generators); ++index)
        if (const Generator& unit = grid.generators[index];
            schedule == nullptr || schedule->generators[index].on[step] > 1e-6)
            offer("generators", index, unit.bus, unit.maxKw * unit.availability.at(step));
    for (int index = 0; index < countOf(grid.storage); ++index)
        offer("storage", index, grid.storage[index].bus,
              grid.storage[index].maxDischargeKw * grid.storage[index].availability.at(step));
    for (int index = 0; index < countOf(grid.renewables); ++index)
        offer("renewables", index, grid.renewables[index].bus,
              grid.renewables[index].maxKw * grid.renewables[index].availability.at(step));
    return references;
}

AcFlow flowOfSchedule(const Case& grid, const Schedule& schedule, int step) {
    const BusIndex buses(grid);
    const Values kw = netInjectionKw(grid, buses, schedule, step);
    std::vector<Complex> injections(kw.begin(), kw.end());
    addReactiveDemand(grid, buses, &schedule, step, injections);
    const auto addSources = [&](const auto& assets, const auto& plans) {
        for (int index = 0; index < countOf(assets); ++index)
            if (!plans[index].kvar.empty())
                injections[buses(assets[index].bus)] += Complex(0, plans[index].kvar[step]);
    };
    addSources(grid.generators, schedule.generators);
    addSources(grid.renewables, schedule.renewables);
    addSources(grid.storage, schedule.storage);
    addSources(grid.grids, schedule.grids);
    const Islands islands = findIslands(grid, step);
    return solveAcFlow(grid, step, islands, chooseReferences(grid, islands, &schedule, step), injections);
}

AcFlow flowFromGrids(const Case& grid, int step) {
    const BusIndex buses(grid);
    std::vector<Complex> injections(grid.buses.size());
    for (const Load& load : grid.loads)
        injections[buses(load.bus)] -= load.powerKw.at(step);
    for (const FlexibleLoad& load : grid.flexibleLoads)
        injections[buses(load.bus)] -= load.powerKw.at(step);
    addReactiveDemand(grid, buses, nullptr, step, injections);
    const Islands islands = findIslands(grid, step);
    std::vector<Reference> references = chooseReferences(grid, islands, nullptr, step);
    for (Reference& reference : references)
        if (!reference.isGrid())
            reference.section = nullptr;
    return solveAcFlow(grid, step, islands, references, injections);
}

void recordFlow(const AcFlow& flow, int step, Schedule& schedule) {
    for (size_t bus = 0; bus < flow.voltages.size(); ++bus)
        schedule.buses[bus].voltagePu[step] = std::abs(flow.voltages[bus]);
    for (size_t line = 0; line < flow.lines.size(); ++line) {
        schedule.lines[line].kw[step] = flow.lines[line].atFrom.real();
        schedule.lines[line].kvar[step] = flow.lines[line].atFrom.imag();
    }
}

double& kvarOf(Schedule& schedule, const Reference& source, int step) {
    const std::string_view section = source.section;
    if (section == "generators")
        return schedule.generators[source.asset].kvar[step];
    if (section == "storage")
        return schedule.storage[source.asset].kvar[step];
    return source.isGrid() ? schedule.grids[source.asset].kvar[step] : schedule.renewables[source.asset].kvar[step];
}

std::string explainDivergence(const Case& grid, const AcFlow& flow, int step) {
    return phrase("The AC power flow does not converge in {}; the mismatch is largest at bus {}. The network probably "
                  "cannot carry this much power: "
                  "check the nominal voltages and the ohms of the lines, or reduce the load.",
                  Calendar(grid.time).describe({step, step + 1}), grid.buses[flow.worstBus].id);
}

} // namespace mgs
