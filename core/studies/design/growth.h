#pragma once

#include "core/studies/design/trials.h"

namespace mgs {

struct GrowthJob {
    std::vector<int> free; ///< The dimensions that may grow.
    bool triesEach = true; ///< Otherwise they only grow together, which takes fewer trials.
    /// Whether it is worth growing this design further.
    std::function<bool(const DesignTrial&)> goesOn;
};

/// Grows a design that misses the limits until it just meets them. Returns that, or else the nearest to them.
DesignTrial growToMeetLimits(const SizeSpace& space, Trials& trials, const Values& sizes, const GrowthJob& job);

} // namespace mgs
