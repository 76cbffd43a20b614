// Which of a schedule's marginal prices may be shown, and what its units earn at them.
#pragma once

#include "core/scheduling/result.h"

namespace mgs {

/// Why the numbers in the schedule are not the cost of more load; empty if they are.
std::string whyNoPrices(const Result& result);
inline bool hasPrices(const Result& result) {
    return whyNoPrices(result).empty();
}

struct Earnings {
    Values generators, renewables; ///< Empty if there are no prices.
    double penaltyHours = 0;       ///< In which a price came from the penalty for shedding.
};
/// Output and by-products at their buses' prices, less any second input. Nobody pays the penalty for shedding, so at
/// such a price a unit earns its running cost.
Earnings earningsOf(const Result& result);

} // namespace mgs
