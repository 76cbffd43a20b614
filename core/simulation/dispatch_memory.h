#pragma once

#include "core/simulation/simulator.h"

namespace mgs {

/// The dispatches that a policy has found for each step, by all that they depend on. A reliability study passes through
/// each step thousands of times, mostly with the same limits, and so seldom has to solve it again. What is recalled is
/// exactly what would be found, so no answer depends on what came before.
class DispatchMemory {
public:
    explicit DispatchMemory(int steps) : known_(steps) {}

    /// Every `limits` must have the same length. False if these are new.
    bool recall(int step, const Values& limits, Dispatch& dispatch) const;
    /// It keeps nothing more once it is full.
    void keep(int step, const Values& limits, Dispatch& dispatch);

private:
    std::vector<Values> known_; ///< For each step: limits and their dispatch, again and again.
    size_t entrySize_ = 0;
    size_t totalSize_ = 0;
};

} // namespace mgs
