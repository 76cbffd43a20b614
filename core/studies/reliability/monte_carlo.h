#pragma once

#include "core/studies/reliability/operator.h"
#include "core/studies/reliability/tally.h"

namespace mgs {

/// A set whose start has failed is down for at least this long on average, or it could fail to start without end.
inline constexpr double leastRepairHours = 0.01;

/// Battery first on an island whose renewables could charge a store, and otherwise standby.
StoreRule usualStoreRule(const Case& site);

/// Samples these passes through the horizon, in continuous time. Each asset's history depends only on the seed, the
/// year and its name, so any division of the years gives the same answer, and designs meet the same failures.
/// `proceed` is told the fraction done. Once it returns false, the tally is of the years so far. `planned` is for
/// StoreRule::Scheduled.
AdequacyTally sampleYears(const Case& site, StoreRule rule, int seed, Span years,
                          const std::function<bool(double)>& proceed = {}, const Schedule* planned = nullptr);

/// What sampleYears() finds for all loads with the case's seed, for a case whose data repeat every `periodSteps`. It is
/// quicker, since it passes over the periods in which nothing new can happen.
ShortageSums sampleRepeatingYears(const Case& site, int periodSteps, StoreRule rule, int years,
                                  const Schedule* planned = nullptr);

/// The mean powers of each step of the first such pass, for the checker. The flows on lines are left at 0, and a status
/// is the share of the step for which the unit ran.
Schedule sampledSchedule(const Case& site, StoreRule rule, int seed);

} // namespace mgs
