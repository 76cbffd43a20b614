#pragma once

#include "core/scheduling/heuristics/heuristics.h"

namespace mgs {

/// The case's objective as one weighted sum: a ranked one becomes weights that are far apart.
Goal blendedGoal(const Instance& site);

/// One commitment, dispatched.
struct Trial {
    /// The breaches are a sum over the horizon, each term with the solver's noise in it.
    static constexpr double negligibleBreach = 1e-5;

    double value = infinity;  ///< Of the blended goal, without the penalties on breaches.
    double breach = infinity; ///< How much had to give, in kW or the like; infinite if even that did not help.
    Schedule schedule;

    bool isSound() const { return breach < negligibleBreach; }
};

/// Scores commitments by an elastic dispatch: a linear problem in which limits may give at a price, so that bad
/// commitments can still be ranked.
class TrialDispatch {
public:
    TrialDispatch(const Instance& site, Solver& solver, const Budget& budget);

    /// With `relinearises`, an AC network is linearised about the outcome and the dispatch is repeated.
    Trial operator()(const Statuses& statuses, bool relinearises);

private:
    Trial dispatchOnce(const Statuses& statuses);
    void lineariseAbout(Trial trial);

    const Instance& site_;
    Solver& solver_;
    const Budget& budget_;
    Refinements refinements_;
};

} // namespace mgs
