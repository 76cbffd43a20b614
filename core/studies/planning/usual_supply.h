// What a site would need to meet all its demands without the project.
#pragma once

#include "core/model/case.h"

namespace mgs {

/// A generator, for the electricity of the buses that hold reserve. A base case sizes these together.
bool isGeneratingSet(const Case& site, const Generator& unit);

struct UsualSupply {
    /// By assetKeyOf(): the rating that each new boiler or converter must have. Those that are not needed are absent.
    std::map<std::string, double> neededKw{};
    /// The peak that is left for the generating sets, in the project's hardest year.
    double peakOfSetsKw = 0;
};
UsualSupply usualSupplyOf(const Case& site);

} // namespace mgs
