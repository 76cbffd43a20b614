#pragma once

#include "core/milp/problem.h"

namespace mgs {

/// Free-format MPS. Names are kind_asset_step_serial, with assets and steps counted from 1.
std::string toMps(const Problem& problem);

} // namespace mgs
