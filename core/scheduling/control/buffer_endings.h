// A deferrable load's buffer must end no emptier than it began. A controller that could not see far enough may find
// that out of reach.
#pragma once

#include "core/model/instance.h"

namespace mgs {

bool hasBuffers(const Case& site);
/// In place of that rule, each kWh by which a buffer ends short costs what missing it would.
Instance withSoftBufferEndings(Instance part);
/// Where a buffer ends short, its last use counts as missed instead, which keeps the rule at that same cost.
void missWhatBuffersLack(const Case& site, Schedule& schedule);

} // namespace mgs
