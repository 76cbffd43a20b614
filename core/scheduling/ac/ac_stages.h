#pragma once

#include "core/scheduling/search.h"

namespace mgs {

/// Looks for a schedule of an AC case, and for a bound that counts its losses and its network's limits.
void solveWithPricedLosses(Search& search);

} // namespace mgs
