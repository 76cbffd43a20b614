#pragma once

#include "core/scheduling/exact/optimiser.h"
#include "core/scheduling/solve.h"

namespace mgs {

struct Rolled {
    Schedule schedule; ///< As far as the windows got.
    int windows = 0;
    /// If they did not reach the end: the window that had no valid schedule, and how its search ended. That it is
    /// infeasible says nothing of the whole horizon.
    std::optional<Instance> stuckAt;
    Plan failure;
};

/// The rolling horizon: solves window after window. The relaxation is the whole horizon's, and may have no schedule.
Rolled roll(const Case& site, const Plan& relaxation, const SolveOptions& options, const Budget& budget);

} // namespace mgs
