// The usual base case: the cheapest way to do without the project.
#pragma once

#include "core/scheduling/solve.h"

namespace mgs {

enum class NewSets {
    AsEntered, ///< They stay, and only grow if they are too small for the peak.
    Chosen     ///< If any has a range, all are candidates, in whatever size and number is cheapest.
};

/// It has what exists. On an island it also has new generators, and ranges on those whose sizes are left to
/// designBaseCase(). For its other loads it has the new boilers and converters of usualSupplyOf(). Nothing for an
/// island with no generator.
std::optional<Case> usualBaseCase(const Case& site, NewSets newSets);
/// As design(). If generators alone cannot serve the load as the limits ask, they are chosen without those, with a
/// warning.
Result designBaseCase(Case base, const SolveOptions& options);

} // namespace mgs
