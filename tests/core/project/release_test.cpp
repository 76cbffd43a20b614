#include "core/base/files.h"
#include "core/exchange/case_json.h"
#include "core/project/open_project.h"
#include "core/studies/study_json.h"
#include "tests/support/support.h"

#include <SQLiteCpp/SQLiteCpp.h>

namespace mgs {
namespace {

// The fixtures are frozen: a new format version adds files, and never changes these.
TEST(Version1, AProjectOpensWhole) {
    const Scratch scratch;
    const Project project = loadProject(scratch.write("old.mgs", readFile(sourceFile("tests/fixtures/version-1.mgs"))));
    EXPECT_EQ(project.cases.at(0).inputs, loadProject(sourceFile("tests/fixtures/version-1.json")).cases[0].inputs);
    const auto result = project.cases[0].result.load();
    ASSERT_NE(result, nullptr);
    EXPECT_TRUE(result->isVerified());
    EXPECT_NEAR(result->objective, 368.93, 0.4);
    ASSERT_EQ(project.studies.size(), 1U);
    EXPECT_EQ(project.studies[0].runs.size(), 2U);
    for (const int run : {0, 1})
        EXPECT_NE(project.studies[0].good(run), nullptr);
}

/// The figures beside the fixture are what 1.0.0 printed for each of its studies. The last has runs that were cut
/// short.
TEST(Version1, EveryKindOfStudyOpensWithItsFiguresAndUpgrades) {
    const Scratch scratch;
    const std::string path = scratch.write("old.mgs", readFile(sourceFile("tests/fixtures/version-1-studies.mgs")));
    const Json printed = Json::parse(readFile(sourceFile("tests/fixtures/version-1-studies.json")));
    for (const bool upgraded : {false, true}) {
        const std::vector<Study> studies = loadProject(path).studies;
        ASSERT_EQ(studies.size(), printed.size() + 1);
        for (size_t at = 0; at < printed.size(); ++at) {
            EXPECT_EQ(printed[at]["id"], makeStudy(studies[at].definition, studies[at].cases).id);
            const Json now = studyToJson(studies[at]);
            // A closed-loop study has a third run, which resuming adds.
            const size_t added = studies[at].kind().key == "closed-loop" ? 1 : 0;
            ASSERT_EQ(now["runs"].size(), printed[at]["objectives"].size() + added);
            for (int run = 0; run < countOf(printed[at]["objectives"]); ++run) {
                EXPECT_NEAR(now["runs"][run]["objective"].get<double>(), printed[at]["objectives"][run].get<double>(),
                            1e-9);
                EXPECT_NE(studies[at].load(run), nullptr);
            }
        }
        EXPECT_EQ(studyToJson(studies.back())["complete"], upgraded);
        EXPECT_EQ(studies.back().good(0) != nullptr, upgraded);
        ASSERT_EQ(runMgs({"study", "resume", path}).status, 0);
    }
}

TEST(Version1, OneBadArrayOrADislikedValueLeavesTheRestOpen) {
    const Scratch scratch;
    const std::string path = scratch.write("old.mgs", readFile(sourceFile("tests/fixtures/version-1.mgs")));
    SQLite::Database(path, SQLite::OPEN_READWRITE)
        .exec("UPDATE field_values SET value = '-1' WHERE field = 'lifetime_years'; UPDATE result_arrays SET digest = "
              "'gone' WHERE result_id = (SELECT result_id FROM study_runs WHERE run = 1)");
    const Project project = loadProject(path);
    EXPECT_TRUE(project.cases[0].result.load()->isWhole());
    EXPECT_NE(project.studies.at(0).good(0), nullptr);
    EXPECT_EQ(project.studies[0].ended(1)->outcome, Outcome::Unreadable);
}

TEST(Version1, PrintingAFinishedStudyLeavesTheFileAsItIs) {
    const Scratch scratch;
    const std::string bytes = readFile(sourceFile("tests/fixtures/version-1.mgs"));
    EXPECT_EQ(runMgs({"study", "resume", scratch.write("old.mgs", bytes)}).status, 0);
    EXPECT_TRUE(readFile(scratch.path("old.mgs")) == bytes);
}

TEST(Version2, AProjectOpensWhole) {
    const Scratch scratch;
    const Project project = loadProject(scratch.write("old.mgs", readFile(sourceFile("tests/fixtures/version-2.mgs"))));
    EXPECT_EQ(project.cases.at(0).inputs, loadProject(sourceFile("tests/fixtures/version-2.json")).cases[0].inputs);
    EXPECT_EQ(project.cases[0].inputs.profileSources.size(), 1U);
    EXPECT_TRUE(project.cases[0].damage.empty());
    EXPECT_TRUE(project.cases[0].result.load()->isWhole());
    for (const int run : {0, 1})
        EXPECT_NEAR(project.studies.at(0).good(run)->objective, project.studies[0].load(run)->objective, 1e-9);
}

TEST(Version2, KeepsEveryStudysAnswerWhenItIsWrittenInTodaysFormat) {
    const Scratch scratch;
    const Project old =
        loadProject(scratch.write("old.mgs", readFile(sourceFile("tests/fixtures/version-2-planning.mgs"))));
    saveProject(old, scratch.path("new.mgs"));
    const Project renewed = loadProject(scratch.path("new.mgs"));
    ASSERT_EQ(renewed.studies.size(), old.studies.size());
    for (size_t at = 0; at < old.studies.size(); ++at)
        EXPECT_EQ(studyToJson(renewed.studies[at]), studyToJson(old.studies[at]));
}

/// The fixture has a tariff, a fuel, sizes to choose and failure rates. Beside it is what was printed for each study.
TEST(Version2, PlanningStudiesOpenWithTheirFigures) {
    const Scratch scratch;
    const std::string fixture = sourceFile("tests/fixtures/version-2-planning");
    const Project project = loadProject(scratch.write("old.mgs", readFile(fixture + ".mgs")));
    EXPECT_EQ(project.cases.at(0).inputs, loadProject(fixture + ".json").cases[0].inputs);
    EXPECT_TRUE(project.cases[0].result.load()->isWhole());
    const Json printed = Json::parse(readFile(fixture + "-studies.json"));
    ASSERT_EQ(project.studies.size(), printed.size());
    for (size_t at = 0; at < printed.size(); ++at) {
        const Study& study = project.studies[at];
        SCOPED_TRACE(study.kind().key);
        EXPECT_EQ(printed[at]["id"], makeStudy(study.definition, study.cases).id);
        const Json now = studyToJson(study);
        EXPECT_EQ(now["complete"], true);
        for (const auto& [key, figure] : printed[at]["figures"].items())
            EXPECT_NEAR(now.at(key).get<double>(), figure.get<double>(), 1e-6) << key;
        for (int run = 0; run < countOf(printed[at]["objectives"]); ++run) {
            // An adequacy study's runs are samples, and have no schedule.
            const Json& objective = printed[at]["objectives"][run];
            if (objective.is_null())
                continue;
            const auto result = study.load(run);
            ASSERT_NE(result, nullptr);
            EXPECT_TRUE(result->isVerified());
            EXPECT_NEAR(result->objective, objective.get<double>(), 1e-6);
        }
    }
}

TEST(Version1, ACaseFileStillGivesItsCost) {
    EXPECT_NEAR(solved(loadProject(sourceFile("tests/fixtures/version-1.json")).cases[0].inputs).objective, 368.93,
                0.01);
}

TEST(Version1, ScriptsFindTheKeysAndColumnsThatItGave) {
    const Scratch scratch;
    Case site = example("pv-battery-site");
    const std::string first = scratch.write("a.json", caseToJson(site));
    site.storage.at(0).minSoc = 0.25;
    const Json compared = Json::parse(
        runMgs({"study", "compare", first, "--with", scratch.write("b.json", caseToJson(site)), "--json"}).out);
    EXPECT_EQ(compared["differences"].at("Storage " + site.storage[0].id + ": Lowest charge").at(1), "0.25");
    for (const auto& [kind, columns] : {std::pair{"generators", "availability,cost_per_kwh,"},
                                        {"loads", "critical,power_factor,"},
                                        {"grids", "max_export_kw,buy_price_per_kwh,"}}) {
        ASSERT_EQ(runMgs({"assets", first, "--kind", kind, "--export", scratch.path("t.csv")}).status, 0);
        EXPECT_THAT(readFile(scratch.path("t.csv")), mentions({columns}));
    }
}

TEST(Manual, TheFieldReferenceIsCurrent) {
    EXPECT_EQ(runMgs({"fields"}).out, readFile(sourceFile("docs/fields.md"))) << "Run: mgs fields > docs/fields.md";
    EXPECT_EQ(runMgs({"fields", "--methods"}).out, readFile(sourceFile("docs/methods.md")))
        << "Run: mgs fields --methods > docs/methods.md";
}

} // namespace
} // namespace mgs
