#pragma once

#include "core/programme/plant_of.h"
#include "core/scheduling/exact/optimiser.h"

namespace mgs {

/// What stands between a case and the dynamic programme, in words that follow "it was not enough:".
struct Obstacles {
    std::string total;    ///< It is of no use.
    std::string partial;  ///< It gives only bounds and commitments, under a Decoupling.
    std::string possible; ///< It may do, if these rules turn out not to bind.
};

Obstacles obstaclesOf(const Case& site);

struct ProgrammePlan : Plan {
    std::optional<int> deadEnd; ///< For an infeasible case: the step from which nothing reaches the horizon's end.
    std::string shortcoming;    ///< Why this is not the answer, if it is not.
};

/// For a case with no total or partial obstacle. The bound holds even where the schedule breaks a line or a ramp.
ProgrammePlan planByProgramme(const Instance& site, const Budget& budget,
                              const std::function<void(double fraction)>& onProgress);
/// Its schedule, if it has one, holds only the units' statuses. Its bound holds if the decoupling is a relaxation.
Plan commitByProgramme(const Case& site, const Decoupling& decoupling, const Budget& budget, bool boundOnly = false);

} // namespace mgs
