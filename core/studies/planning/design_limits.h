#pragma once

#include "core/studies/planning/years.h"

namespace mgs {

/// In words, each of the case's design limits that any of these years breaks.
std::vector<std::string> brokenLimits(const Case& site, const std::vector<YearFigures>& years);
/// How far the years are outside those limits: 0 within them, and about 1 for each that is missed wholly.
double excessOverLimits(const Case& site, const std::vector<YearFigures>& years);

} // namespace mgs
