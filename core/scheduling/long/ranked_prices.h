#pragma once

#include "core/model/case.h"

namespace mgs {

/// What each of the ranked quantities weighs in one sum.
struct RankPrices {
    double perUnservedKwh = 0;
    double perKg = 0;
    bool countsMoney = false; ///< The case's own net cost, at its face value.
    double perLostKwh = 0;
};

/// A case with the same schedules as `site`, whose net cost is that sum.
Case withRanksPriced(Case site, const RankPrices& prices);

} // namespace mgs
