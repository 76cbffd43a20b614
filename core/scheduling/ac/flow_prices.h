#pragma once

#include "core/scheduling/ac/step_flows.h"
#include "core/scheduling/budget.h"

namespace mgs {

/// Gives each bus of a finished schedule the cost of one more kWh of load in each step, with the statuses held. The
/// stores carry prices from step to step; no other rule that ties steps together is priced, nor is reserve. False if
/// the budget runs out first.
bool enterFlowPrices(StepFlows& flows, Schedule& schedule, const Budget& budget);

} // namespace mgs
