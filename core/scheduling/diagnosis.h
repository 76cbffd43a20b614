#pragma once

#include "core/base/issue.h"
#include "core/model/case.h"
#include "core/scheduling/budget.h"

namespace mgs {

/// Why an infeasible case is so: the least that must give, by asset, steps and amount.
Issues diagnose(const Case& site, Solver& solver, const Budget& budget);

} // namespace mgs
