#pragma once

#include "core/scheduling/exact/optimiser.h"

namespace mgs {

/// For a site with no units, whose linear relaxation blurs the choices of a bill that is not convex. The schedule
/// becomes one that is good under the true bills, and the bound rises to meet it. The prices stay the relaxation's.
void searchBillChoices(Plan& relaxed, const Instance& site, const Goal& goal, const Refinements& refinements,
                       Solver& solver, const Budget& budget);

} // namespace mgs
