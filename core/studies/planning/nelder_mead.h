#pragma once

#include "core/studies/planning/size_trials.h"

namespace mgs {

/// How widely a descent begins, and how closely it ends.
struct DescentScale {
    double reach;     ///< The length of the first simplex's edges, where a whole range is 1.
    double tolerance; ///< It has converged once the values at its vertices agree to this share.
};

/// The Nelder–Mead method from `start`, in which only the `free` dimensions move. Returns the best vertex.
SearchPoint descendByNelderMead(SizeTrials& trials, const SearchPoint& start, const std::vector<int>& free,
                                DescentScale scale);

} // namespace mgs
