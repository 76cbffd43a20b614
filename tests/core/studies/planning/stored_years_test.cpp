#include "core/base/files.h"
#include "core/project/open_project.h"
#include "core/studies/planning/design.h"
#include "core/studies/planning/stored_years.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

/// As release 1.1 wrote it, with a line of every class and a different number for every total.
const char* const yearByPosition = R"([{"year": 3, "hours": [5], "cycles": [6], "gap": null,
    "lines": [["A", 0, 10], ["A", 1, 11], ["A", 2, 12], ["A", 3, 13], ["A", 4, 14], ["A", 5, 15], ["A", 6, 16],
              ["A", 7, 17], ["A", 8, 18]],
    "totals": [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]}])";

void expectThatYear(const std::vector<YearFigures>& years) {
    ASSERT_EQ(years.size(), 1U);
    const YearFigures& year = years.front();
    EXPECT_EQ(year.year, 3);
    EXPECT_EQ(year.runningHours, Values{5});
    EXPECT_EQ(year.cycles, Values{6});
    EXPECT_EQ(year.gap, infinity);
    std::map<CostClass, double> amounts;
    for (const YearFigures::Line& line : year.lines)
        amounts[line.kind] = line.amount;
    using enum CostClass;
    const std::map<CostClass, double> expected{{Capital, 10}, {Grant, 11},   {Replacement, 12},
                                               {Upkeep, 13},  {Fuel, 14},    {Operation, 15},
                                               {Grid, 16},    {Salvage, 17}, {Penalty, 18}};
    EXPECT_EQ(amounts, expected);
    EXPECT_EQ((Values{year.deliveredKwh, year.unservedKwh, year.unservedShare, year.renewableShare, year.emissionsKg,
                      year.fuel, year.survivedShare, year.survivedHours, year.lossOfLoadHours, year.lossOfLoadError}),
              (Values{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}));
}

TEST(StoredYears, ThoseOfRelease11KeepTheirMeaningAndAreWrittenByName) {
    const std::vector<YearFigures> years = yearsFromJson(Json::parse(yearByPosition));
    expectThatYear(years);
    const Json written = yearsToJson(years);
    EXPECT_EQ(written[0]["lines"][4], (Json{{"component", "A"}, {"class", "fuel"}, {"amount", 14}}));
    EXPECT_EQ(written[0]["totals"]["emissions_kg"], 5);
    expectThatYear(yearsFromJson(Json::parse(written.dump())));
}

TEST(StoredYears, ATotalMayBeAddedButAnUnknownClassIsNeverTakenForAnother) {
    Json written = yearsToJson(yearsFromJson(Json::parse(yearByPosition)));
    written[0]["totals"].erase("unserved_kwh");
    written[0]["totals"]["heat_kwh"] = 99;
    EXPECT_EQ(yearsFromJson(written)[0].unservedKwh, 0);
    EXPECT_EQ(yearsFromJson(written)[0].unservedShare, 3);
    written[0]["lines"][0]["class"] = "unheard_of";
    EXPECT_THROW(yearsFromJson(written), std::invalid_argument);
}

TEST(StoredYears, ASavedDesignHasTheClassesOfItsOwnAccounts) {
    const Scratch scratch;
    const Project project =
        loadProject(scratch.write("old.mgs", readFile(sourceFile("tests/fixtures/version-2-planning.mgs"))));
    const Study& study = project.studies.at(0);
    ASSERT_EQ(study.kind().key, "design");
    for (const auto& [run, kept] : study.runs) {
        const auto result = kept.load();
        ASSERT_TRUE(Json::parse(result->details)["years"][0]["totals"].is_array());
        const YearFigures stored = recordOf(result.get()).value_or(DesignRecord()).years.at(0);
        const YearFigures fresh = figuresOf(result->inputs, result->accounts);
        ASSERT_EQ(stored.lines.size(), fresh.lines.size());
        for (size_t at = 0; at < fresh.lines.size(); ++at) {
            EXPECT_EQ(stored.lines[at].kind, fresh.lines[at].kind);
            EXPECT_NEAR(stored.lines[at].amount, fresh.lines[at].amount, 1e-6);
        }
        for (const YearTotal& total : yearTotals)
            EXPECT_NEAR(stored.*total.figure, fresh.*total.figure, 1e-6) << total.key;
    }
}

} // namespace
} // namespace mgs
