// One pass of the programme: back through the horizon for the cost to go, and then forwards along the best path.
#pragma once

#include "core/programme/programme.h"
#include "core/programme/unit_states.h"

namespace mgs {

/// How closely a pass follows the cost to go.
struct PassSettings {
    /// Each step may lower the cost to go by this share of a step's mean cost.
    double toleranceShare = 0;
    /// That mean. If it is not known, the mean of the steps done so far is used.
    OptionalNumber meanStepCost{};
    /// For a typical state. Where a layer has more, the tolerance is forced up until it has not.
    size_t mostPieces = 0;
    /// Moves whose patterns and branches are kept, so that only the dispatch is open.
    const std::vector<Move>* held = nullptr;
};

struct PassResult {
    ProgrammeAnswer answer;
    double dispatchCost = 0; ///< The part of the answer's cost that is not constant, nor for starts and stops.
    double lowered = 0;      ///< The most by which simplifying can have lowered the bound.
    bool wasCapped = false;  ///< Some layer had more than the most pieces.
};

PassResult runPass(const Plant& plant, const UnitStates& states, const ProgrammeJob& job, const PassSettings& settings);

} // namespace mgs
