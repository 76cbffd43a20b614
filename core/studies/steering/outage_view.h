// A case with several carriers, as one of electricity alone, for the hopeful model of an outage in outage_need.h.
#pragma once

#include "core/model/case.h"

namespace mgs {

/// Two ways to be hopeful about what stands behind a converter. A plant that survives an outage does so in both.
enum class BehindConverters {
    LimitedByEnergy, ///< It counts at the converters' efficiencies, whatever their ratings.
    LimitedByRating  ///< The converters give their ratings, whatever they have to draw on.
};

struct OutageView {
    /// Its generators, renewables and stores are the case's, in their order, with nothing in those that cannot help.
    /// Whatever else can give electricity comes after the renewables, as one of them.
    Case site;
    std::vector<int> addedUnits{}; ///< For each of those: the number of its generator or converter.
    Values storeShares{};          ///< For each store: the electricity that a kWh from it counts as.
};

/// A case of AC electricity alone is its own view.
OutageView outageViewOf(const Case& site, BehindConverters behind);

} // namespace mgs
