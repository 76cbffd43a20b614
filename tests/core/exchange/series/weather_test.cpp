#include "core/exchange/series/weather.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

/// New Year's Day at 45° north, with four hours of sun around noon.
std::string epwOfAWinterDay() {
    std::string text = "LOCATION,Test,-,-,-,0,45.0,0.0,0.0,10\n";
    for (int line = 0; line < 6; ++line)
        text += "COMMENTS,x\n";
    text += "DATA PERIODS,1,1,Data,Sunday,1/1,12/31\n";
    for (int hour = 0; hour < 24; ++hour) {
        const int sun = hour >= 10 && hour < 14 ? 1 : 0;
        text += fmt::format("1999,1,1,{},60,?9,5.0,0,50,99000,0,0,300,{},{},{},0,0,0,0,180,2.0,0,0,"
                            "9,9,9,999999999,9,0.1,0,88,0.2,0,0\n",
                            hour + 1, 300 * sun, 700 * sun, 60 * sun);
    }
    return text;
}

TEST(Weather, WindFollowsShearAndThePowerCurve) {
    const Turbine turbine{10, 40, 0.5, parsePowerCurve("4: 0; 12: 100; 25: 100")};
    EXPECT_THAT(windAvailability(readTable("Wind speed (m/s)\n1\n4\n7\n13\n", "wind.csv", {}), {}, turbine).values,
                near({0, 0.5, 1, 0}));
}

TEST(Weather, AnEpwFileGivesMoreToAnArrayThatFacesTheWinterSun) {
    const DataTable table = readTable(epwOfAWinterDay(), "site.epw", {});
    EXPECT_EQ(sumOf(readTimeline(table, {.column = "DNI"}).values), 2800);
    const auto yield = [&](double tilt, double azimuth) {
        return sumOf(pvAvailability(table, {}, {.tiltDegrees = tilt, .azimuthDegrees = azimuth}).values);
    };
    EXPECT_NEAR(yield(0, 180), 4 * 0.3 * 0.86 * 0.96, 0.15);
    EXPECT_GT(yield(60, 180), 2 * yield(0, 180));
    EXPECT_LT(yield(60, 0), 0.3 * yield(0, 180));
}

} // namespace
} // namespace mgs
