#pragma once

#include "core/model/case.h"

namespace mgs {

/// The case with a generator of its own for each set of one that has a count: "D" becomes "D 1", "D 2" and so on.
/// Whatever schedules, simulates or prices a case works on this. Doing it twice changes nothing.
Case withSetsApart(Case site);

} // namespace mgs
