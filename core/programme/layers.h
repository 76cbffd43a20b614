#pragma once

#include "core/programme/step_cost.h"
#include "core/programme/unit_states.h"

#include <deque>

namespace mgs {

/// The cost to go at one step: for each commitment state that can reach the horizon's end, the least cost of this step
/// and all later ones, as a function of the energy stored before it.
struct Layer {
    struct Entry {
        UnitStates::Code code;
        std::uint32_t firstPiece;
        std::uint32_t pieceCount;
    };

    std::vector<Entry> entries;
    Function pieces; ///< Of every entry, one after another.

    FunctionView costOf(const Entry& entry) const {
        return FunctionView(pieces).subspan(entry.firstPiece, entry.pieceCount);
    }
    /// Empty if the state has no entry.
    FunctionView costOf(UnitStates::Code code) const;
    void add(UnitStates::Code code, FunctionView cost);
    size_t bytes() const { return entries.size() * sizeof(Entry) + pieces.size() * sizeof(Piece); }
};

/// The backward recursion, which makes each layer from the one after it:
/// 1. For each state in this step, take the lower envelope over the states that can follow it, with switching costs.
/// 2. Group the states by their pattern, since those of one pattern have the same step cost.
/// 3. Take each function back through the step, by Bellman's equation in StepCost.
/// 4. Before and after that, drop the parts of a function that another state of the group dominates.
/// 5. Simplify what is left.
class LayerMaker {
public:
    /// With `held` moves, their patterns and branches are kept, and only the dispatch is open.
    LayerMaker(const Plant& plant, const UnitStates& states, const std::vector<Move>* held);

    /// By how much the store's limits are widened, to leave room for rounding.
    double marginKwh() const { return marginKwh_; }
    /// After the last step, where only what the store holds is worth anything. It is empty if the store cannot reach
    /// its final energy.
    Layer finalLayer() const;

    struct Made {
        double offset;  ///< Taken off every cost in the layer, so that the least is zero and the digits are kept.
        double lowered; ///< The most by which simplifying lowered any function.
    };
    /// Simplifying may lower each function by up to `tolerance`.
    Made make(int step, const Layer& later, double tolerance, Layer& layer);

private:
    /// A state whose function is being worked on. Its cost is `cost` + `offset`, so that candidates which differ only
    /// by a switching cost can share their pieces.
    struct Candidate {
        UnitStates::Code code;
        FunctionView cost;
        double offset = 0;
        Function* ownBuffer = nullptr; ///< A buffer from the pool that no other candidate looks at.
        Pattern pattern{};
        int rank = 0;
    };

    Function& spareBuffer();
    Function& ownBufferOf(Candidate& candidate);
    int& positionInSwitched(UnitStates::Code code);
    void switchUnit(int unit, int step);
    void sortIntoGroups(int step);
    void dropDominated(std::span<Candidate> group);
    void stepBack(std::span<Candidate> group, int step);
    double simplifyInto(Layer& layer, std::span<const Candidate> group, double tolerance);

    const Plant& plant_;
    const UnitStates& states_;
    const std::vector<Move>* held_;
    std::vector<Interval> reachableKwh_; ///< The energies that the store can have before each step, and at the end.
    double marginKwh_;
    PiecewiseAlgebra algebra_;
    StepCost stepCost_;

    // Working space, kept so that a step seldom allocates.
    std::vector<Candidate> candidates_, switched_;
    std::vector<int> positions_; ///< A hash table of positions in `switched_`, by code.
    std::deque<Function> pool_;  ///< A deque, so that its buffers stay in place as it grows.
    size_t buffersInUse_ = 0;
    Function scratch_;
};

} // namespace mgs
