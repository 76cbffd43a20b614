#pragma once

#include "tests/support/random_cases.h"

namespace mgs {

/// What a random case may have that ties its steps together, beside its units and its first store.
struct CarrierTies {
    bool furtherStores = true;
    bool cyclicStores = true;
    bool movableLoads = true; ///< Deferrable and charging ones.
};

/// An AC bus B, and some of the buses DC, Heat, Cold, H2 and Gas with the plant that belongs on them: by-products,
/// second inputs, converters with and without a status, vents, reserve, negative prices and outages. Every load may be
/// shed and nothing is forced to run, so only reserve that must be held can leave it with no schedule.
Case randomCarrierCase(unsigned seed, int steps, CarrierTies ties = {});

} // namespace mgs
