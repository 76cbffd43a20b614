#pragma once

#include "core/scheduling/ac/flow_search.h"

namespace mgs {

/// Searches with the case's linear relaxation, in which cuts stand for the network, and with the units' best statuses
/// at that relaxation's prices.
void searchByCutRelaxation(FlowSearch& shared);

} // namespace mgs
