#pragma once

#include "core/programme/congested_step.h"

#include <functional>

namespace mgs {

/// Bellman's equation for one step and one pattern of running units: backwards as a function, and forwards as a
/// decision.
///
/// Let E be the stored energy before the step, x = retention × E what self-discharge leaves of it, and E′ the energy
/// after the step. With V′ the cost to go after the step, the cost to go before it is
///   V(x) = min over E′ of cost(x − E′, E′) + V′(E′)
/// The step's cost depends on E′ itself only in the reserve zone, just above the store's floor, where the energy limits
/// the reserve that the store can offer. Above that zone it depends only on the energy drawn, x − E′, and the equation
/// is an infimal convolution.
///
/// Call beginStep(), then commit(), and then the rest.
class StepCost {
public:
    /// The store's limits are widened by `marginKwh`, so that a path that only just fits has room for rounding.
    StepCost(const Plant& plant, double marginKwh);

    void beginStep(int step);
    /// With a branch, only that one is open. False if these units cannot serve the step.
    bool commit(const Pattern& pattern, std::optional<int> onlyBranch = {});

    /// Makes V(x) from V′.
    void stepBack(FunctionView costAfter, Function& out);

    struct Choice {
        double cost = infinity; ///< Of this step and all later ones.
        double energyKwh = 0;   ///< At the step's end.
    };
    /// The E′ that attains the minimum for one E.
    Choice bestChoice(double energyBeforeKwh, FunctionView costAfter);
    /// Completes a move whose pattern and final energy are set, and returns the step's cost.
    double settle(Move& move, double energyBeforeKwh);

private:
    class BestChoice;

    double sustainedKwOf(double energyKwh) const;
    double energyToSustainKwh(double reserveKw) const;
    void addConvexStretches(FunctionView costs);
    OptionalNumber costBranch(int branch, double lowestKwh);
    void forEachZoneHull(FunctionView costAfter, const std::function<void()>& useHull);
    void listCorners(int branch, FunctionView stretchAfter);
    void addCorners(int branch, double energyKwh, double costAfter);
    void makeLowerHull(std::vector<Corner>& corners);
    void takeLower(Function& envelope, Function& part);
    double preferredDrawKwh() const;
    void offerChoicesInZone(double x, FunctionView costAfter, BestChoice& best);
    void offerChoicesAboveZone(double x, FunctionView costAfter, BestChoice& best) const;

    const Plant& plant_;
    const double marginKwh_;
    PiecewiseAlgebra algebra_;
    MeritOrder order_;
    CongestedStep congested_; ///< Takes the place of the merit order where a line may bind.
    int step_ = 0;
    bool isCongested_ = false;

    // These follow from the committed pattern.
    Span branches_;
    Function costs_;              ///< The step's cost above the reserve zone, as convex stretches that may overlap.
    std::vector<Span> stretches_; ///< Where each stands in `costs_`.
    double zoneEndKwh_ = 0;       ///< The top of the reserve zone, or −∞ if there is none.

    // Working space, kept so that a step allocates nothing.
    Function branchCosts_, cheapestCosts_, inZone_, aboveZone_, part_, merged_;
    Values kinksKw_;
    std::vector<Corner> charging_, discharging_, hull_;
};

} // namespace mgs
