#pragma once

#include "core/scheduling/search.h"

namespace mgs {

/// With no units to commit: dispatches within the relaxation's tiers, and then looks for better directions of flow.
void dispatchInRelaxedTiers(Search& search);

} // namespace mgs
