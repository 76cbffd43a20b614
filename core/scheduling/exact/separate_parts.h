#pragma once

#include "core/model/case.h"

namespace mgs {

class Search;

/// The buses of each island that no line ever joins to another. Islands with nothing to schedule go with the first.
std::vector<std::vector<int>> busesOfParts(const Case& site);

/// Solves each such island as a case of its own. It settles the search if nothing else joins them.
void solvePartsAlone(Search& search);

} // namespace mgs
