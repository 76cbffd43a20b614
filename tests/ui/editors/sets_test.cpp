#include "tests/ui/studio.h"

#include <QTableView>

namespace mgs::ui {

namespace {

Case setsBesideASpare() {
    return caseOf(3, "'loads': [{'id': 'L', 'power_kw': [20, 70, 130]}], 'generators': ["
                     "{'id': 'D', 'max_kw': 50, 'cost_per_hour': 4, 'cost_per_kwh': 0.2}, "
                     "{'id': 'Spare', 'max_kw': 9, 'cost_per_kwh': 5}]");
}

TEST_F(Studio, EachSetHasALaneAndAResultKnowsTheirNumber) {
    start(setsBesideASpare());
    goTo("Generators");
    clickItem("generatorsTable", 0);
    constexpr int setsColumn = 2;
    EXPECT_TRUE(find<QTableView>("generatorsTable")->isColumnHidden(setsColumn));
    fill("count", "3");
    EXPECT_FALSE(find<QTableView>("generatorsTable")->isColumnHidden(setsColumn));
    const QColor spareColour = chart("Running cost")->spec().traces.at(1).colour;
    solveAndWait();
    EXPECT_FALSE(document().isResultStale());
    ChartView* status = chart("Generator status");
    ASSERT_EQ(status->spec().traces.size(), 4U);
    EXPECT_EQ(status->spec().traces[3].colour, spareColour);

    const auto inFirstLane = [&](double step) {
        return QPointF(status->frame().toPixel(step), status->frame().plot.top() + 8).toPoint();
    };
    expectMenu("List the sets one by one, to pin one");
    drag(status, inFirstLane(1.3), inFirstLane(2.7));
    waitUntil([&] { return current().generators.size() == 4; });
    EXPECT_FALSE(document().isResultStale());
    press(Qt::Key_Z, Qt::ControlModifier);

    goTo("Generators");
    clickItem("generatorsTable", 0);
    fill("count", "2");
    EXPECT_TRUE(document().isResultStale());
}

TEST_F(Studio, TheNumberOfSetsCanBeChosenAndABlankMaximumIsNoTop) {
    constexpr int toColumn = 2;
    start(setsBesideASpare());
    goTo("Design");
    clickItem("sizeTable", 1);
    EXPECT_EQ(current().generators[0].countSizing, (SizeRange{0, 5, {}}));
    EXPECT_FALSE(current().generators[0].sizing.most);
    clickItem("sizeTable", 0);
    clickItem("sizeTable", 0, toColumn);
    press(Qt::Key_Delete);
    EXPECT_EQ(current().generators[0].sizing.most, infinity);
    EXPECT_THAT(visibleText(), mentions({"no limit"}));
    EXPECT_FALSE(hasErrors(document().problems()));
    clickItem("sizeTable", 0);
    EXPECT_EQ(current().generators[0].sizing, SizeRange());
}

TEST_F(Studio, TheWeightOfAgeingAndTheEnergyHeldBackHaveEditors) {
    start(setsBesideASpare());
    goTo("Generators");
    clickItem("generatorsTable", 0);
    fill("ageing_weight", "40");
    EXPECT_EQ(current().generators[0].ageingWeight, 0.4);
    goTo("Settings");
    fill("backup_kwh", "[1; 2; 3]");
    EXPECT_THAT(current().reserve.backupKwh.expand(3), near({1, 2, 3}));
}

} // namespace

} // namespace mgs::ui
