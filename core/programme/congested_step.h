#pragma once

#include "core/programme/merit_order.h"
#include "core/programme/small_lp.h"

namespace mgs {

/// The economic dispatch of a step in which a line on the store's island may be at its limit.
///
/// The merit order no longer holds, since the cheapest offer may lie behind a full line. The step is a small linear
/// problem instead. Its columns are the offers' segments, the store's net discharge n, and any shortfall of reserve.
/// With F what the firm items inject, as in MeritOrder, its rows are
///   Σ injections + n = 0
///   −limit ≤ Σ distribution factor × injection ≤ limit      for each line that may bind
///   F + n − shortfall ≤ spare + most discharge              the reserve's power limit
///   F − shortfall ≤ spare + sustained                       the reserve's energy limit
/// The store may not charge and discharge at once, so each direction is a problem of its own.
class CongestedStep {
public:
    /// It works on the step and the units to which `order` has been committed.
    CongestedStep(const Plant& plant, MeritOrder& order) : plant_(plant), order_(order) {}

    /// As MeritOrder's, where the stored energy does not limit the reserve.
    bool costFunction(int branch, Function& out);
    /// As MeritOrder's. It must follow costFunction().
    double usefulReserveKw(double lowestKwh) const;
    /// Adds the corners of Bellman's equation in the reserve zone, for one direction of the store and one convex
    /// stretch of the cost to go. The energy sustains reserve from `emptyKwh` up.
    void listCorners(int branch, bool discharges, FunctionView costAfter, double emptyKwh, std::vector<Corner>& out);

    /// As MeritOrder's.
    double settle(Move& move, Span branches, double slackKw);
    /// Replaces the outputs on the store's island in the merit order's dispatch of a settled move.
    void redispatch(const Move& move, MeritOrder::Dispatch& out);

private:
    enum Row { Energy = SmallLp::parameterRow, Balance, PowerLimit, EnergyLimit, FirstLine };

    /// A kink of the step's cost.
    struct Point {
        double drawnKwh;
        double cost;
        double firmKw;
    };

    void write(int branch, Interval netKw, double sustainedKw);
    void addInjection(int bus);
    void limitLines();
    bool solveNear(const Move& move, int branch, double slackKw);
    Interval netRangeKw(bool discharges) const;
    double stepCost() const { return fixedCost_ + problem_.cost(); }

    const Plant& plant_;
    MeritOrder& order_;
    SmallLp problem_;
    double fixedCost_ = 0; ///< With every item at its lowest.
    int netColumn_ = 0;
    int shortfallColumn_ = 0;
    std::vector<Point> points_; ///< From the last costFunction(), in rising order.
};

} // namespace mgs
