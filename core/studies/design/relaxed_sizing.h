#pragma once

#include "core/milp/process_solver.h"
#include "core/studies/design/sizing_problem.h"

namespace mgs {

/// What the relaxed sizing problem says of a box of sizes.
struct Relaxed {
    double bound = -infinity; ///< No design in the box that meets the limits costs less. Infinite if none meets them.
    double estimate =
        -infinity;  ///< Of its best design's cost. It is the bound, unless a heuristic chose the outages to survive.
    Values sizes{}; ///< Empty if there are none, or the solver did not find them.
    AgeingWeights weights{};
    bool breaksLimits = false; ///< Its sizes do, at a price. The bound holds, and a strict solve would raise it.
};

/// Why the problem's cost may lie below that of its own sizes' true schedules; empty if nothing keeps them apart.
std::string whyRelaxationIsInexact(const Case& site);

class RelaxedSizing {
public:
    /// `gap` is how closely each problem is solved.
    RelaxedSizing(const SizeSpace& space, double gap, int mostCutRounds, std::function<bool()> shouldStop);

    /// `near` are sizes at which to begin looking for the rows that survival needs. Unless it `isStrict`, the limits on
    /// a year's totals may be broken at a high price.
    Relaxed solve(const SizeBox& box, const Values& near, bool isStrict = false);
    /// The sizes that would be best if running cost so many times as much. Empty if there are none.
    Values sizesIfRunningWereDearer(double factor, const Values& near);
    bool hasFailed() const { return hasFailed_; }

private:
    Solution solveWithCuts(SizingProblem& sizing, CutUse use, LimitForm form, const Values& columns);
    bool breaksLimits(const SizingProblem& sizing, const Solution& solution) const;
    Relaxed solveWithinTops(const SizeBox& box, const Values& near, bool isStrict, double runningWeight);
    Relaxed solveRaisingTops(const SizeBox& box, const Values& near, bool isStrict, double runningWeight);

    const SizeSpace& space_;
    const double gap_;
    const int mostCutRounds_;
    const std::function<bool()> shouldStop_;
    const WearLines wear_;
    const bool isRefused_;
    ProcessSolver solver_;
    bool hasFailed_ = false;
};

} // namespace mgs
