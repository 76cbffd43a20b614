#pragma once

#include "core/programme/plant.h"

#include <functional>

namespace mgs {

struct ProgrammeJob {
    enum class Want {
        Bound,
        Commitment, ///< From one pass.
        Proof       ///< The best dispatch of a commitment that is within the gap.
    };

    double gap = 1e-3;
    /// Told how much is done, as a fraction. False stops the search.
    std::function<bool(double)> proceed{};
    Want want = Want::Proof;
    size_t mostBytes = size_t{200} << 20; ///< Of layers kept. The rest are made again when they are needed.
    bool inStages = false;                ///< However few the states are.
};

struct ProgrammeAnswer {
    std::vector<Move> moves; ///< Empty if it was stopped or there are none.
    double cost = infinity;  ///< Of the moves.
    double bound = -infinity;
    /// If there are none: the last step from which no state reaches the horizon's end.
    std::optional<int> deadEnd;
};

/// How many commitment states the programme would have.
double stateCountOf(const Plant& plant, double gap);
/// Goes back through the horizon for the least cost of every state and energy, and then forward along the best path.
ProgrammeAnswer runProgramme(const Plant& plant, const ProgrammeJob& job);

} // namespace mgs
