#include "core/base/files.h"
#include "tests/ui/studio.h"
#include "ui/style/widgets.h"

#include <QApplication>
#include <QClipboard>
#include <QTest>

namespace mgs::ui {

namespace {

Case officeWithBattery() {
    Case site = caseOf(4, "'loads':[{'id':'L','power_kw':[10,10,50,10]}],'grids':[{'id':'G','max_import_kw':100,'buy_"
                          "price_per_kwh':0.2}],"
                          "'storage':[{'id':'S','capacity_kwh':9000,'max_charge_kw':20,'max_discharge_kw':20}]");
    site.time = {"2025-02-01T00:00", "UTC", 7 * 24 * 60, 4};
    return site;
}

TEST_F(Studio, ThreeNumbersFromABillShowWhatABatterySaves) {
    start(officeWithBattery());
    goTo("Grid");
    expectDialog([&] {
        fill("energyRate", "0,1");
        fill("demandCharge", "15");
        fill("fixedCharge", "4o");
        waitUntil([&] { return !textOf("tariffProblems").empty(); });
        EXPECT_THAT(textOf("tariffProblems"), mentions({"Fixed charge", "4o"}));
        fill("fixedCharge", "40");
        waitUntil([&] { return isShown("billFixed"); });
        EXPECT_THAT(textOf("billDemand"), mentions({"750.00"}));
        click("accept");
    });
    click("editTariff");
    EXPECT_EQ(current().grids[0].buyPricePerKwh, Series(0));
    solveAndWait();
    clickTab("Grid and bill");
    EXPECT_EQ(textOf("Storage saves"), "300.00");
    EXPECT_THAT(visibleText(), mentions({"The peak that set each demand charge", "Without the microgrid", "450.00"}));
    press(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_FALSE(current().grids[0].tariff.exists());
}

TEST_F(Studio, APastedTariffIsPaintedAndCompared) {
    start(officeWithBattery());
    QApplication::clipboard()->setText(qs(readFile(sourceFile("tests/fuzz/seeds/urdb/record.json"))));
    goTo("Studies");
    expectDialog([&] {
        expectDialog([&] {
            click("pasteUrdb");
            drag(named("energyWeekends"), {32 + 13 * 2 + 5, 16 + 5}, {32 + 13 * 3 + 5, 16 + 13 * 11 + 5});
            click("accept");
        });
        click("enterTariff");
        click("next");
    });
    click("tariffs");
    waitUntil([&] { return !document().studies().empty() && document().runningStudy().empty(); });
    const Study& study = document().studies().front();
    EXPECT_EQ(study.cases.at(1).grids[0].tariff.energyPeriods.back(), (PeriodRule{2, 1, 12, Days::Weekends, 2, 4}));
    EXPECT_THAT(visibleText(), mentions({"Present prices", "Made up", "cheapest on"}));
}

} // namespace

} // namespace mgs::ui
