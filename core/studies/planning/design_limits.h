#pragma once

#include "core/studies/planning/years.h"

namespace mgs {

/// In words, each of the case's design limits that any of these years breaks.
std::vector<std::string> brokenLimits(const Case& site, const std::vector<YearFigures>& years);
/// How far the years are outside those limits: 0 within them, and about 1 for each that is missed wholly.
double excessOverLimits(const Case& site, const std::vector<YearFigures>& years);
/// Of the limits on survival and loss of load alone, for one year's result. See measureReliability() for `fuels`.
double excessOverReliabilityLimits(const Result& result, const std::vector<Fuel>& fuels);

/// Whether it limits a year's unserved energy, renewable share, fuel or emissions.
inline bool hasYearlyLimits(const Case& site) {
    const DesignLimits& limits = site.limits;
    return limits.minRenewableShare || limits.maxUnservedShare || limits.maxFuelPerYear || limits.maxEmissionsKgPerYear;
}

} // namespace mgs
