#include "core/weather/pv.h"

namespace mgs {
namespace {

constexpr double mostUsualTiltDegrees = 35;
/// The standard test conditions, at which a module gives its rated power.
constexpr double ratedIrradianceWPerM2 = 1000;
constexpr double ratedCellCelsius = 25;
/// Faiman's U₀ in W/m²K, and U₁ in the same for each m/s of wind.
constexpr double stillAirHeatLoss = 25;
constexpr double windHeatLoss = 6.84;

} // namespace

Orientation orientationOf(const PvArray& array, double latitudeDegrees) {
    const double towardsEquatorDegrees = latitudeDegrees >= 0 ? 180 : 0;
    return {array.tiltDegrees.value_or(std::min(mostUsualTiltDegrees, std::abs(latitudeDegrees))),
            array.azimuthDegrees.value_or(towardsEquatorDegrees)};
}

/// Faiman's model: cell = air + irradiance / (U₀ + U₁ × wind)
double cellTemperatureCelsius(double onPlaneWPerM2, double airCelsius, double windMetresPerSecond) {
    return airCelsius + onPlaneWPerM2 / (stillAirHeatLoss + windHeatLoss * std::max(0.0, windMetresPerSecond));
}

/// The PVWatts equation: DC power / rated power = irradiance / 1000 W/m² × (1 + γ × (cell − 25 °C))
double pvOutputShare(const PvArray& array, double onPlaneWPerM2, double cellCelsius) {
    const double temperatureFactor = 1 + array.powerPerKelvin * (cellCelsius - ratedCellCelsius);
    const double dcShare = onPlaneWPerM2 / ratedIrradianceWPerM2 * temperatureFactor;
    return std::clamp(dcShare * (1 - array.losses) * pvInverterEfficiency, 0.0, 1.0);
}

} // namespace mgs
