#pragma once

#include "core/scheduling/exact/optimiser.h"

namespace mgs {

/// Whether the programme is quick enough to be run dozens of times.
bool canSearchPeaks(const Case& site);

/// Under a limit on imports, the programme commits units exactly. This moves each month's limits from the peaks of
/// `start`, and returns the schedule under the best that it finds. `prices` stand in for the rest of the bill.
Schedule searchPeaks(const Instance& site, const Schedule& start, const ShadowPrices& prices, const Budget& budget);

} // namespace mgs
