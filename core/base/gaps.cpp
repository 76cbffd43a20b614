#include "core/base/gaps.h"

#include "core/base/text.h"

namespace mgs {

double shownGapPercent(double gap, int decimals) {
    // A cost and its bound are sums of thousands of terms, so they differ by this much even when they are the same.
    constexpr double roundingShare = 1e-12;
    return gap > roundingShare ? std::max(100 * gap, std::pow(10, -decimals)) : 100 * gap;
}

std::string formatGap(double gap, int decimals) {
    return std::isfinite(gap) ? formatFixed(shownGapPercent(gap, decimals), decimals) + " %" : phrase("unknown");
}

} // namespace mgs
