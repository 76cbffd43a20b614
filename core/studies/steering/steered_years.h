#pragma once

#include "core/studies/steering/ageing.h"

namespace mgs {

/// How much work goes into running one plant over its project.
struct SteeringEffort {
    int mostYears = asManyYearsAsNeeded; ///< The sample years are solved in any case.
    int mostAgeingRounds = 5;            ///< With 1, the case's own weights of ageing are used.
    bool searchesWhole = true;           ///< See solveWithinLimits().
};

struct SteeredYears {
    Operated operated;
    AgeingWeights weights;
    bool isHeldToLimits = false; ///< In any year.
};

/// Whether the case's weights of ageing are near enough to the marginal ones at the use of these years.
bool areWeightsSettled(const Case& site, const std::vector<YearFigures>& years);

/// Runs a plant for the least net present cost within the case's limits, or else as near to them as it comes.
SteeredYears operateWithinLimits(const Case& site, const SolveOptions& options, const SteeringEffort& effort = {});

} // namespace mgs
