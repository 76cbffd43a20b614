#pragma once

#include "core/scheduling/search.h"

namespace mgs {

/// Solves a ranked objective outside the AC model as a few cases of least cost. It settles the search, unless the
/// horizon is short enough for the whole MILP to do better.
void solveRanksAsCosts(Search& search);
/// From the linear relaxation, among the schedules that shed no more than the incumbent.
void boundEmissions(Search& search);

} // namespace mgs
