#include "core/powerflow/network.h"

#include <set>

namespace mgs {
namespace {

/// No case can allow more, and where limits are not enforced, a flow beyond it is taken to be no way to operate.
constexpr double highestVoltagePu = 2;
/// A line with no resistance leaves a form level in some direction, so that rounding decides whether it has a least.
/// This share of the form's largest entry, added to the diagonal, stands clear of that rounding.
constexpr double roundingShareOfForm = 1e-13;

/// Each bus of the island in its turn, with the neighbours that it still has by then.
std::vector<std::pair<int, std::set<int>>> eliminationOrder(const Case& site, int step, int referenceBus) {
    const BusIndex buses(site);
    const Islands islands = findIslands(site, step);
    std::vector<std::set<int>> neighbours(site.buses.size());
    for (const Line& line : site.lines) {
        if (line.availability.at(step) <= 0)
            continue;
        neighbours[buses(line.from)].insert(buses(line.to));
        neighbours[buses(line.to)].insert(buses(line.from));
    }
    std::vector<int> left = islands.buses[islands.ofBus[referenceBus]];
    std::erase(left, referenceBus);
    std::vector<std::pair<int, std::set<int>>> order;
    while (!left.empty()) {
        const int bus = *std::min_element(left.begin(), left.end(), [&](int one, int other) {
            return neighbours[one].size() < neighbours[other].size();
        });
        std::erase(left, bus);
        for (const int neighbour : neighbours[bus]) {
            neighbours[neighbour].insert(neighbours[bus].begin(), neighbours[bus].end());
            neighbours[neighbour].erase(neighbour);
            neighbours[neighbour].erase(bus);
        }
        order.emplace_back(bus, neighbours[bus]);
    }
    order.emplace_back(referenceBus, std::set<int>());
    return order;
}

/// The π model, with an ideal transformer at the from end.
void addLineEnds(Network& network, const Case& site, int index, int fromBus, int toBus) {
    const Line& line = site.lines[index];
    const int from = network.nodeOfBus[fromBus];
    const int to = network.nodeOfBus[toBus];
    const int link = network.linkBetween(std::min(from, to), std::max(from, to));
    const Complex series = 1.0 / impedancePerKva(line, site.buses[fromBus]);
    const Complex own = series + Complex(0, line.chargingKvar / 2);
    const Complex across = -series / line.tapRatio;
    const double limitKva = site.settings.enforceNetworkLimits ? line.limitKva.value_or(infinity) : infinity;
    network.lineEnds.push_back({index, 0, from, to, link, own / (line.tapRatio * line.tapRatio), across, limitKva});
    network.lineEnds.push_back({index, 1, to, from, link, own, across, limitKva});
    network.stiffestKva = std::max(network.stiffestKva, std::abs(series));
}

/// The most that the priced voltages and line flows can come to within their limits.
double mostWorthOfLimits(const Network& network, const NetworkPrices& prices) {
    double worth = 0;
    for (const Network::Node& node : network.nodes) {
        const double price = prices.squaredVoltage[node.bus];
        const double limitPu = price > 0 ? node.mostPu : node.leastPu;
        worth += price * limitPu * limitPu;
    }
    for (const Network::LineEnd& end : network.lineEnds)
        if (const Complex price = prices.lineEnds[end.line][end.side]; price != 0.0)
            worth += std::abs(price) * end.limitKva;
    return worth;
}

} // namespace

NetworkPrices NetworkPrices::combined(double ownWeight, const NetworkPrices& other, double otherWeight) const {
    NetworkPrices sum = *this;
    for (size_t bus = 0; bus < injection.size(); ++bus) {
        sum.injection[bus] = ownWeight * injection[bus] + otherWeight * other.injection[bus];
        sum.squaredVoltage[bus] = ownWeight * squaredVoltage[bus] + otherWeight * other.squaredVoltage[bus];
    }
    for (size_t line = 0; line < lineEnds.size(); ++line)
        for (const int side : {0, 1})
            sum.lineEnds[line][side] = ownWeight * lineEnds[line][side] + otherWeight * other.lineEnds[line][side];
    return sum;
}

Network::Network(const Case& site, int step, int referenceBus)
    : nodeOfBus(site.buses.size(), -1), caseLines(countOf(site.lines)), hasLimits(site.settings.enforceNetworkLimits) {
    const auto order = eliminationOrder(site, step, referenceBus);
    for (int node = 0; node < countOf(order); ++node)
        nodeOfBus[order[node].first] = node;
    for (const auto& [index, neighbours] : order) {
        const Bus& bus = site.buses[index];
        const Span ownLinks{countOf(links), countOf(links) + countOf(neighbours)};
        for (const int neighbour : neighbours)
            links.push_back({nodeOfBus[index], nodeOfBus[neighbour]});
        nodes.push_back({index, Complex(bus.shuntKw, bus.shuntKvar), hasLimits ? bus.minVoltagePu : 0,
                         hasLimits ? bus.maxVoltagePu : highestVoltagePu, ownLinks});
    }
    const BusIndex buses(site);
    for (int index = 0; index < caseLines; ++index)
        if (const Line& line = site.lines[index]; line.availability.at(step) > 0 && nodeOfBus[buses(line.from)] >= 0)
            addLineEnds(*this, site, index, buses(line.from), buses(line.to));
}

int Network::linkBetween(int earlier, int later) const {
    int link = nodes[earlier].links.begin;
    while (links[link].later != later)
        ++link;
    return link;
}

/// A power V × conj(I) at the price Λ comes to Re(Λ × conj(V) × I), and I is linear in the voltages.
void Network::writeForm(const NetworkPrices& prices, Form& form) const {
    form.diagonal.clear();
    form.links.assign(links.size(), 0);
    for (const Node& node : nodes)
        form.diagonal.push_back((prices.injection[node.bus] * node.shunt).real() + prices.squaredVoltage[node.bus]);
    for (const LineEnd& end : lineEnds) {
        const Complex price = prices.injection[nodes[end.node].bus] + prices.lineEnds[end.line][end.side];
        const Complex halfAcross = 0.5 * price * end.across;
        form.diagonal[end.node] += (price * end.own).real();
        form.links[end.link] += end.node < end.otherNode ? halfAcross : std::conj(halfAcross);
    }
}

/// Eliminating a node puts its voltage where the form is least, which needs a positive pivot. What is left at the end
/// is the Schur complement: a multiple of the reference's squared voltage.
OptionalNumber Network::leastOf(Form& form) const {
    for (int node = 0; node < referenceNode(); ++node) {
        const double pivot = form.diagonal[node];
        if (!(pivot > 0))
            return std::nullopt;
        const Span own = nodes[node].links;
        for (int one = own.begin; one < own.end; ++one) {
            form.diagonal[links[one].later] -= std::norm(form.links[one]) / pivot;
            for (int other = own.begin; other < own.end; ++other)
                if (links[one].later < links[other].later)
                    form.links[linkBetween(links[one].later, links[other].later)] -=
                        std::conj(form.links[one]) * form.links[other] / pivot;
        }
    }
    return form.diagonal.back();
}

/// In any power flow,
///   Σ price × injection = V* M V − Σ price × squared voltage − Σ price × line flow
/// The first term is no less than its least over all voltages, and the others no more than their limits allow. This is
/// weak duality, so it needs no approximation of the network, and holds for meshes, taps and shunts alike. With the
/// prices of an optimal flow, that flow attains it.
OptionalNumber provenLeastWorth(const Network& network, const NetworkPrices& prices, double referencePu) {
    Network::Form form;
    network.writeForm(prices, form);
    double largestPrice = 0;
    for (const Network::Node& node : network.nodes)
        largestPrice = std::max(largestPrice, std::norm(prices.injection[node.bus]));
    const double rounding = roundingShareOfForm * network.stiffestKva * std::sqrt(largestPrice);
    double addedWorth = 0;
    for (int node = 0; node < network.referenceNode(); ++node) {
        form.diagonal[node] += rounding;
        addedWorth += rounding * network.nodes[node].mostPu * network.nodes[node].mostPu;
    }
    const OptionalNumber least = network.leastOf(form);
    if (!least)
        return std::nullopt;
    return *least * referencePu * referencePu - addedWorth - mostWorthOfLimits(network, prices);
}

} // namespace mgs
