#include "core/model/catalogue.h"
#include "core/studies/planning/sizes.h"
#include "tests/ui/studio.h"
#include "ui/charts/chart_view.h"

#include <QTableView>

namespace mgs::ui {

namespace {

TEST_F(Studio, TickedAssetsAreDesignedAndOneClickMakesACase) {
    start(makeNewCase({.days = 2}));
    goTo("Design");
    EXPECT_FALSE(named("findDesign")->isEnabled());
    clickItem("sizeTable", 2);
    clickItem("sizeTable", 3);
    EXPECT_EQ(dimensionsOf(current()).size(), 3U);
    fill("discount_rate", "8");
    EXPECT_EQ(current().economics.discountRate, 0.08);
    click("fuel-price");
    click("findDesign");
    waitUntil(
        [&] { return document().runningStudy().empty() && visibleText().find("Designed again") != std::string::npos; });
    EXPECT_THAT(visibleText(),
                mentions({"Build PV", "No design costs", "Diesel alone", "Payback", "Cash flow by year"}));
    const Trace swing = chart("What moves the net present cost")->spec().traces.at(0);
    EXPECT_LT(swing.x[0], swing.x[2]);
    clickItem("The best of each mix", 0, find<QTableView>("The best of each mix")->model()->columnCount() - 1);
    ASSERT_EQ(document().caseCount(), 2);
    solveAndWait();
    EXPECT_NEAR(std::stod(textOf("Fuel")), document().result()->accounts.fuelUsed(), 0.06);
    clickTab("Finance");
    EXPECT_THAT(visibleText(), mentions({"Net present cost by component", "scaled to a year"}));
}

TEST_F(Studio, TheBestDesignSoFarIsOnShowAndACancelKeepsIt) {
    start(makeNewCase({.days = 365}));
    goTo("Design");
    clickItem("sizeTable", 2);
    clickItem("sizeTable", 3);
    const int widthBefore = window->width();
    click("findDesign");
    waitUntil([&] { return isShown("bestSoFar"); });
    EXPECT_THAT(textOf("bestSoFar"), mentions({"Best so far", "net present cost"}));
    EXPECT_EQ(window->width(), widthBefore);
    click("toggleStudy");
    waitUntil([&] { return document().runningStudy().empty() && visibleText().find("Build ") != std::string::npos; });
    EXPECT_FALSE(isShown("bestSoFar"));
}

} // namespace

} // namespace mgs::ui
