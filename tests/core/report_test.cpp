#include "core/base/files.h"
#include "core/exchange/xlsx.h"
#include "core/model/editing.h"
#include "core/project/open_project.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

class Reports : public testing::Test {
protected:
    void SetUp() override {
        Case site =
            caseOf(4, "'loads':[{'id':'=1+1','power_kw':1234.5}],'generators':["
                      "{'id':'<b>','max_kw':900,'cost_per_kwh':0.5},{'id':'x','max_kw':900,'cost_per_kwh':0.5}]");
        site.generators[1].id = "'; --";
        saveProject({.cases = {{site}}}, project);
    }
    std::string write(const std::string& name, std::vector<std::string> words = {}) const {
        words.insert(words.begin(), {"report", project, "--out", scratch.path(name)});
        const Exit exit = runMgs(words, {{"LC_ALL", "de_DE.UTF-8"}, {"DISPLAY", ""}});
        EXPECT_EQ(exit.status, 0) << exit.err;
        return scratch.path(name);
    }

    Scratch scratch;
    std::string project = scratch.path("site.mgs");
};

TEST_F(Reports, ThePdfHasTextAndVectorChartsOnly) {
    const std::string pdf = write("site.pdf", {"--title", "Quay <i>", "--author", "Planning & Co"});
    EXPECT_THAT(runProgram("pdftotext", {pdf, "-"}).out,
                mentions({"Quay <i>", "Planning & Co", "Summary", "Assumptions", "=1+1", "<b>", "'; --", "469.00"}));
    EXPECT_THAT(readFile(pdf), testing::Not(mentions({"/Subtype /Image"})));
}

TEST_F(Reports, ThePageEscapesNamesAndKeepsToTheChosenSections) {
    const std::string page = readFile(write("site.html"));
    EXPECT_THAT(page, mentions({"&lt;b&gt;", "data:image/svg+xml", "Assumptions"}));
    EXPECT_THAT(page, testing::Not(mentions({"<b><"})));
    EXPECT_THAT(readFile(write("site.html", {"--sections", "summary,costs"})), testing::Not(mentions({"Assumptions"})));
}

TEST_F(Reports, TheWorkbookHoldsNumbersAndDates) {
    const TextRows rows = readXlsx(readFile(write("site.xlsx")), "Step by step").rows;
    EXPECT_THAT(rows.back()[0], mentions({"2025-01-06", "03:00"}));
    EXPECT_THAT(rows.back(), testing::Contains(mentions({"1234.5"})));
}

TEST_F(Reports, AFailureLeavesTheOldFile) {
    const std::string old = scratch.write("old.pdf", "kept");
    EXPECT_EQ(runMgs({"report", project, "--out", old, "--sections", "gossip"}).status, 2);
    EXPECT_EQ(readFile(old), "kept");
}

} // namespace
} // namespace mgs
