#pragma once

#include "core/scheduling/search.h"

namespace mgs {

/// With no units to commit: keeps the relaxation's tiers and its directions of flow, and dispatches within them.
void dispatchInRelaxedTiers(Search& search);

} // namespace mgs
