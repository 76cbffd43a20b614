#pragma once

#include "core/model/schedule.h"

namespace mgs {

/// Simulates the case under its controller's rule. The schedule is not checked, and breaks whatever the rule could not
/// keep without foresight.
Schedule scheduleByRule(const Case& site);

} // namespace mgs
