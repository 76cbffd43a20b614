#pragma once

#include "core/model/fields.h"
#include "core/studies/reliability/monte_carlo.h"
#include "core/studies/study.h"

namespace mgs {

/// Each run is a batch of sampled years.
struct AdequacyStudy {
    int years = 2000; ///< With a precision, the most.
    int seed = 1;
    OptionalNumber precision{}; ///< Stops once both 95 % intervals are within this share of their means.
    StoreRule rule = StoreRule::Standby;
    bool assumesTypicalRates = false; ///< For assets that have none.

    static const StudyKind& kind();
};

/// In the order of the enumeration.
const std::vector<Named>& storeRuleNames();
/// Of all the years that the planned batches have sampled.
AdequacyTally tallyOf(const Study& study);

} // namespace mgs
