#pragma once

#include "core/model/schedule.h"

namespace mgs {

/// A controller knows nothing of the horizon's end. A schedule that stands in for the optimum must meet it: final
/// charges, the levels of buffers, and the cycles of cyclic stores.
enum class FinalCharge { Ignored, Met };

/// Simulates the case under its controller's rule. The schedule is not checked, and breaks whatever the rule could not
/// keep without foresight.
Schedule scheduleByRule(const Case& site, FinalCharge finalCharge = FinalCharge::Ignored);

} // namespace mgs
