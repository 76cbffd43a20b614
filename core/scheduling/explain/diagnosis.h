#pragma once

#include "core/base/issue.h"
#include "core/model/instance.h"
#include "core/scheduling/budget.h"

namespace mgs {

/// Why an infeasible case is so: the least that must give, by asset, steps and amount.
Issues diagnose(const Instance& site, Solver& solver, const Budget& budget);

/// The same for a horizon that is too long to search whole. `deadEnd` is a step from which no schedule reaches its end.
Issues diagnoseLong(const Instance& site, std::optional<int> deadEnd, Solver& solver, const Budget& budget);

} // namespace mgs
