#pragma once

#include "core/model/features.h"

namespace mgs {

/// Whether it matters when a generator is on. If not, all may be on throughout, and a schedule is a linear problem.
inline bool needsCommitment(const Case& site) {
    using enum Feature;
    constexpr std::array ofStatus{MinimumOutput, UnusableMinimum, TimeOwed,  MaximumUpTime, Pins,       RampUp,
                                  RampDown,      StartLimit,      StopLimit, NoLoadCost,    CurvedCost, StartCosts};
    const Features features = featuresOf(site);
    return std::any_of(ofStatus.begin(), ofStatus.end(), [&](Feature each) { return uses(features, each); }) ||
           std::any_of(site.generators.begin(), site.generators.end(),
                       [](const Generator& unit) { return unit.ageingPerHour() > 0; });
}

} // namespace mgs
