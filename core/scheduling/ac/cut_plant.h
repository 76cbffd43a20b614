#pragma once

#include "core/scheduling/ac/flow_search.h"

namespace mgs {

/// The case, which must be one island in every step, as a plant for the programme, with its known cuts for a network.
/// It is a relaxation of the case, unless it is to keep the planned caps on losses. With `statuses`, it is for planning
/// their dispatch.
Plant plantWithCuts(FlowSearch& shared, bool keepsLossCaps, const Schedule* statuses = nullptr);

} // namespace mgs
