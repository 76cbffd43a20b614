#include "core/weather/sun.h"

#include <numbers>

namespace mgs {
namespace {

constexpr double radiansPerDegree = std::numbers::pi / 180;
constexpr double solarConstantWPerM2 = 1366;
constexpr double groundAlbedo = 0.2;
/// ASHRAE's b₀, for plain glass.
constexpr double glassReflectionFactor = 0.05;
/// Dividing by the sun's height magnifies errors without limit at the horizon, so it counts as at least 3.7° up.
constexpr double leastSunHeight = 0.065;

/// Since noon on 1 January 2000, which is the Almanac's epoch.
double daysSinceJ2000(double utcSeconds) {
    constexpr double secondsInDay = 86400;
    constexpr double epochInDaysSince1970 = 10957.5;
    return utcSeconds / secondsInDay - epochInDaysSince1970;
}

double boundedHeightOf(const Sun& sun) {
    return std::max(sun.up, leastSunHeight);
}

/// The diffuse part of global irradiance, after Erbs, Klein and Duffie (1982). The clearness index is global irradiance
/// over what it would be with no atmosphere.
double diffuseFraction(double clearness) {
    if (clearness <= 0.22)
        return 1 - 0.09 * clearness;
    if (clearness > 0.8)
        return 0.165;
    return 0.9511 + clearness * (-0.1604 + clearness * (4.388 + clearness * (-16.638 + clearness * 12.336)));
}

/// As measured; or else from GHI = DNI × cos(zenith) + DHI; or else from GHI alone.
double diffuseWPerM2Of(const Sun& sun, const Irradiance& measured) {
    if (measured.diffuseWPerM2)
        return *measured.diffuseWPerM2;
    if (measured.directWPerM2)
        return std::max(0.0, measured.globalWPerM2 - *measured.directWPerM2 * std::max(sun.up, 0.0));
    const double clearness = measured.globalWPerM2 / (sun.aboveAtmosphereWPerM2 * boundedHeightOf(sun));
    return measured.globalWPerM2 * diffuseFraction(clearness);
}

/// The cosine of the angle between the sun and the plane's normal; 0 where the sun is behind the plane or has set.
double cosineOfIncidence(const Sun& sun, const Orientation& plane) {
    if (sun.up <= 0)
        return 0;
    const double tilt = plane.tiltDegrees * radiansPerDegree;
    const double azimuth = plane.azimuthDegrees * radiansPerDegree;
    const double towardsAzimuth = sun.east * std::sin(azimuth) + sun.north * std::cos(azimuth);
    return std::max(0.0, std::sin(tilt) * towardsAzimuth + std::cos(tilt) * sun.up);
}

} // namespace

/// The numbers are the Almanac's, in degrees and degrees a day. The named angles are in radians.
Sun sunAt(double utcSeconds, double latitudeDegrees, double longitudeDegrees) {
    const double days = daysSinceJ2000(utcSeconds);
    const double meanAnomaly = (357.528 + 0.9856003 * days) * radiansPerDegree;
    const double meanLongitudeDegrees = 280.460 + 0.9856474 * days;
    const double eclipticLongitude =
        (meanLongitudeDegrees + 1.915 * std::sin(meanAnomaly) + 0.020 * std::sin(2 * meanAnomaly)) * radiansPerDegree;

    const double obliquity = 23.439 * radiansPerDegree;
    const double declination = std::asin(std::sin(obliquity) * std::sin(eclipticLongitude));
    const double rightAscension =
        std::atan2(std::cos(obliquity) * std::sin(eclipticLongitude), std::cos(eclipticLongitude));

    const double siderealTime = (280.46062 + 360.98564737 * days + longitudeDegrees) * radiansPerDegree;
    const double hourAngle = siderealTime - rightAscension;
    const double latitude = latitudeDegrees * radiansPerDegree;
    return {.east = -std::cos(declination) * std::sin(hourAngle),
            .north = std::sin(declination) * std::cos(latitude) -
                     std::cos(declination) * std::cos(hourAngle) * std::sin(latitude),
            .up = std::sin(declination) * std::sin(latitude) +
                  std::cos(declination) * std::cos(hourAngle) * std::cos(latitude),
            // The Earth is nearest to the sun in January, where the anomaly is zero.
            .aboveAtmosphereWPerM2 = solarConstantWPerM2 * (1 + 0.033 * std::cos(meanAnomaly))};
}

/// Transposition by Hay and Davies's sky, with ASHRAE's reflection loss on the beam. With θ the angle of incidence,
/// z the zenith angle, β the tilt, and A = DNI over the irradiance above the atmosphere:
///
///     beam   = DNI × (cos θ − b₀ × (1 − cos θ))
///     sky    = DHI × (A × cos θ / cos z + (1 − A) × (1 + cos β) / 2)
///     ground = albedo × GHI × (1 − cos β) / 2
double irradianceOnPlaneWPerM2(const Sun& sun, const Orientation& plane, const Irradiance& measured) {
    const double cosZenith = boundedHeightOf(sun);
    const double diffuse = diffuseWPerM2Of(sun, measured);
    const double direct = measured.directWPerM2.value_or(std::max(0.0, measured.globalWPerM2 - diffuse) / cosZenith);

    const double cosIncidence = cosineOfIncidence(sun, plane);
    const double cosTilt = std::cos(plane.tiltDegrees * radiansPerDegree);
    const double anisotropy = std::clamp(direct / sun.aboveAtmosphereWPerM2, 0.0, 1.0);
    const double beam = direct * std::max(0.0, cosIncidence - glassReflectionFactor * (1 - cosIncidence));
    const double sky = diffuse * (anisotropy * cosIncidence / cosZenith + (1 - anisotropy) * (1 + cosTilt) / 2);
    const double ground = groundAlbedo * measured.globalWPerM2 * (1 - cosTilt) / 2;
    return beam + sky + ground;
}

} // namespace mgs
