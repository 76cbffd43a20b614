#pragma once

#include "core/scheduling/ac/step_flows.h"
#include "core/scheduling/budget.h"

namespace mgs {

/// Makes a schedule of the true network from an outline that has whole statuses and stored energies. Step by step, the
/// stores head for the outline's energy, and an optimal power flow settles the rest. Where the outline has the units'
/// outputs, their ramps are kept within reach of those. Nothing if a step is not feasible, or if the budget runs out.
/// `visit` sees every flow either way.
std::optional<Schedule> followOutline(StepFlows& flows, const Schedule& outline, const Budget& budget,
                                      const std::function<void(const IslandFlow&)>& visit);

/// Holds each store at its power in one step of a schedule, unless the step is not feasible so.
StepTerms termsHoldingStores(const StepFlows& flows, const Schedule& schedule, int step);

} // namespace mgs
