#pragma once

#include "core/scheduling/ac/step_flows.h"

namespace mgs {

/// What a live island can lose in a step, in any power flow that keeps its limits. The most may be infinite.
Interval lossRangeKw(const StepFlows& flows, const Network& network, int step);

} // namespace mgs
