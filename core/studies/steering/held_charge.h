#pragma once

#include "core/scheduling/solve.h"

namespace mgs {

/// A schedule by `method` whose stores hold back what the limits on survival and loss of load need, and little more.
/// Its inputs have that as `reserve.backup_kwh`. If no such schedule is found, it is the nearest. `fuels` are the tanks
/// that an outage finds.
Result solveHoldingCharge(const Case& site, const std::vector<Fuel>& fuels,
                          const std::function<Result(const Case&)>& method);

} // namespace mgs
