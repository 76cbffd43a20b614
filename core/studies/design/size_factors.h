#pragma once

#include "core/milp/expression.h"

namespace mgs {

/// Each asset's size over that of the largest plant, in the columns of a sizing problem. Those are its first.
struct SizeFactors {
    int columnCount = 0;
    Expressions generators{}, converters{}, renewables{}, storeCapacities{}, storePowers{};
    std::vector<int> setCounts{}; ///< The most sets that each generator may be.
};

} // namespace mgs
