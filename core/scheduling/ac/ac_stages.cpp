#include "core/scheduling/ac/ac_stages.h"

namespace mgs {

void solveWithPricedLosses(Search& /*search*/) {}

} // namespace mgs
