#pragma once

#include "core/base/clock.h"
#include "core/milp/solver.h"

namespace mgs {

/// How well and for how long a search may go on.
struct Budget {
    double gap = 1e-3;
    double seconds = infinity;
    std::function<bool()> shouldStop{};
    std::function<void(double best, double bound)> onProgress{};
    Stopwatch clock{};
    std::optional<int> mostNodes{}; ///< For each search.

    double secondsLeft() const { return seconds - clock.seconds(); }
    bool isCancelled() const { return shouldStop && shouldStop(); }
    bool isSpent() const { return secondsLeft() <= 0 || isCancelled(); }
    /// A silent budget for part of the work.
    Budget part(double mostSeconds) const { return {gap, std::min(mostSeconds, secondsLeft()), shouldStop}; }
    SolverJob job(double jobGap) const { return {jobGap, secondsLeft(), false, shouldStop, {}, mostNodes}; }
};

} // namespace mgs
