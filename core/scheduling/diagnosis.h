#pragma once

#include "core/base/issue.h"
#include "core/model/instance.h"
#include "core/scheduling/budget.h"

namespace mgs {

/// Why an infeasible case is so: the least that must give, by asset, steps and amount.
Issues diagnose(const Instance& site, Solver& solver, const Budget& budget);

} // namespace mgs
