#include "core/weather/pv.h"

#include <gtest/gtest.h>

namespace mgs {
namespace {

TEST(PvPhysics, AnArrayFacesTheEquatorUnlessItIsToldOtherwise) {
    EXPECT_EQ(orientationOf({}, 52).tiltDegrees, 35);
    EXPECT_EQ(orientationOf({}, 52).azimuthDegrees, 180);
    EXPECT_EQ(orientationOf({}, -20).tiltDegrees, 20);
    EXPECT_EQ(orientationOf({}, -20).azimuthDegrees, 0);
    EXPECT_EQ(orientationOf({.tiltDegrees = 10}, 52).tiltDegrees, 10);
    EXPECT_EQ(orientationOf({.azimuthDegrees = 90}, 52).azimuthDegrees, 90);
}

TEST(PvPhysics, SunWarmsTheCellsAndWindCoolsThem) {
    EXPECT_DOUBLE_EQ(cellTemperatureCelsius(0, 20, 0), 20);
    EXPECT_DOUBLE_EQ(cellTemperatureCelsius(1000, 20, 0), 60);
    EXPECT_NEAR(cellTemperatureCelsius(1000, 20, 5), 36.89, 0.01);
}

TEST(PvPhysics, OutputFallsWithHeatAndStaysWithinTheRating) {
    EXPECT_NEAR(pvOutputShare({}, 1000, 25), 0.86 * 0.96, 1e-12);
    EXPECT_NEAR(pvOutputShare({.losses = 0}, 500, 45), 0.5 * (1 - 20 * 0.0037) * 0.96, 1e-12);
    EXPECT_EQ(pvOutputShare({}, 1500, 0), 1);
    EXPECT_EQ(pvOutputShare({}, -5, 10), 0);
}

} // namespace
} // namespace mgs
