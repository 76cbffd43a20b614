#pragma once

// Which stages a solve goes through. The choice solves nothing, so it can be read and tested by itself.

#include "core/model/features.h"
#include "core/scheduling/stage.h"

namespace mgs {

struct ProblemSize {
    int steps = 1;
    double stepHours = 1;
    int windowSteps = 1; ///< That one rolling window decides.
    int generators = 0;
    std::string tooLargeForProgramme{}; ///< Why, if it is.
    bool isQuickForProgramme = false;
    int islands = 1; ///< That no line ever joins, and that have something to schedule.

    /// A rough measure of the whole horizon as one MILP.
    double milpSize() const { return steps * (1.0 + generators); }
};
ProblemSize sizeOf(const Case& site, const Features& features);

/// Too long to give to the MILP without a limit.
bool isLong(const Case& site);
/// Small enough, even if it is long, for a limited search of the whole MILP to be worth its time.
bool isSmall(const ProblemSize& size);

struct Route {
    std::vector<Stage> stages{};   ///< In order. Those that are no longer needed when their turn comes are skipped.
    std::string whyNotProgramme{}; ///< Where the dynamic programme could have been chosen, what kept the case from it.
    bool programmeHelps = false;   ///< It can at least give bounds and suggest commitments.
    bool mustRoll = false;         ///< The settings ask for windows, so no stage before them looks for a schedule.
};
Route route(const Features& features, const ProblemSize& size, const SolverSettings& settings);

/// Whether the dynamic programme can be expected to solve the case with no help.
bool suitsProgramme(const Features& features, const ProblemSize& size);

} // namespace mgs
