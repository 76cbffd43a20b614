#include "core/weather/wind.h"

#include <gtest/gtest.h>

namespace mgs {
namespace {

TEST(WindPhysics, SpeedGrowsWithHeightByThePowerLaw) {
    EXPECT_DOUBLE_EQ(shearFactor({.hubMetres = 40, .shearExponent = 0.5}, 10), 2);
    EXPECT_DOUBLE_EQ(shearFactor({.hubMetres = 128}, 1), 2);
}

TEST(WindPhysics, ATurbineFollowsItsCurveFromCutInToCutOut) {
    const PowerCurve curve{{4, 20}, {12, 200}, {25, 100}};
    EXPECT_EQ(turbineOutputShare(curve, 3.9), 0);
    EXPECT_DOUBLE_EQ(turbineOutputShare(curve, 4), 0.1);
    EXPECT_DOUBLE_EQ(turbineOutputShare(curve, 8), 0.55);
    EXPECT_DOUBLE_EQ(turbineOutputShare(curve, 12), 1);
    EXPECT_DOUBLE_EQ(turbineOutputShare(curve, 25), 0.5);
    EXPECT_EQ(turbineOutputShare(curve, 25.1), 0);
}

TEST(WindPhysics, ACurveNeedsRisingSpeedsAndSomeOutput) {
    EXPECT_TRUE(isValidPowerCurve(Turbine().curve));
    EXPECT_FALSE(isValidPowerCurve({{3, 1}}));
    EXPECT_FALSE(isValidPowerCurve({{3, 0}, {3, 1}}));
    EXPECT_FALSE(isValidPowerCurve({{3, -1}, {12, 1}}));
    EXPECT_FALSE(isValidPowerCurve({{3, 0}, {12, 0}}));
}

} // namespace
} // namespace mgs
