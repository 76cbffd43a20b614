#include "core/base/files.h"
#include "core/base/text.h"
#include "core/project/open_project.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

const std::string feeder = sourceFile("examples/lv-policy-1.json");

TEST(Cli, HelpVersionAndExitStatuses) {
    EXPECT_THAT(runMgs({"--help"}).out, mentions({"solve", "convert"}));
    EXPECT_EQ(runMgs({"--version"}).out, "mgs " MGS_VERSION "\n");
    EXPECT_EQ(runMgs({}).status, 2);
    EXPECT_EQ(runMgs({"solve", "missing.json"}).status, 2);
    EXPECT_EQ(runMgs({"solve", feeder, "--gap", "-1"}).status, 2);
    EXPECT_EQ(runMgs({"solve", feeder, "--method", "magic"}).status, 2);
    EXPECT_EQ(runMgs({"solve", sourceFile("tests/cases/island/battery-cannot-hide-surplus.json")}).status, 3);
    EXPECT_EQ(runMgs({"solve", feeder, "--time-limit", "0"}).status, 0);
    EXPECT_EQ(runMgs({"solve", feeder, "--time-limit", "0", "--set", "settings.min_renewable_share=0.9"}).status, 4);
}

TEST(Cli, PrintsThePromisedKeys) {
    const Json result = runMgs({"solve", feeder, "--json"}).json();
    for (const std::string& key :
         split("status objective bound gap verified seconds total_cost costs unserved_kwh emissions_kg renewable_share "
               "issues "
               "generators renewables storage grids loads flexible_loads lines buses bills saving totals",
               ' '))
        EXPECT_TRUE(result.contains(key)) << key;
    EXPECT_EQ(result["generators"]["MT"]["on"].size(), 24U);
    EXPECT_NEAR(result["saving"].get<double>(), 471.83 - 368.93, 0.3);
}

TEST(Cli, ConvertsBothWaysExactlyAndStoresResults) {
    const Scratch scratch;
    ASSERT_EQ(runMgs({"convert", feeder, scratch.path("a.mgs")}).status, 0);
    ASSERT_EQ(runMgs({"solve", scratch.path("a.mgs"), "--save", "--out", scratch.path("out")}).status, 0);
    ASSERT_EQ(runMgs({"convert", scratch.path("a.mgs"), scratch.path("b.json")}).status, 0);
    EXPECT_EQ(readFile(scratch.path("b.json")), readFile(feeder));
    EXPECT_TRUE(loadProject(scratch.path("a.mgs")).cases[0].result.load()->isVerified());
    EXPECT_THAT(readFile(scratch.path("out/schedule.csv")), mentions({"generators.MT.kw", "2003-10-08 23:00,24"}));
}

TEST(Cli, AnotherProgramSolvesTheExportedMps) {
    const Scratch scratch;
    ASSERT_EQ(runMgs({"solve", sourceFile("tests/cases/grid/mixed-04.json"), "--mps", scratch.path("m.mps")}).status,
              0);
    runProgram("cbc", {scratch.path("m.mps"), "-preprocess", "off", "-solve", "-solution", scratch.path("m.txt")});
    const std::string verdict = split(readFile(scratch.path("m.txt")), '\n').front();
    EXPECT_NEAR(parseNumber(split(verdict, ' ').back()).value_or(0), -33.17399, 0.05) << verdict;
}

TEST(Cli, SetsATariffAndOtherFields) {
    const Scratch scratch;
    ASSERT_EQ(
        runMgs({"tariff", feeder, "--buy", "0.01", "--buy", "weekends=9", "--out", scratch.path("t.json")}).status, 0);
    const Json result =
        runMgs({"solve", scratch.path("t.json"), "--set", "loads.Feeders.power_kw=100", "--json"}).json();
    EXPECT_NEAR(result["total_cost"].get<double>(), 24, 1e-6);
    EXPECT_THAT(runMgs({"solve", feeder, "--set", "generators.MT.max=1"}).err, mentions({"generators.MT.max_kw"}));
}

} // namespace
} // namespace mgs
