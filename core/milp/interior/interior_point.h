#pragma once

#include "core/milp/interior/crossover.h"

namespace mgs::interior {

enum class Verdict {
    Vertex,     ///< An optimal vertex and its basis, for the simplex method to confirm.
    WithinGap,  ///< A point that is no vertex, and a bound within the gap of its objective.
    Infeasible, ///< Proven by the duals.
    Undecided   ///< Unbounded, barely infeasible, too dense, or beyond the arithmetic.
};

struct Answer {
    Verdict verdict = Verdict::Undecided;
    Point point{};
    std::vector<Status> statuses{}; ///< Of a vertex. `Undecided` has the one nearest its best point, if any.
    double bound = -infinity;       ///< With `WithinGap`. It leaves out the objective's constant.
    int steps = 0;
};

/// Solves a problem's linear relaxation. With a gap above zero, it stops once that is proven.
Answer solve(Matrix matrix, double gap = 0);

} // namespace mgs::interior
