#pragma once

#include "core/scheduling/exact/optimiser.h"

namespace mgs {

/// A relaxation of a unit that is always on, and gives any power at the cost of a part of the unit that runs at its
/// most efficient.
Generator withoutStatus(Generator unit);

/// The linear relaxation for a horizon whose units the programme is to commit.
///
/// The rows of units' times make a linear problem many times slower, and add little to its prices, so they are left
/// out. Of several units, each has no status at all: it gives any power, at the cost of a part of the unit that runs
/// at its most efficient. In the schedule, such a unit is as far on as it is loaded.
Plan relaxWithLeanUnits(const Case& site, Solver& solver, const Budget& budget);

} // namespace mgs
