#pragma once

#include "core/studies/planning/design.h"

namespace mgs {

/// What keeps the choice of sizes from being one linear problem; empty if nothing does.
std::string whyNotLinear(const Case& site);

struct LinearDesign {
    std::vector<PricedSizes> trials{}; ///< By the linear problem's own cost, the best first.
    double bound = -infinity;
    int solves = 0;
};
LinearDesign designLinearly(const Case& site, const SolveOptions& options);

/// The cheapest schedule that keeps to the design's limits on shares, fuel and emissions.
Result solveWithinLimits(Case site, const SolveOptions& options);

} // namespace mgs
