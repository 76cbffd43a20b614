#pragma once

#include "core/studies/reliability/operator.h"
#include "core/studies/reliability/tally.h"

namespace mgs {

/// Battery first on an island whose renewables could charge a store, and otherwise standby.
StoreRule usualStoreRule(const Case& site);

/// Samples these passes through the horizon, in continuous time. Each asset's history depends only on the seed, the
/// year and its name, so any division of the years gives the same answer, and designs meet the same failures.
/// Nothing if `proceed`, which is told the fraction done, returns false. `planned` is for StoreRule::Scheduled.
std::optional<AdequacyTally> sampleYears(const Case& site, StoreRule rule, int seed, Span years,
                                         const std::function<bool(double)>& proceed = {},
                                         const Schedule* planned = nullptr);

} // namespace mgs
