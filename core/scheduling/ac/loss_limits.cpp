// Cuts bound losses from below. Without a bound from above, a relaxation could lose any surplus that it liked.

#include "core/scheduling/ac/loss_limits.h"

namespace mgs {
namespace {

/// For each bus, the most that its assets could inject or draw between them.
Values reachKva(const StepFlows& flows, int step) {
    const Case& site = flows.site;
    Values kva(site.buses.size(), site.settings.spillCostPerKwh ? infinity : 0);
    const auto addSource = [&](const auto& source, double kw) {
        if (source.availability.at(step) > 0)
            kva[flows.buses(source.bus)] += std::hypot(kw, std::max(-source.minKvar, source.maxKvar));
    };
    for (const Generator& unit : site.generators)
        addSource(unit, unit.availableKw(step));
    for (const Renewable& source : site.renewables)
        addSource(source, source.availableKw(step));
    for (const Storage& store : site.storage)
        addSource(store, std::max(store.maxChargeKw, store.maxDischargeKw));
    for (const Grid& connection : site.grids)
        if (isConnected(site, connection, step))
            kva[flows.buses(connection.bus)] += std::hypot(std::max(connection.maxImportKw, connection.maxExportKw),
                                                           reactiveLimitKvar(site, connection, step));
    for (const Load& load : site.loads)
        kva[flows.buses(load.bus)] += std::hypot(load.powerKw.at(step), reactiveDemandKvar(load, step));
    for (const FlexibleLoad& load : site.flexibleLoads)
        kva[flows.buses(load.bus)] += std::max(load.powerKw.at(step), load.maxKw.value_or(0)) / load.powerFactor;
    return kva;
}

double mostCurrent(double kva, const Network::Node& node) {
    return kva == 0 ? 0 : kva / node.leastPu;
}

/// In a radial network, the current into a line is the sum of those that the buses beyond it inject. Returns the most
/// in each line's series impedance, by the position of its link. Nodes come before the one that feeds them.
Values mostRadialCurrents(const Case& site, const Network& network, const Values& kva) {
    Values beyond;
    for (const Network::Node& node : network.nodes)
        beyond.push_back(mostCurrent(kva[node.bus], node) + std::abs(node.shunt) * node.mostPu);
    std::vector<const Line*> lines(network.links.size());
    for (const Network::LineEnd& end : network.lineEnds)
        lines[end.link] = &site.lines[end.line];
    Values currents;
    for (size_t link = 0; link < lines.size(); ++link) {
        const auto [far, near] = network.links[link];
        const double tap = std::max(lines[link]->tapRatio, 1 / lines[link]->tapRatio);
        const double charging = std::abs(lines[link]->chargingKvar) / 2 * tap;
        currents.push_back(tap * beyond[far] + charging * network.nodes[far].mostPu);
        beyond[near] += tap * (currents.back() + charging * network.nodes[near].mostPu);
    }
    return currents;
}

} // namespace

/// A line loses r × I². Its current is also at most its limit over the lowest voltage, with that of its charging.
Interval lossRangeKw(const StepFlows& flows, const Network& network, int step) {
    const Case& site = flows.site;
    Interval range{0, 0};
    for (const Network::Node& node : network.nodes) {
        const double atLeastPu = node.shunt.real() * node.leastPu * node.leastPu;
        const double atMostPu = node.shunt.real() * node.mostPu * node.mostPu;
        range.low += std::min(atLeastPu, atMostPu);
        range.high += std::max(atLeastPu, atMostPu);
    }
    const bool isRadial = countOf(network.lineEnds) == 2 * network.referenceNode();
    const Values radialCurrents =
        isRadial ? mostRadialCurrents(site, network, reachKva(flows, step)) : Values(network.links.size(), infinity);
    for (const Network::LineEnd& end : network.lineEnds) {
        const Line& line = site.lines[end.line];
        const Network::Node& to = network.nodes[end.node];
        if (end.side == 0 || line.rOhm == 0)
            continue;
        const double current = std::min(radialCurrents[end.link],
                                        mostCurrent(end.limitKva, to) + std::abs(line.chargingKvar) / 2 * to.mostPu);
        range.high += impedancePerKva(line, site.buses[network.nodes[end.otherNode].bus]).real() * current * current;
    }
    return range;
}

} // namespace mgs
