#pragma once

#include "core/studies/kinds/faults.h"

namespace mgs {

/// Up to six steps, counted from 0, from which losing the asset for so many steps looks worst.
std::vector<int> worstStepsToLose(const Result& planned, const AssetName& asset, int steps);

} // namespace mgs
