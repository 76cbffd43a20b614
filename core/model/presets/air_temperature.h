// The air temperature of a preset, and the profiles that are worked out from it.
#pragma once

#include "core/model/presets/data_sheet.h"

namespace mgs::datasheet {

/// The group of "temperature", which names a profile or asks for a synthetic one, and what each of those needs.
void addTemperatureInputs(Sheet& sheet, const std::function<bool(const PresetValues&)>& applies = {});

/// It covers a year wherever that is known, even if the case is shorter. A year's bills can then be shared out, and
/// what is worked out from it stays right when the horizon grows.
struct AirTemperature {
    Time time;
    Values celsius;
    bool isSynthetic = false;

    /// Such as "a synthetic air temperature of -31 to 22 °C".
    std::string describe() const;
};

/// A synthetic one is also stored in the case, so that later presets have the same weather.
AirTemperature airTemperatureOf(Case& site, const PresetValues& values);

/// Stores values for the temperature's steps as a profile, whose name says if the temperature is synthetic.
Series addWeatherProfile(Case& site, const std::string& name, const AirTemperature& air, const Values& values);

} // namespace mgs::datasheet
