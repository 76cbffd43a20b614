#pragma once

#include "core/model/calendar.h"
#include "core/programme/merit_order.h"

#include <functional>

namespace mgs {

/// One step of the programme, for one pattern of running units: backwards as a function, and forwards as a decision.
///
/// With E before the step and E′ after it, V(E) = min over E′ of cost(kept × E − E′, E′) + V′(E′). The cost depends on
/// E′ itself only near the store's floor, where its energy limits its reserve. Elsewhere this is a convolution.
class StepCost {
public:
    /// The store's limits are widened by `margin`, so that a path that only just fits has room for rounding.
    StepCost(const Plant& plant, double margin);

    void beginStep(int step);
    /// With a branch, only that one is open. False if these units cannot do.
    bool choose(Pattern pattern, std::optional<int> branch = {});
    /// V, over kept × E.
    void stepBack(FunctionView after, Function& out);

    struct Choice {
        double cost = infinity; ///< Of this step and all later ones.
        double energyKwh = 0;
    };
    Choice bestMove(double energyKwh, FunctionView after);
    /// Completes a move that ends at this energy, and returns the step's cost.
    double settle(Move& move, double energyBeforeKwh);

    /// The reserve that this much energy can sustain.
    double heldKw(double energyKwh) const;

private:
    /// A corner of the cost, over kept × E.
    struct Vertex {
        double x;
        double cost;
        double energyKwh;
    };

    void forEachHull(FunctionView after, const std::function<void()>& use);
    void addVertices(int branch, double energyKwh, double costAfter);
    void makeHull(std::vector<Vertex>& vertices);
    void merge(Function& out);
    double preferredDrawKwh() const;

    const Plant& plant_;
    const double margin_;
    Algebra algebra_;
    MeritOrder order_;
    int step_ = 0;
    std::optional<int> onlyBranch_;
    Span branches_;
    Function costs_; ///< Where reserve does not limit it, as convex stretches.
    std::vector<Span> stretches_;
    double zoneEndKwh_ = 0; ///< Below it, reserve may.

    Function part_, merged_, outside_, inside_, line_;
    Values kinks_;
    std::vector<Vertex> charging_, discharging_, hull_;
};

} // namespace mgs
