#pragma once

#include "core/model/features.h"
#include "core/model/units.h"

namespace mgs {

/// Whether it matters when a unit is on. If not, all may be on throughout, and a schedule is a linear problem.
inline bool needsCommitment(const Case& site) {
    using enum Feature;
    constexpr std::array ofStatus{MinimumOutput, UnusableMinimum, TimeOwed,  MaximumUpTime, Pins,       RampUp,
                                  RampDown,      StartLimit,      StopLimit, NoLoadCost,    CurvedCost, StartCosts};
    const Features features = featuresOf(site);
    return std::any_of(ofStatus.begin(), ofStatus.end(), [&](Feature each) { return uses(features, each); }) ||
           std::any_of(
               site.generators.begin(), site.generators.end(),
               [](const Generator& unit) { return unit.ageingPerHour() > 0 || flowsWhileOn(unit.byProducts); }) ||
           std::any_of(site.converters.begin(), site.converters.end(), hasStatus);
}

} // namespace mgs
