#pragma once

#include "core/model/case.h"

namespace mgs {

/// What each of the three ranked quantities weighs in one sum.
struct RankPrices {
    double perUnservedKwh = 0;
    double perKg = 0;
    bool countsMoney = false; ///< The case's own net cost, at its face value.
};

/// A case with the same schedules as `site`, whose net cost is that sum. It must not use the AC model.
Case withRanksPriced(Case site, const RankPrices& prices);

} // namespace mgs
