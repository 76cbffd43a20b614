#pragma once

#include "core/base/issue.h"
#include "core/formulation/model.h"

namespace mgs {

/// One error for each rule and asset that an elastic model's solution breaks, with when, by how much and what to do.
Issues describeBreaches(const Model& model, const Solution& solution);

} // namespace mgs
