#pragma once

#include "core/milp/solver.h"

namespace mgs {

/// Minimises a long linear problem whose first few columns may have to lie a whole number of steps above their lower
/// limits. Their upper limits must do so.
struct StepsJob {
    Values steps; ///< For each of those columns; 0 where any value will do.
    double gap = 0;
    std::function<bool()> shouldStop{};
    std::function<void(double best, double bound)> onProgress{};
};

struct StepsAnswer {
    struct Trial {
        Values point; ///< Of those columns.
        double objective;
    };
    std::vector<Trial> trials; ///< Those in whole steps, the best first.
    double bound = -infinity;  ///< Infinite if there is no solution.
    int solves = 0;
};

StepsAnswer solveInWholeSteps(const Matrix& matrix, const StepsJob& job, Solver& solver);

} // namespace mgs
