#include "core/base/files.h"
#include "core/base/text.h"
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

TEST_F(Reports, CarryALogoAndAClientAndKeepControlCharactersOutOfDrawings) {
    Case site = sunnyDays(40);
    site.generators[0].id = "G\x01";
    site.client = "Quay & Co";
    saveProject({.cases = {{site}}}, project);
    const std::string logo = scratch.write(
        "logo.svg",
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="30" height="10"><rect width="9" height="9"/></svg>)");
    const std::string page = readFile(write("site.html", {"--logo", logo}));
    EXPECT_THAT(page, mentions({"Prepared for Quay &amp; Co", "class=\"logo\"", "Energy flows"}));
    for (const std::string& part : split(page, '"')) {
        const QByteArray bytes = QByteArray::fromStdString(part);
        EXPECT_FALSE(
            (part.starts_with("data:image/svg") ? QByteArray::fromBase64(bytes.mid(bytes.indexOf(',') + 1)) : bytes)
                .contains('\x01'));
    }
    EXPECT_THAT(runMgs({"report", project, "--out", scratch.path("x.pdf"), "--logo", project}).err,
                mentions({"site.mgs", "PNG"}));
}

} // namespace
} // namespace mgs
