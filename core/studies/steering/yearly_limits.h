// A design's limits on unserved energy, renewable share, fuel and emissions, as rules for one year's schedule.
#pragma once

#include "core/formulation/model.h"
#include "core/scheduling/solve.h"

namespace mgs {

/// The caps, scaled from a year to the horizon.
Goal goalOfLimits(const Case& site);
/// The share is a rule that a case can hold by itself.
Case withShareLimit(Case site);

/// The cheapest schedule that is found within those limits, or if none is, the cheapest of all. A rule and a ranked
/// objective cannot be steered. `searchesWhole` allows a MILP where the horizon is short, which is slower and closer.
Result solveWithinLimits(const Case& site, const SolveOptions& options, bool searchesWhole);

/// Whether the horizon is short enough for that.
bool isSearchedWhole(const Case& site);
/// Whether a limit changed the schedule.
bool isHeldToLimits(const ResultSummary& result);

} // namespace mgs
