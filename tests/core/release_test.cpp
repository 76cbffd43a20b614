#include "core/base/files.h"
#include "core/project/open_project.h"
#include "tests/support/support.h"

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

TEST(Version1, ACaseFileStillGivesItsCost) {
    EXPECT_NEAR(solved(loadProject(sourceFile("tests/fixtures/version-1.json")).cases[0].inputs).objective, 368.93,
                0.01);
}

TEST(Manual, TheFieldReferenceIsCurrent) {
    EXPECT_EQ(runMgs({"fields"}).out, readFile(sourceFile("docs/fields.md"))) << "Run: mgs fields > docs/fields.md";
}

} // namespace
} // namespace mgs
