#pragma once

#include "core/programme/plant.h"

namespace mgs {

/// A linear problem of a few rows and some tens of columns, solved in microseconds on a dense simplex tableau.
///
/// It minimises Σ cost × column, with each column and each row's sum between its limits. The first row has no limits.
/// Its sum is a parameter, and trace() follows the least cost as a function of it, which is convex and piecewise
/// linear.
class SmallLp {
public:
    static constexpr int parameterRow = 0;

    /// Begins a problem with no columns, and no limits on its rows.
    void reset(int rows);
    void limitRow(int row, Interval limits) { limits_[row] = limits; }
    /// Its limits must be finite. Returns its position.
    int addColumn(Interval limits, double cost);
    /// Has the column that was added last start from its upper limit, if that costs no more than its lower one.
    void preferUpperLimit();
    /// Of the column that was added last.
    void setCoefficient(int row, double coefficient) { now_.entries[now_.entries.size() - rows_ + row] = coefficient; }
    void addToCoefficient(int row, double more) { now_.entries[now_.entries.size() - rows_ + row] += more; }

    /// False if the limits cannot all be met.
    bool solve();
    /// After solve(): calls `visit` at the optimum, and at each kink of the function on either side, in no order.
    template <class Visit>
    void trace(const Visit& visit) {
        visit();
        optimum_ = now_;
        while (moveParameter(-1))
            visit();
        now_ = optimum_;
        while (moveParameter(1))
            visit();
    }

    double cost() const { return now_.cost; }
    double rowSum(int row) const { return now_.values[row]; }
    double value(int column) const { return now_.values[rows_ + column]; }
    /// What a unit more of a column would cost. The column's two limits must be equal, so that it keeps its place.
    double marginalCost(int column) const { return now_.reducedCosts[column]; }

private:
    /// The variables are the rows' sums and then the columns. Each line of the tableau gives one basic variable as a
    /// sum of the others, each of which has a place in the tableau and is at one of its limits.
    struct Tableau {
        std::vector<int> basic;    ///< For each line.
        std::vector<int> nonbasic; ///< For each place.
        Values entries;            ///< Place by place.
        Values reducedCosts;       ///< For each place.
        Values values;             ///< For each variable.
        double cost = 0;
    };
    /// A nonbasic variable, the way in which it is to move, and how far it can.
    struct Mover {
        int place;
        double direction;
        double reach;
    };

    double& entry(int line, int place) { return now_.entries[static_cast<size_t>(place) * rows_ + line]; }
    std::optional<Mover> cheapestMover(int line, double direction);
    void move(const Mover& mover, double distance);
    void pivot(int line, int place);
    bool bringWithinLimits(int line);
    bool moveParameter(double direction);
    void countStep();

    int rows_ = 0;
    std::vector<Interval> limits_; ///< For each variable.
    Tableau now_, optimum_;
    int stepsLeft_ = 0;
};

} // namespace mgs
