#pragma once

#include "core/formulation/model.h"
#include "core/formulation/unit_rules.h"

namespace mgs {

/// A unit's status in each step, whichever form expresses it.
struct CommitmentColumns {
    explicit CommitmentColumns(int steps) : on(steps), start(steps), stop(steps), ceilingsKw(steps) {}

    Expressions on;
    Expressions start;                   ///< Off before this step and on in it.
    Expressions stop;                    ///< On before this step and off in it.
    std::vector<Expressions> ceilingsKw; ///< Upper bounds on output, with the start and stop limits in them.
    /// The ceilings hold the start and stop limits, and those are within the ramps, so a ramp need not know the status.
    bool rampsIgnoreStatus = false;
};

/// Whether the model's guide has the unit on. It has not outside the horizon, or if there is no guide.
bool guidedOn(const Model& model, int index, int step);

/// Adds the rules on a unit's status, in the form that suits its data.
CommitmentColumns addCommitment(Model& model, int index, const UnitRules& rules);

} // namespace mgs
