#pragma once

#include "core/formulation/unit_rules.h"

namespace mgs {

/// The status that gains most from `gainWhenOn`, less `switchingWeight` × start and stop costs, among those that obey
/// the unit's times on and off, availability and pins. All off if none does.
Values bestStatus(const Generator& unit, const Time& time, const Values& gainWhenOn, double switchingWeight);

/// The valid status that differs from `wanted` in the fewest steps, preferring extra running to missing any.
Values nearestStatus(const Generator& unit, const Time& time, const Values& wanted);

/// How many of a status's steps and runs break those rules.
int durationFaults(const UnitRules& rules, const Values& status);

/// A valid status that is on where a fractional one is above `threshold`, as nearly as the unit allows.
Values wholeStatus(const Generator& unit, const Time& time, Values fractions, double threshold);

} // namespace mgs
