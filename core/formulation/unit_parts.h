// What generators and converters have in common.
#pragma once

#include "core/formulation/commitment.h"

namespace mgs {

/// A unit's status and its output in each step.
struct UnitColumns {
    UnitRules rules;
    CommitmentColumns status;
    Expressions kw;
};
/// Adds those, with its by-products and the costs of switching it. `mostKw` cuts its rating down to what could be used.
UnitColumns addUnit(Model& model, int index, const Expression& size, double mostKw);

void addToShare(Model& model, const ShareRates& rates, const Expression& on, const Expression& kw);

} // namespace mgs
