// A rule aims for no final charge, so its horizon is run again and again until it repeats itself.
#pragma once

#include "core/studies/planning/years.h"

namespace mgs {

/// The figures are the mean over the repeats that bring the stores round to where they were, and the result is the
/// first of those. Any energy that the stores still lack by then is paid for. `site` has its sets apart.
Operated operateUntilRepeating(Case site, int year, const SolveOptions& options, const YearMethod& method);

} // namespace mgs
