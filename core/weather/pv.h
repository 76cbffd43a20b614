// What a PV array makes of the light that reaches it.
#pragma once

#include "core/weather/sun.h"

namespace mgs {

inline constexpr double pvInverterEfficiency = 0.96;

struct PvArray {
    Site site{};                     ///< What is absent comes from the weather's file.
    OptionalNumber tiltDegrees{};    ///< The latitude, up to 35°, if absent.
    OptionalNumber azimuthDegrees{}; ///< Clockwise from north; towards the equator if absent.
    double losses = 0.14;            ///< Soiling, wiring and mismatch. The inverter loses a further 4 %.
    double powerPerKelvin = -0.0037;
};

/// The array's own, or the usual one at this latitude.
Orientation orientationOf(const PvArray& array, double latitudeDegrees);

double cellTemperatureCelsius(double onPlaneWPerM2, double airCelsius, double windMetresPerSecond);

/// AC output over rated DC power, from 0 to 1.
double pvOutputShare(const PvArray& array, double onPlaneWPerM2, double cellCelsius);

} // namespace mgs
