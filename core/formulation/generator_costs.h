#pragma once

#include "core/formulation/commitment.h"

namespace mgs {

/// The cost of one hour at output `kw`, given the unit's status.
Expression addRunningCost(Model& model, int index, int step, const Expression& on, const Expression& kw);
/// All start and stop costs of a unit.
Expression addSwitchingCost(Model& model, int index, const UnitRules& rules, const CommitmentColumns& status);

} // namespace mgs
