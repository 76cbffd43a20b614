#pragma once

#include "core/programme/step_problem.h"

namespace mgs {

/// The economic dispatch of a step in which a line on the store's island may be at its limit, or whose islands are
/// coupled. It takes the place of the merit order, with a StepProblem. The store may not charge and discharge at once,
/// so each direction is a problem of its own.
class CongestedStep {
public:
    /// It works on the step and the units to which `order` has been committed.
    CongestedStep(const Plant& plant, MeritOrder& order) : plant_(plant), order_(order), problem_(plant, order) {}

    /// As MeritOrder's, where the stored energy does not limit the reserve.
    bool costFunction(int branch, Function& out);
    /// As MeritOrder's. It must follow costFunction().
    double usefulReserveKw(double lowestKwh) const;
    /// Adds the corners of Bellman's equation in the reserve zone, for one direction of the store and one convex
    /// stretch of the cost to go. The energy sustains reserve from `emptyKwh` up.
    void listCorners(int branch, bool discharges, FunctionView costAfter, double emptyKwh, std::vector<Corner>& out);

    /// As MeritOrder's.
    double settle(Move& move, Span branches, double slackKw);
    /// Replaces the outputs on the store's island in the merit order's dispatch of a settled move. The move's units
    /// must have been committed.
    void redispatch(const Move& move, MeritOrder::Dispatch& out);

private:
    /// A kink of the step's cost.
    struct Point {
        double drawnKwh;
        double cost;
        double owedKw; ///< The reserve that the stored energy must sustain there.
    };

    bool solveNear(const Move& move, int branch, double slackKw);
    Interval netRangeKw(bool discharges) const;

    const Plant& plant_;
    MeritOrder& order_;
    StepProblem problem_;
    std::vector<Point> points_; ///< From the last costFunction(), in rising order.
};

} // namespace mgs
