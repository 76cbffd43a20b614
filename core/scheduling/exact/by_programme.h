#pragma once

#include "core/programme/plant_of.h"
#include "core/scheduling/exact/optimiser.h"

namespace mgs {

/// Why the programme would have too much to enumerate, as a clause; empty if it would not.
std::string whyTooLargeForProgramme(const Case& site);

struct ProgrammePlan : Plan {
    std::optional<int> deadEnd; ///< For an infeasible case: the step from which nothing reaches the horizon's end.
    std::string shortcoming;    ///< Why this is not the answer, if it is not.
};

/// For a case that route() sends to the programme. The bound holds even where the schedule breaks a line or a ramp.
ProgrammePlan planByProgramme(const Instance& site, const Budget& budget,
                              const std::function<void(double fraction)>& onProgress);
/// Its schedule, if it has one, holds only the units' statuses. Its bound holds if the decoupling is a relaxation.
Plan commitByProgramme(const Case& site, const Decoupling& decoupling, const Budget& budget, bool boundOnly = false);

} // namespace mgs
