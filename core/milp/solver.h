#pragma once

#include "core/milp/problem.h"

#include <functional>

namespace mgs {

enum class Ending {
    Solved,  ///< The gap was met.
    Stopped, ///< By the time limit or on request. There may be a solution.
    Infeasible,
    Crashed ///< There may be a solution from before the crash.
};

struct Solution {
    Ending ending = Ending::Stopped;
    double objective = infinity; ///< Finite when there are values.
    double bound = -infinity;
    Values values;
    Values duals; ///< For problems with no integers.
    std::string failure;

    bool exists() const { return std::isfinite(objective); }
};

struct SolverJob {
    double gap = 0;
    double seconds = infinity;
    bool startFromHints = false;
    std::function<bool()> shouldStop{};
    std::function<void(double objective, double bound)> onProgress{};
    /// Stops a search after this many nodes, which unlike a time limit gives the same answer on any machine.
    std::optional<int> mostNodes{};
    /// For a linear problem of which only the bound and the prices matter. The answer to a long one may then be any
    /// point within `gap` of its bound. Its objective is no bound, and its values lie between their limits where an
    /// optimum's would be at them, so a store may charge and discharge at once.
    bool acceptsInterior = false;
};

class Solver {
public:
    virtual ~Solver() = default;
    virtual Solution solve(const Problem& problem, const SolverJob& job) = 0;
};

/// (objective − bound) / |objective|; differences at the solver's own tolerance count as none.
inline double relativeGap(double objective, double bound) {
    if (!std::isfinite(objective) || !std::isfinite(bound))
        return infinity;
    return objective - bound <= 1e-6 ? 0 : (objective - bound) / std::max(std::abs(objective), 1e-6);
}

} // namespace mgs
