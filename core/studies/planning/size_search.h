#pragma once

#include "core/studies/planning/design_record.h"

namespace mgs {

struct SizeSearch {
    std::vector<Dimension> dimensions;
    /// Called from several threads at once.
    std::function<PricedSizes(const Values& sizes)> price;
    int threads = 1;
    double peakKw = 0; ///< Of the load.
    std::function<bool()> shouldStop{};
    std::function<void(double fraction, double best)> onProgress{};
    std::vector<Values> hints{};
    bool isThorough = false; ///< Trials are cheap, so the search may start again from several sizes of each generator.
};

/// Every allowed design that was priced, those within the limits first and then by cost. A wide sample is followed by
/// Nelder–Mead, and that by the neighbouring whole units. The answer is the same on any number of threads.
std::vector<PricedSizes> searchSizes(const SizeSearch& search);

} // namespace mgs
