#pragma once

#include "tests/support/random_cases.h"

namespace mgs {

/// A day or two of an island or a site on a grid, with two to four sizes to choose. It may have real generators in
/// steps or in sets, lives that depend on use, fixed costs and grants, years that differ, and a rule for a controller.
Case randomSiteToDesign(unsigned seed);
/// Adds one or two limits, which are set by the best design without them so that they bind. They may be out of reach.
void addRandomLimits(Case& site, unsigned seed);

/// The net present cost of these sizes, or infinity if they miss a limit. It shares no steering with a design: a year
/// that breaks a limit is solved again as one MILP, and charge is held back only by `backup_hours`.
double bruteCostOf(const Case& site, const Values& sizes);

} // namespace mgs
