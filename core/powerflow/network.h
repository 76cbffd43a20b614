#pragma once

#include "core/powerflow/ac_flow.h"

#include <array>

namespace mgs {

/// Prices on an AC network's quantities, with buses and lines in the case's order. A complex price is that of a kW
/// plus j × that of a kvar.
struct NetworkPrices {
    std::vector<Complex> injection;               ///< Of what each bus puts into the network.
    Values squaredVoltage;                        ///< Above 0 at an upper limit, and below 0 at a lower one.
    std::vector<std::array<Complex, 2>> lineEnds; ///< Of what enters each line at its from end and its to end.

    /// own weight × these + other weight × the others
    NetworkPrices combined(double ownWeight, const NetworkPrices& other, double otherWeight) const;
};

/// What a power comes to at a complex price.
inline double worthAt(Complex price, Complex power) {
    return price.real() * power.real() + price.imag() * power.imag();
}

/// One island of an AC network, arranged for Gaussian elimination.
///
/// The nodes are its buses in the order of their elimination. The one with the fewest neighbours goes first, so that a
/// radial network fills in nothing, and the reference goes last.
struct Network {
    /// The island that holds `referenceBus` in this step.
    Network(const Case& site, int step, int referenceBus);

    struct Node {
        int bus;
        Complex shunt;
        double leastPu; ///< With `mostPu`, as wide as can be where limits are not enforced.
        double mostPu;
        Span links{}; ///< To later nodes.
    };
    /// An entry above the diagonal: a line, or what elimination fills in.
    struct Link {
        int earlier;
        int later;
    };
    /// The current into one end of a line is `own` × the voltage there + `across` × the voltage at the other end.
    struct LineEnd {
        int line;
        int side; ///< 0 at the from end.
        int node;
        int otherNode;
        int link;
        Complex own;
        Complex across;
        double limitKva; ///< Infinite where there is none to enforce.
    };
    /// A Hermitian matrix M, which stands for the real function V* M V of the nodes' voltages.
    struct Form {
        Values diagonal;
        std::vector<Complex> links;
    };

    int referenceNode() const { return countOf(nodes) - 1; }
    int linkBetween(int earlier, int later) const;

    /// The sum of all injections, squared voltages and line flows at these prices. Each is quadratic in the voltages.
    void writeForm(const NetworkPrices& prices, Form& form) const;
    /// The least of a form over all voltages with 1 pu at the reference. Nothing if it has no least. Uses up the form.
    OptionalNumber leastOf(Form& form) const;

    std::vector<Node> nodes;
    std::vector<Link> links;
    std::vector<LineEnd> lineEnds; ///< The two ends of each line stand together.
    std::vector<int> nodeOfBus;    ///< −1 for a bus of another island.
    int caseLines = 0;
    bool hasLimits = false; ///< They are enforced.
    double stiffestKva = 0; ///< The largest admittance, with which rounding grows.
};

/// A number that Σ price × injection cannot fall below in any power flow that keeps the network's limits. Nothing if
/// these prices prove none.
OptionalNumber provenLeastWorth(const Network& network, const NetworkPrices& prices, double referencePu);

} // namespace mgs
