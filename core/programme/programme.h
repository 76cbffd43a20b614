// The dynamic programme: unit commitment and the dispatch of one store, in time proportional to the horizon.
//
// All that a step needs to know of the others is the units' commitment state s and the stored energy E. The cost to go
// V(t, s, E) is the least cost of step t and all later ones, and Bellman's equation gives it from the next step's:
//   V(t, s, E) = min over s′ and E′ of  step cost(t, s, E, E′) + switching cost(s, s′) + V(t + 1, s′, E′)
// Energy is not put on a grid. For each s, V is kept as a piecewise-linear function of E. Its pieces multiply from step
// to step, so it is simplified, but simplifying may only lower it. The cost at the first step is therefore a lower
// bound on the optimum. A walk forwards then picks the best move in each step, and its true cost is an upper bound.
//
// The parts, from the outside in:
//   plant_of, schedule_of         A case as a Plant, and the moves as a schedule with marginal_prices or coupled_prices
//   stages                        One unit at a time, where the states are too many; unit_treatment relaxes the others
//   programme                     Finer passes until the gap is met
//   pass                          Once back through the horizon, and once forwards
//   layers                        V at one step, for every s
//   unit_states, unit_machine     The states s, and the switches between them
//   step_cost                     The minimum over E′, using the operations in piecewise
//   merit_order                   The step cost, from the step_offers and their supply_curve
//   congested_step                The same where a line may bind or carriers are coupled, by a step_problem
#pragma once

#include "core/programme/plant.h"

#include <functional>

namespace mgs {

struct ProgrammeJob {
    enum class Want {
        Bound,      ///< The lower bound alone, with no moves.
        Commitment, ///< The moves of one pass, whatever their gap.
        Proof       ///< The best dispatch of a commitment that is within the gap.
    };

    double gap = 1e-3; ///< Between the cost and the bound, as a share of the cost.
    /// It is told how much is done, as a fraction. False stops the search.
    std::function<bool(double)> proceed{};
    Want want = Want::Proof;
    size_t mostBytes = size_t{200} << 20; ///< Of layers kept. The rest are made again when they are needed.
    bool inStages = false;                ///< Makes solvePlant() use stages, however few the states are.

    bool proceedsAt(double fraction) const { return !proceed || proceed(fraction); }
};

struct ProgrammeAnswer {
    std::vector<Move> moves; ///< Empty if it was stopped or there are none.
    double cost = infinity;  ///< Of the moves.
    double bound = -infinity;
    /// If there are no moves: the last step from which no state reaches the horizon's end.
    std::optional<int> deadEnd;
};

/// A search aims at this share of the gap, so that the gap is still met once the schedule is priced by the accounts.
inline constexpr double aimedShareOfGap = 0.99;

/// How many commitment states the programme would have.
double stateCountOf(const Plant& plant, double gap);
/// Solves the plant with all its units' states at once.
ProgrammeAnswer runProgramme(const Plant& plant, const ProgrammeJob& job);

} // namespace mgs
