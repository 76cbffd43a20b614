#pragma once

// Made-up series for a case that has no data yet. They are plausible in shape, and are not measurements.

#include "core/model/fields.h"

namespace mgs {

enum class LoadShape { Residential, Commercial, Industrial };
/// In the order of the enumeration.
const std::vector<Named>& loadShapeNames();

/// kW, with weekends and a little day-to-day variety, scaled so that the mean day uses exactly `dailyKwh`.
Values syntheticLoad(LoadShape shape, double dailyKwh, const Time& time);

/// The same, with each calendar month using what its bill says, in proportion if the horizon holds only a part of it.
/// Throws InputError unless there are twelve, from January.
Values syntheticLoad(LoadShape shape, const Values& monthlyKwh, const Time& time);

/// A profile's name that says it is made up.
std::string syntheticLoadName(LoadShape shape);
std::string syntheticSunName();

/// Sun for PV (at about 35° north, with passing cloud), gusty weather for wind, and a steady level otherwise.
Values syntheticAvailability(Technology technology, const Time& time);

/// °C: seasons through the two months' means, a daily swing that is lowest at 03:00, and spells of a few days.
Values syntheticTemperature(double januaryC, double julyC, double dailyRangeC, const Time& time);

} // namespace mgs
