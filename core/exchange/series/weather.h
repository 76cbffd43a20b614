// Finds the weather in a table, and has core/weather turn it into output.
#pragma once

#include "core/exchange/series/timeline.h"
#include "core/weather/pv.h"
#include "core/weather/wind.h"

namespace mgs {

/// Output over rated DC power, from GHI (with DNI, DHI, temperature and wind where the file has them), or from
/// irradiance on the array's plane.
Timeline pvAvailability(const DataTable& table, const ReadOptions& options, const PvArray& array);

/// The array as that field needs it. PV on a DC bus does not lose what an inverter does, since its converter will.
PvArray arrayFor(PvArray array, const Case& site, const std::optional<FieldAddress>& target);

/// Output over the curve's greatest, from the chosen column or the one that holds wind speed.
Timeline windAvailability(const DataTable& table, const ReadOptions& options, const Turbine& turbine);

/// "3: 0; 12: 100; 25: 100". Throws InputError.
PowerCurve parsePowerCurve(const std::string& text);

/// The name of the column that holds global irradiance or wind speed; empty if there is none.
std::string irradianceColumn(const DataTable& table);
std::string windSpeedColumn(const DataTable& table, double nearMetres = 10);

} // namespace mgs
