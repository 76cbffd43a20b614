#pragma once

// The stages that can prove a schedule optimal by themselves.

#include "core/scheduling/search.h"

namespace mgs {

/// The dynamic programme. It settles the search if it meets the gap, or shows that a long case is infeasible.
void runProgramme(Search& search);
/// The case's own method on the whole horizon, from the best commitment so far. It settles the search.
void solveWholeHorizon(Search& search);

/// Branch and bound on the whole horizon, from the incumbent.
void searchWholeMilp(Search& search, const Budget& effort);
/// The same, with fewer nodes the larger the problem is.
void searchWithLimitedEffort(Search& search);

} // namespace mgs
