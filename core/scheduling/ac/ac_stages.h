#pragma once

#include "core/scheduling/search.h"

namespace mgs {

void solveWithPricedLosses(Search& search);

} // namespace mgs
