// What wear by use costs over a project, and so how far it should steer a schedule.
#pragma once

#include "core/studies/planning/cash_flow.h"
#include "core/studies/planning/sizes.h"

namespace mgs {

/// The present cost of owning one asset, which runs so many hours or makes so many cycles in each year.
double presentCostOfOwning(const Generator& unit, const Economics& economics, double hoursPerYearOn);
double presentCostOfOwning(const Converter& converter, const Economics& economics, double hoursPerYearOn);
double presentCostOfOwning(const Storage& store, const Economics& economics, double cyclesPerYear);
double presentCostOfOwning(const Renewable& source, const Economics& economics, double unused = 0);

inline std::string wearKeyOf(const Generator& unit) {
    return assetKeyOf("generators", unit.id);
}
inline std::string wearKeyOf(const Converter& converter) {
    return assetKeyOf("converters", converter.id);
}
inline std::string wearKeyOf(const Storage& store) {
    return assetKeyOf("storage", store.id);
}

/// By the wearKeyOf() each asset that wears by use.
using AgeingWeights = std::map<std::string, double>;

AgeingWeights ageingWeightsOf(const Case& site);
Case withAgeingWeights(Case site, const AgeingWeights& weights);
/// The weights at which a little more use is priced at what it would truly add to the net present cost, if the assets
/// are used as in these years: 0 for one that age wears out first, and nearly 1 for one that is replaced many times.
AgeingWeights marginalAgeingWeights(const Case& site, const std::vector<YearFigures>& years);

} // namespace mgs
