#pragma once

#include "core/scheduling/ac/step_flows.h"

namespace mgs {

/// An inequality that every power flow of one live island obeys in one step:
///   Σ worth of each bus's injection at its weight ≥ least
/// Where no limit binds, a weight is what is left of a kW after its marginal losses, so the cut is the plane that
/// touches the losses at one flow. Injections leave out the reactive power of a reference that has no range.
struct ProvenCut {
    /// Which source holds the voltage changes the losses, so `least` depends on it.
    struct Floor {
        Reference reference;
        double least; ///< −∞ if nothing is proven under this reference.
    };

    int bus = 0;                    ///< Any of the island's.
    std::vector<Complex> weights{}; ///< For each bus of the case. The largest has a size of 1.
    /// For each source that may be the reference: it is the first of them that runs. Only generators may be off.
    std::vector<Floor> floors{};
    int ownFloor = 0;       ///< That of the flow from which the cut was made.
    bool mayGoDark = false; ///< With every generator off. The sum is then zero.
    double lossesKw = 0;    ///< In that flow.
    double flowPrice = 0;   ///< What a unit of the sum was worth in that flow.

    double leastOfAll() const;
    /// For a dispatch of these statuses. It has a margin, so that the true losses are seldom more than it plans for.
    /// It is −∞ if the island has no source.
    double leastToPlanFor(const Schedule& statuses, int step) const;
};

/// Turns the prices of optimal power flows into cuts.
class CutProver {
public:
    explicit CutProver(StepFlows& flows);

    /// Nothing where the prices prove nothing, as when losses are worth having.
    std::optional<ProvenCut> cutFrom(const IslandFlow& flow);
    /// What needs no flow: the injections add up to no less than the least losses, or to no more than the most.
    ProvenCut plainCut(int step, int island, bool boundsFromAbove);

private:
    void listReferences(int step, int island, ProvenCut& cut);
    Interval lossesOf(int step, int island);
    double leastUnder(const Reference& reference, int step, NetworkPrices& prices);

    StepFlows& flows_;
    const Case& site_;
    Schedule statuses_;                               ///< Working space, with every generator on.
    std::vector<std::vector<Interval>> lossRangesKw_; ///< [step][island], as far as they have been asked for.
};

/// The most that a range of reactive power can add to a cut's sum.
inline double mostKvarWorth(double weight, double leastKvar, double mostKvar) {
    return weight == 0 ? 0 : std::max(weight * leastKvar, weight * mostKvar);
}
/// The same for a renewable or a store, which gives none on a dark island.
double inverterKvarWorth(const auto& asset, int step, double weight) {
    const double kva = asset.availability.at(step) > 0 ? asset.inverterKva.value_or(infinity) : 0;
    return mostKvarWorth(weight, std::clamp(asset.minKvar, -kva, 0.0), std::clamp(asset.maxKvar, 0.0, kva));
}
/// The same for the grids together with the loads that draw no active power.
double steadyKvarWorth(const StepFlows& flows, int step, const std::vector<Complex>& weights);

/// The prices scaled so that the largest on an injection has a size of 1.
NetworkPrices normalised(const NetworkPrices& prices);
/// Whether one of two cuts with these weights would add next to nothing to the other.
bool areAlike(const std::vector<Complex>& weights, const std::vector<Complex>& others);

} // namespace mgs
