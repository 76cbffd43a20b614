#pragma once

#include "core/programme/plant_of.h"
#include "core/scheduling/exact/optimiser.h"

namespace mgs {

struct ProgrammeSize {
    std::string whyTooLarge{}; ///< As a clause, if it would have too much to enumerate.
    bool isQuick = false;      ///< So quick that it is worth trying even where it will probably fail.
};
ProgrammeSize programmeSizeOf(const Case& site);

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

// One pass under a decoupling. Its bound holds if that is a relaxation. Its schedule is neither checked nor priced.

/// The schedule, if there is one, obeys the units' rules.
Plan commitByProgramme(const Case& site, const Decoupling& decoupling, const Budget& budget, bool boundOnly = false);
/// A quicker pass, for comparing prices, in which units with many states lose their times on and off.
Plan relaxByProgramme(const Case& site, const Decoupling& decoupling, const Budget& budget);
/// The same as commitByProgramme(), for a plant that has been changed since it was made.
Plan commitPlant(const Case& site, const Plant& plant, const Schedule* followed, const Budget& budget);

} // namespace mgs
