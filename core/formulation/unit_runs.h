#pragma once

#include "core/formulation/commitment.h"

namespace mgs {

/// Runs pay off when a unit takes several steps to reach full output or to come down from it.
bool needsRuns(const Generator& unit, const UnitRules& rules);

/// A unit's status as a choice among its possible runs.
CommitmentColumns addRuns(Model& model, int index, const UnitRules& rules);

} // namespace mgs
