#pragma once

#include "core/milp/interior/newton_system.h"
#include "core/milp/interior/reduction.h"

#include <array>

namespace mgs::interior {

/// How far a point of a scaled problem is from optimal.
struct Errors {
    double primal = infinity;          ///< The most by which a row or a limit is missed.
    double dual = infinity;            ///< The most by which a column's prices miss its cost.
    double complementarity = infinity; ///< The mean of slack × price, over the limits, in the unit of prices.
    double gap = infinity;             ///< Their sum, as a share of the objective.

    double worst() const { return std::max({primal, dual, complementarity}); }
};

/// Mehrotra's predictor-corrector method, one step at a time.
class CentralPath {
public:
    /// The form must outlive this.
    CentralPath(const StandardForm& form, NewtonSystem system);

    void advance();
    const Point& point() const { return point_; }
    const Errors& errors() const { return errors_; }

private:
    /// The shares of the step that are taken.
    struct Lengths {
        double primal = 1, dual = 1;
    };
    /// The lower or the upper limits. They belong to the first columns. At a solution, slack = sign × (x − limit).
    struct Side {
        double sign;
        const Values& limits;
        Values slacks{}, prices{};
        Values slackChanges{}, priceChanges{};
        Values aims{}; ///< What the step is to make of each slack × price, to first order.

        int count() const { return countOf(limits); }
        double residual(int column, const Values& values) const {
            return sign * (values[column] - limits[column]) - slacks[column];
        }
        double productAfter(int column, Lengths lengths) const {
            return (slacks[column] + lengths.primal * slackChanges[column]) *
                   (prices[column] + lengths.dual * priceChanges[column]);
        }
    };

    void start();
    void measure();
    void factorise();
    void solveForValues();
    void refineValues();
    /// Works out the changes in slacks and prices, and how much of the step keeps them positive.
    Lengths completeStep();
    double meanProductAfter(Lengths lengths) const;
    void lengthenShortStep(double aim);
    void move(Lengths lengths);

    const StandardForm& form_;
    NewtonSystem system_;
    std::array<Side, 2> sides_;
    const int limitCount_;
    const double largestCost_;
    Point point_, change_, correction_;
    Values primalResiduals_; ///< target − A × x
    Values reducedCosts_;    ///< cost − Aᵀ × y
    Values weights_, dualSide_, primalSide_;
    double meanProduct_ = 0; ///< μ
    /// The cost of what is in use, for each limit. The costs themselves say little: most may be penalties or
    /// tie-breaks.
    double priceUnit_ = 1;
    Errors errors_;
    bool isWellCentred_ = true; ///< As far as the length of the last step tells.
};

} // namespace mgs::interior
