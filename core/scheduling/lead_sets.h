#pragma once

#include "core/model/schedule.h"

namespace mgs {

/// Among generators that differ only in name, a search picks any. This hands the work to the first of them, as in a
/// power house with a lead set, at the same cost. The loss of the first set is then the loss of one that runs.
void putLeadSetsFirst(const Case& site, Schedule& schedule);

} // namespace mgs
