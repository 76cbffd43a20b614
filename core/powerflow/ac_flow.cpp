#include "core/powerflow/ac_flow.h"

#include "core/base/text.h"
#include "core/model/charging.h"
#include "core/model/editing.h"
#include "core/model/quantities.h"

#include <utility>

namespace mgs {
namespace {

double usualKwAt(const Case& site, const FlexibleLoad& load, int step) {
    return load.type == Flexibility::Charging ? usualDrawKw(load, site.time)[step] : load.powerKw.at(step);
}

void addReactiveDemand(const Case& site, const BusIndex& buses, const Schedule* schedule, int step,
                       std::vector<Complex>& injections) {
    for (int index = 0; index < countOf(site.loads); ++index) {
        const Load& load = site.loads[index];
        const double kw = load.powerKw.at(step);
        const double served = schedule != nullptr && kw > 0 ? schedule->loads[index].servedKw[step] / kw : 1;
        injections[buses(load.bus)] -= Complex(0, served * reactiveDemandKvar(load, step));
    }
    for (int index = 0; index < countOf(site.flexibleLoads); ++index) {
        const FlexibleLoad& load = site.flexibleLoads[index];
        const double kw =
            schedule != nullptr ? schedule->flexibleLoads[index].servedKw[step] : usualKwAt(site, load, step);
        injections[buses(load.bus)] -= Complex(0, kw * kvarPerKw(load.powerFactor));
    }
}

/// The schedule's own magnitudes, at the angles that its flows imply along a tree from each reference.
std::vector<Complex> statedVoltages(const Case& site, const Schedule& schedule, int step,
                                    const std::vector<Reference>& references) {
    const BusIndex buses(site);
    const auto magnitude = [&](int bus) { return std::max(0.5, schedule.buses[bus].voltagePu[step]); };
    std::vector<Complex> voltages(site.buses.size());
    for (const Reference& reference : references)
        voltages[reference.bus] = magnitude(reference.bus);
    for (bool grew = true; std::exchange(grew, false);)
        for (int index = 0; index < countOf(site.lines); ++index) {
            const Line& line = site.lines[index];
            const int from = buses(line.from);
            const int to = buses(line.to);
            if (line.availability.at(step) <= 0 || (voltages[from] == 0.0) == (voltages[to] == 0.0))
                continue;
            const double turn = std::arg(std::pow(magnitude(from) / line.tapRatio, 2) -
                                         impedancePerKva(line, site.buses[from]) *
                                             std::conj(statedSeriesFlow(site, schedule, index, step)));
            if (voltages[to] == 0.0)
                voltages[to] = std::polar(magnitude(to), std::arg(voltages[from]) + turn);
            else
                voltages[from] = std::polar(magnitude(from), std::arg(voltages[to]) - turn);
            grew = true;
        }
    return voltages;
}

} // namespace

Complex impedancePerKva(const Line& line, const Bus& from) {
    return Complex(line.rOhm, line.xOhm) / (1000 * from.nominalKv * from.nominalKv);
}

std::vector<Reference> chooseReferences(const Case& site, const Islands& islands, const Schedule* schedule, int step) {
    const BusIndex buses(site);
    std::vector<Reference> references;
    references.reserve(islands.buses.size());
    for (const auto& members : islands.buses)
        references.push_back({members.front()});
    Values largest(references.size());
    const auto offer = [&](const char* section, int asset, const std::string& busId, double sizeKw,
                           OptionalNumber voltage = {}) {
        const int bus = buses(busId);
        const int island = islands.ofBus[bus];
        if (sizeKw <= largest[island] || site.buses[bus].carrier != Carrier::Ac)
            return;
        largest[island] = sizeKw;
        references[island] = {
            bus, voltage.value_or(std::clamp(1.0, site.buses[bus].minVoltagePu, site.buses[bus].maxVoltagePu)), section,
            asset, references[island].mayGoDark};
    };
    for (int index = 0; index < countOf(site.grids); ++index)
        if (const Grid& connection = site.grids[index]; isConnected(site, connection, step))
            offer("grids", index, connection.bus, infinity, connection.voltagePu);
    for (int index = 0; index < countOf(site.generators); ++index)
        if (const Generator& unit = site.generators[index];
            schedule == nullptr || schedule->generators[index].on[step] > 1e-6)
            offer("generators", index, unit.bus, unit.availableKw(step));
    // Whatever holds the voltage, a grid or a running generator rules out a dark island.
    for (Reference& reference : references)
        reference.mayGoDark = !reference.isLive();
    for (int index = 0; index < countOf(site.storage); ++index)
        offer("storage", index, site.storage[index].bus, site.storage[index].availableKw(step));
    for (int index = 0; index < countOf(site.renewables); ++index)
        offer("renewables", index, site.renewables[index].bus, site.renewables[index].availableKw(step));
    for (int index = 0; index < countOf(site.converters); ++index)
        if (const std::optional<AcSide> side = acSideOf(site, site.converters[index]))
            offer("converters", index, side->bus, side->availableKw(site.converters[index], step));
    return references;
}

AcFlow flowOfSchedule(const Case& site, const Schedule& schedule, int step) {
    const BusIndex buses(site);
    const Values kw = netInjectionKw(site, buses, schedule, step);
    std::vector<Complex> injections(kw.begin(), kw.end());
    addReactiveDemand(site, buses, &schedule, step, injections);
    forEachKind([&](SourceKind auto kind) {
        const auto& plans = schedule.*kind.plans;
        for (int index = 0; index < countOf(plans); ++index)
            if (!plans[index].kvar.empty())
                injections[buses((site.*kind.assets)[index].bus)] += Complex(0, plans[index].kvar[step]);
    });
    for (size_t index = 0; index < site.converters.size(); ++index)
        if (const std::optional<AcSide> side = acSideOf(site, site.converters[index]))
            injections[buses(side->bus)] += Complex(0, schedule.converters[index].kvar[step]);
    const Islands islands = findIslands(site, step);
    std::vector<Reference> references = chooseReferences(site, islands, &schedule, step);
    for (Reference& reference : references)
        if (reference.mayGoDark && schedule.buses[reference.bus].voltagePu[step] == 0)
            reference.section = nullptr;
    AcFlow flow = solveAcFlow(site, step, islands, references, injections);
    // From a flat start, a heavily loaded network may diverge, or settle on its low-voltage solution.
    bool isFar = !flow.converged;
    for (size_t bus = 0; bus < flow.voltages.size(); ++bus)
        isFar |= std::abs(flow.voltages[bus]) < schedule.buses[bus].voltagePu[step] - 0.1;
    if (!isFar)
        return flow;
    AcFlow again =
        solveAcFlow(site, step, islands, references, injections, statedVoltages(site, schedule, step, references));
    return again.converged ? again : flow;
}

Complex statedSeriesFlow(const Case& site, const Schedule& schedule, int line, int step) {
    const Line& branch = site.lines[line];
    const double voltage = schedule.buses[indexOfId(site.buses, branch.from)].voltagePu[step] / branch.tapRatio;
    return {schedule.lines[line].kw[step],
            schedule.lines[line].kvar[step] + branch.chargingKvar / 2 * voltage * voltage};
}

AcFlow flowFromGrids(const Case& site, int step, bool setPoints) {
    const BusIndex buses(site);
    std::vector<Complex> injections(site.buses.size());
    for (const Load& load : site.loads)
        injections[buses(load.bus)] -= load.powerKw.at(step);
    for (const FlexibleLoad& load : site.flexibleLoads)
        injections[buses(load.bus)] -= usualKwAt(site, load, step);
    for (const Renewable& source : site.renewables)
        injections[buses(source.bus)] += source.curtailable ? 0 : source.availableKw(step);
    Values heldPu(site.buses.size());
    for (const Generator& unit : site.generators)
        if (setPoints && unit.availability.at(step) > 0) {
            injections[buses(unit.bus)] += unit.setPointKw.value_or(0);
            heldPu[buses(unit.bus)] = unit.setPointVoltagePu.value_or(heldPu[buses(unit.bus)]);
        }
    addReactiveDemand(site, buses, nullptr, step, injections);
    const Islands islands = findIslands(site, step);
    std::vector<Reference> references = chooseReferences(site, islands, nullptr, step);
    for (Reference& reference : references)
        if (!reference.isGrid())
            reference.section = nullptr;
    return solveAcFlow(site, step, islands, references, injections, {}, heldPu);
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
    if (std::string_view(source.section) == "converters")
        return schedule.converters[source.asset].kvar[step];
    Values* kvar = nullptr;
    forEachKind([&](SourceKind auto kind) {
        if (std::string_view(kind.key) == source.section)
            kvar = &(schedule.*kind.plans)[source.asset].kvar;
    });
    return (*kvar)[step];
}

std::string explainDivergence(const Case& site, const AcFlow& flow, int step) {
    return phrase("The AC power flow does not converge in {}; the mismatch is largest at bus {}. The network probably "
                  "cannot carry this much power: "
                  "check the nominal voltages and the ohms of the lines, or reduce the load.",
                  Calendar(site.time).describe({step, step + 1}), site.buses[flow.worstBus].id);
}

} // namespace mgs
