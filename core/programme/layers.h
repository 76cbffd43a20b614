#pragma once

#include "core/programme/step_cost.h"
#include "core/programme/tolerances.h"
#include "core/programme/unit_states.h"

#include <deque>

namespace mgs {

/// For each live state at one step: the least cost from that step to the horizon's end, over the energy before it.
struct Layer {
    struct Entry {
        UnitStates::Code code;
        std::uint32_t first;
        std::uint32_t count;
    };

    std::vector<Entry> entries;
    Function pieces;

    FunctionView of(const Entry& entry) const { return FunctionView(pieces).subspan(entry.first, entry.count); }
    size_t bytes() const { return entries.size() * sizeof(Entry) + pieces.size() * sizeof(Piece); }
};

/// Makes each layer from the one after it.
class LayerMaker {
public:
    /// With `held` moves, their units and branches are kept and only the dispatch is open.
    LayerMaker(const Plant& plant, const UnitStates& states, const std::vector<Move>* held);

    double margin() const { return margin_; }
    /// After the last step.
    Layer last() const;

    struct Made {
        double offset;  ///< Taken off every cost, to keep them small.
        double lowered; ///< The most by which a function was lowered.
    };
    Made make(int step, const Layer& later, double tolerance, Layer& layer);

private:
    struct Candidate {
        UnitStates::Code code;
        Function* function; ///< In the pool, if this is its only user.
        FunctionView view;
        double offset;
        Pattern pattern{};
        int rank = 0;
    };

    Function& spare();
    void switchUnit(int unit, int step);
    void prune(std::span<Candidate> group);

    const Plant& plant_;
    const UnitStates& states_;
    const std::vector<Move>* held_;
    std::vector<Interval> reach_; ///< The energies that the store can have before each step.
    double margin_;
    PiecewiseAlgebra algebra_;
    StepCost cost_;

    std::vector<Candidate> candidates_, switched_;
    std::vector<int> table_; ///< Positions in `switched_`, hashed by code.
    std::deque<Function> pool_;
    size_t used_ = 0;
    Function scratch_;
};

} // namespace mgs
