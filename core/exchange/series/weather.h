#pragma once

#include "core/exchange/series/timeline.h"

namespace mgs {

struct PvArray {
    Site site{};                     ///< What is absent comes from the file.
    OptionalNumber tiltDegrees{};    ///< The latitude, up to 35°, if absent.
    OptionalNumber azimuthDegrees{}; ///< Clockwise from north; towards the equator if absent.
    double losses = 0.14;            ///< Soiling, wiring and mismatch. The inverter loses a further 4 %.
    double powerPerKelvin = -0.0037;
};

/// Output over rated DC power, from GHI (with DNI, DHI, temperature and wind where the file has them), or from
/// irradiance on the array's plane.
Timeline pvAvailability(const DataTable& table, const ReadOptions& options, const PvArray& array);

struct Turbine {
    OptionalNumber measuredAtMetres{}; ///< As the file says, or else 10.
    double hubMetres = 30;
    double shearExponent = 1.0 / 7;
    /// Speed in m/s and output in any unit, rising in speed. Outside its speeds the turbine stands still.
    Rows curve{{3, 0},    {4, 0.04},  {5, 0.1},   {6, 0.19}, {7, 0.32}, {8, 0.48},
               {9, 0.66}, {10, 0.83}, {11, 0.95}, {12, 1},   {25, 1}};
};

/// Output over the curve's greatest, from the chosen column or the one that holds wind speed.
Timeline windAvailability(const DataTable& table, const ReadOptions& options, const Turbine& turbine);

/// "3: 0; 12: 100; 25: 100". Throws InputError.
Rows parsePowerCurve(const std::string& text);

/// The name of the column that holds global irradiance or wind speed; empty if there is none.
std::string irradianceColumn(const DataTable& table);
std::string windSpeedColumn(const DataTable& table, double nearMetres = 10);

} // namespace mgs
