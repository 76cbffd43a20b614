// Loss of load in a year of operation, when the horizon is only a part of one.
#pragma once

#include "core/studies/reliability/monte_carlo.h"

namespace mgs {

/// The mean over this many sampled years, with the case's seed. In each, passes through the horizon follow on from one
/// another with their stores, tanks and failures, so an outage can outlast a pass. `planned` is for
/// StoreRule::Scheduled.
Interval95 yearlyLossOfLoadHours(const Case& site, StoreRule rule, int years, const Schedule* planned = nullptr);

} // namespace mgs
