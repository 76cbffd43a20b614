#pragma once

#include "core/scheduling/heuristics/heuristics.h"

namespace mgs {

/// The case's objective as one weighted sum: a ranked one becomes weights that are far apart.
Goal blendedGoal(const Instance& site);

struct Trial {
    double value = infinity;  ///< Of the blended goal.
    double breach = infinity; ///< How much had to give, in kW or the like; infinite if even that did not help.
    Schedule schedule;

    bool isSound() const { return breach < 1e-5; }
};

/// Scores commitments by an LP dispatch in which limits may give at a price, so that bad ones can still be ranked.
class TrialDispatch {
public:
    TrialDispatch(const Instance& site, Solver& solver, const Budget& budget);

    /// With `learns`, an AC network is linearised about the outcome and the dispatch is repeated.
    Trial operator()(const Statuses& statuses, bool learns);

private:
    const Instance& site_;
    Solver& solver_;
    const Budget& budget_;
    Refinements refinements_;
};

} // namespace mgs
