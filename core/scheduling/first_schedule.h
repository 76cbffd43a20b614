#pragma once

#include "core/scheduling/exact/optimiser.h"

namespace mgs {

/// A schedule to fall back on, found in a fraction of a second and with no solver process. It has no prices.
///
/// It follows the load, as a simple controller would. If that breaks a rule, such as a line's limit, the programme
/// dispatches the same units again. The plan is not valid if that too breaks one.
Plan firstScheduleOf(const Instance& site, bool programmeHelps);

} // namespace mgs
