#pragma once

#include "core/scheduling/ac/network_cuts.h"

namespace mgs {

/// Adds to each pattern's cost a bound on what the cut's island costs in the step. The plant must have a port for each
/// store. The bound is as high as this cut can make it for the pattern `aimedAt`.
void addPricedCut(const StepFlows& flows, const Plant& plant, int step, const ProvenCut& cut, unsigned aimedAt,
                  Values& costs);

} // namespace mgs
