#include "core/weather/sun.h"

#include <gtest/gtest.h>

#include <numbers>

namespace mgs {
namespace {

/// 2025-06-21 12:00 UTC, when the sun stands over 23.44° north, within half a degree of the prime meridian.
constexpr double midsummerNoon = 1750507200;
constexpr Sun overheadSun{.east = 0, .north = 0, .up = 1, .aboveAtmosphereWPerM2 = 1400};

double elevationDegreesOf(const Sun& sun) {
    return std::asin(sun.up) * 180 / std::numbers::pi;
}

TEST(SunPosition, FollowsLatitudeAndTheTimeOfDay) {
    const Sun noon = sunAt(midsummerNoon, 50, 0);
    EXPECT_NEAR(elevationDegreesOf(noon), 90 - 50 + 23.44, 0.02);
    EXPECT_LT(noon.north, 0);
    EXPECT_NEAR(std::hypot(noon.east, noon.north, noon.up), 1, 1e-12);
    EXPECT_NEAR(elevationDegreesOf(sunAt(midsummerNoon + 12 * 3600, 50, 0)), 50 + 23.44 - 90, 0.02);
    EXPECT_GT(sunAt(midsummerNoon, -30, 0).north, 0);
    // It is still morning in the west.
    EXPECT_GT(sunAt(midsummerNoon, 50, -60).east, 0.5);
}

TEST(Transposition, AddsTheBeamTheSkyAndTheGround) {
    const Irradiance measured{.globalWPerM2 = 800, .directWPerM2 = 700, .diffuseWPerM2 = 100};
    EXPECT_NEAR(irradianceOnPlaneWPerM2(overheadSun, {0, 180}, measured), 800, 1e-9);
    // At a tilt of 60°, both cosines are a half, and so is the anisotropy index.
    const double beam = 700 * (0.5 - 0.05 * 0.5);
    const double sky = 100 * (0.5 * 0.5 + 0.5 * 0.75);
    const double ground = 0.2 * 800 * 0.25;
    EXPECT_NEAR(irradianceOnPlaneWPerM2(overheadSun, {60, 180}, measured), beam + sky + ground, 1e-9);
}

TEST(Transposition, EstimatesWhatWasNotMeasured) {
    const auto onPlane = [](const Irradiance& measured) {
        return irradianceOnPlaneWPerM2(overheadSun, {60, 180}, measured);
    };
    EXPECT_NEAR(onPlane({800, 700, {}}), onPlane({800, 700, 100}), 1e-9);
    EXPECT_NEAR(onPlane({800, {}, 100}), onPlane({800, 700, 100}), 1e-9);
    // By Erbs, 16.5 % of the light of a clear sky is diffuse, and 99.1 % at a clearness of 0.1.
    EXPECT_NEAR(onPlane({1200}), onPlane({1200, 1002, 198}), 1e-9);
    EXPECT_NEAR(onPlane({140}), onPlane({140, 1.26, 138.74}), 1e-9);
}

TEST(Transposition, APlaneThatFacesAwayGetsNoBeam) {
    const Sun lowInTheSouth{.east = 0, .north = -0.8, .up = 0.6, .aboveAtmosphereWPerM2 = 1400};
    const Irradiance beamAlone{.globalWPerM2 = 0, .directWPerM2 = 700, .diffuseWPerM2 = 0};
    EXPECT_NEAR(irradianceOnPlaneWPerM2(lowInTheSouth, {90, 180}, beamAlone), 700 * (0.8 - 0.05 * 0.2), 1e-9);
    EXPECT_EQ(irradianceOnPlaneWPerM2(lowInTheSouth, {90, 0}, beamAlone), 0);
}

} // namespace
} // namespace mgs
