#pragma once

#include "core/powerflow/ac_flow.h"

namespace mgs {

/// The point about which one step of the AC network is linearised.
struct OperatingPoint {
    std::optional<AcFlow> flow; ///< Without one, the start is flat.
    double energyPrice = 0;     ///< What a kW lost in this step costs the objective.
    double resolution = 1;      ///< Shrinks when the step fails to settle, which damps the next move.
    int strays = 0;             ///< How many times running it has failed to.
};

/// An inequality that the AC network puts on the injections of one live island:
///   Σ (real part of weight × kW + imaginary part × kvar) ≥ least
struct NetworkCut {
    int bus; ///< Any of the island's.
    std::vector<Complex> weights;
    double least;
};

enum class Circle { LineFrom, LineTo, RenewableInverter, StorageInverter };

/// The model starts lean. Whatever a schedule then violates is noted here, and is in every later model.
struct Refinements {
    /// [generator][step]: outputs at which a quadratic cost is exact.
    std::vector<std::vector<Values>> costPoints;
    /// [each store, and then each converter][step]: whether a binary keeps its two directions apart.
    std::vector<std::vector<bool>> directions;
    /// Lines whose DC limit is in the model.
    std::set<int> limitedLines;
    std::vector<OperatingPoint> operatingPoints;
    /// For each step. Unless this is empty, the cuts stand for the AC network, and no operating point does.
    std::vector<std::vector<NetworkCut>> networkCuts;
    /// (which, asset, step) → angles of the tangents that stand for P² + Q² ≤ S².
    std::map<std::tuple<Circle, int, int>, Values> tangents;
    /// (grid, first step of a month, tier) → fractions of energy beyond that tier at which its price is exact.
    std::map<std::tuple<int, int, int>, Values> tierCuts;
};

/// The lean start. The gap decides how finely quadratics are first cut.
Refinements initialRefinements(const Case& site, double gap);

/// What refine() found wanting.
struct Shortcomings {
    bool rules = false; ///< The schedule breaks a rule, or strays from the true AC flow.
    bool costs = false; ///< The model underpriced it.
    bool any() const { return rules || costs; }
};

/// Tightens the model around a schedule that it produced. In the AC model, the schedule's voltages and flows become the
/// true ones.
Shortcomings refine(Refinements& refinements, const Case& site, Schedule& schedule, double gap);

} // namespace mgs
