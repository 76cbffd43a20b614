#pragma once

#include "core/powerflow/network.h"

namespace mgs {

/// Any amount from 0 to `most` may be taken. Each unit of it costs `price` an hour, and injects `power` at the bus.
struct FlowOffer {
    int bus;
    Complex power;
    double most;
    double price;
};

/// One island in one step: what is injected anyway, and what can be bought.
struct FlowMarket {
    std::vector<Complex> fixed{}; ///< For each bus of the case.
    std::vector<FlowOffer> offers{};
    double referencePu = 1;
    // The sizes against which tolerances are measured. Both are above zero.
    double typicalKva = 1;
    double typicalPrice = 1;
};

struct OptimalFlow {
    bool converged = false;
    /// It balances and keeps the limits. A flow that converged without is the one that comes nearest.
    bool isFeasible = false;
    Values taken{};                  ///< Of each offer.
    std::vector<Complex> voltages{}; ///< For each node of the network.
    NetworkPrices prices{};
};

/// The cheapest offers with which the true power flow balances and keeps its limits. The optimum is a local one, unless
/// provenLeastWorth() accepts its prices.
OptimalFlow solveOptimalFlow(const Network& network, const FlowMarket& market);

/// What enters a line at one end.
inline Complex powerInto(const Network::LineEnd& end, const std::vector<Complex>& voltages) {
    return voltages[end.node] * std::conj(end.own * voltages[end.node] + end.across * voltages[end.otherNode]);
}

} // namespace mgs
