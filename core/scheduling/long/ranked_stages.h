#pragma once

#include "core/scheduling/search.h"

namespace mgs {

void solveRanksAsCosts(Search& search);
void boundEmissions(Search& search);

} // namespace mgs
