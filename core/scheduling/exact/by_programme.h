#pragma once

#include "core/programme/plant_of.h"
#include "core/scheduling/exact/optimiser.h"

namespace mgs {

/// Why the programme would have too much to enumerate, as a clause; empty if it would not.
std::string whyTooLargeForProgramme(const Case& site);

struct ProgrammePlan : Plan {
    std::optional<int> deadEnd; ///< For an infeasible case: the step from which nothing reaches the horizon's end.
    std::set<int> limitedLines; ///< Those whose limits it found to bind.
    bool runsTankDry = false;
    std::string shortcoming; ///< Why this is not the answer, if it is not.
};

/// The lines whose limits are enforced, and which the schedule reaches or passes.
std::set<int> linesAtTheirLimits(const Case& site, const Schedule& schedule);

/// For a case that route() sends to the programme. The bound holds even where the schedule breaks a rule.
ProgrammePlan planByProgramme(const Instance& site, const Budget& budget,
                              const std::function<void(double fraction)>& onProgress);
/// Its schedule, if it has one, holds only the units' statuses. Its bound holds if the decoupling is a relaxation.
Plan commitByProgramme(const Case& site, const Decoupling& decoupling, const Budget& budget, bool boundOnly = false);

} // namespace mgs
