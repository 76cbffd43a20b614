// How the distance of a cost from its bound is shown.
#pragma once

#include <string>

namespace mgs {

/// The gap, which is a fraction, in per cent and rounded up at these decimals if it would otherwise show as 0.
double shownGapPercent(double gap, int decimals = 2);
/// "0.25 %". A gap that is too small for the decimals is "0.01 %", so "0.00 %" means that there is none.
std::string formatGap(double gap, int decimals = 2);

} // namespace mgs
