#pragma once

#include "core/milp/solver.h"

namespace mgs {

/// Minimises a linear problem over its first few columns, which appear in very many rows. Each trial fixes them and
/// solves the rest, which gives a plane under the cost. The planes give the next trial and a bound.
struct CutJob {
    Values start;
    Values steps; ///< For each of those columns; 0 where any value will do.
    double gap = 1e-5;
    std::function<bool()> shouldStop{};
    std::function<void(double best, double bound)> onProgress{};
    /// Whether a solution may be the answer. Others count only for their planes.
    std::function<bool(const Solution&)> accepts{};
};

struct CutAnswer {
    struct Trial {
        Values point;
        double value;
    };
    Ending ending = Ending::Stopped; ///< Infeasible only says that some trial was.
    std::vector<Trial> accepted;     ///< The best first.
    double bound = -infinity;
    int trials = 0;
};

/// `master` is a second solver, so that the first can start from its last answer.
CutAnswer solveByCuts(const Problem& problem, const CutJob& job, Solver& solver, Solver& master);

} // namespace mgs
