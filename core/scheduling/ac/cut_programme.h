#pragma once

#include "core/scheduling/ac/flow_search.h"

namespace mgs {

/// Whether the dynamic programme can hold the case, once cuts stand for its network, and would be quick on it.
bool suitsCutProgramme(const Search& search);
/// Searches with that programme.
void searchByCutProgramme(FlowSearch& shared);

} // namespace mgs
