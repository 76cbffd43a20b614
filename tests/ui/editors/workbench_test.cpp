#include "core/base/files.h"
#include "core/base/text.h"
#include "tests/ui/studio.h"
#include "ui/diagram/canvas.h"

#include <QApplication>
#include <QClipboard>
#include <QStandardPaths>
#include <QTableView>
#include <QTextBrowser>

namespace mgs::ui {
namespace {

TEST_F(Studio, DrawsAVillageImportsItsLoadSolvesAndExportsAReport) {
    expectDialog([&] {
        type("Village");
        click("blank");
        click("next");
    });
    press(Qt::Key_N, Qt::ControlModifier);
    auto* canvas = find<Canvas>("canvas");
    const auto busAt = [&](int bus) { return canvas->toWidget(canvas->shapes().buses[bus].centre).toPoint(); };
    for (const int side : {-1, 1}) {
        click("palette-buses");
        click(canvas, busAt(0) + QPoint(200 * side, 150));
    }
    click("palette-lines");
    for (const int bus : {1, 2})
        drag(canvas, busAt(0), busAt(bus));
    for (const auto& [tool, bus] : {std::pair{"palette-diesel", 0}, {"palette-loads", 1}}) {
        QWidget* button = named(tool);
        drag(button, {9, 9}, button->mapFromGlobal(canvas->mapToGlobal(busAt(bus))));
    }
    ASSERT_EQ(current().lines.size(), 2U);
    EXPECT_EQ(current().loads.at(0).bus, current().buses[1].id);

    const Case drawn = current();
    drag(canvas, busAt(2) + QPoint(30, 0), busAt(2) + QPoint(30, 40));
    EXPECT_EQ(current().buses[2].diagramY, drawn.buses[2].diagramY.value_or(0) + 40);
    press(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_EQ(current(), drawn);

    std::string meter = "Time;Load (kW)\n";
    for (int hour = 0; hour < 24; ++hour)
        meter += fmt::format("03/04/2025 {:02}:00;{},5\n", hour, 40 + hour);
    expectFileDialog(scratch.write("meter.csv", meter));
    expectDialog([&] {
        EXPECT_THAT(textOf("wizardProblem"), mentions({"date order"}));
        named("dateOrder")->setFocus();
        press(Qt::Key_Down);
        click("next");
        click("next");
    });
    press(Qt::Key_I, Qt::ControlModifier);
    EXPECT_EQ(current().time.start, "2025-04-03T00:00");
    solveAndWait();
    EXPECT_NEAR(sumOf(document().result()->schedule.generators[0].kw), 24 * 52, 1e-3);

    goTo("Network");
    EXPECT_TRUE(isShown("timeSlider"));
    expectDialog([&] { click("next"); });
    expectFileDialog(scratch.path("village.pdf"));
    press(Qt::Key_R, Qt::ControlModifier);
    EXPECT_THAT(runProgram("pdftotext", {scratch.path("village.pdf"), "-"}).out,
                mentions({"Village", current().buses[2].id}));
}

TEST_F(Studio, TablesCopyPasteFillSortAndFilter) {
    goTo("Generators");
    const QAbstractItemModel* rows = find<QTableView>("generatorsTable")->model();
    const int maxKw = static_cast<int>(&section("generators").field("max_kw") - section("generators").fields.data());
    QApplication::clipboard()->setText("301,5\r\n202\r\n");
    clickItem("generatorsTable", 0, maxKw);
    press(Qt::Key_V, Qt::ControlModifier);
    EXPECT_EQ(current().generators[0].maxKw, 301.5);
    EXPECT_EQ(current().generators[1].maxKw, 202);

    clickItem("generatorsTable", 1, maxKw);
    press(Qt::Key_Down, Qt::ShiftModifier);
    press(Qt::Key_D, Qt::ControlModifier);
    press(Qt::Key_C, Qt::ControlModifier);
    EXPECT_EQ(QApplication::clipboard()->text().trimmed(), "202\n202");
    press(Qt::Key_Down, Qt::AltModifier);
    EXPECT_EQ(rows->index(6, 0).data(), "G1");
    EXPECT_EQ(current().generators[0].id, "G1");

    press(Qt::Key_F, Qt::ControlModifier);
    type("G3");
    EXPECT_EQ(rows->rowCount(), 1);
    clickItem("generatorsTable", 0);
    press(Qt::Key_D, Qt::ControlModifier | Qt::ShiftModifier);
    EXPECT_EQ(current().generators.size(), 8U);
    for (int edit = 0; edit < 3; ++edit)
        press(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_EQ(current(), example("thesis-base-1"));
}

TEST_F(Studio, ExplainsAStepAndPricesAPin) {
    start(caseOf(4, "'loads':[{'id':'L','power_kw':50}],'generators':[{'id':'Cheap','max_kw':90,'cost_per_kwh':0.1},"
                    "{'id':'Dear','max_kw':90,'cost_per_kwh':0.3}]"));
    solveAndWait();
    ChartView* status = chart("Generator status");
    const auto inFirstLane = [&](double step) {
        return QPointF(status->frame().toPixel(step), status->frame().plot.top() + 8).toPoint();
    };
    click(status, inFirstLane(1.5));
    EXPECT_THAT(visibleText(), mentions({"set by Cheap"}));
    expectMenu("Pin off, and solve again");
    drag(status, inFirstLane(1.3), inFirstLane(2.7));
    waitUntil([&] { return !current().generators[0].commitment.pins.empty() && !document().isSolving(); });
    EXPECT_THAT(document().result()->schedule.generators[0].on, near({1, 0, 0, 1}));
    EXPECT_THAT(textOf("change"), mentions({"20.00"}));
}

TEST_F(Studio, ClosingAsksAboutChangesAndIsSafeDuringASolve) {
    start(example("thesis-base-1-as-published"));
    goTo("Generators");
    fill("max_kw", "99");
    press(Qt::Key_F5);
    expectDialog([&] { clickButton("Cancel"); });
    press(Qt::Key_Q, Qt::ControlModifier);
    EXPECT_TRUE(window->isVisible());
    expectDialog([&] { clickButton("Discard"); });
    press(Qt::Key_Q, Qt::ControlModifier);
    EXPECT_FALSE(window->isVisible());
}

TEST_F(Studio, RecoversWorkThatWasNeverSaved) {
    goTo("Generators");
    fill("max_kw", "99");
    const QDir folder(QStandardPaths::writableLocation(QStandardPaths::AppDataLocation) + "/recovery");
    waitUntil([&] { return !folder.entryList({"*.mgs"}).empty(); });
    // What a crash leaves is a copy that no studio holds.
    const QString copy = folder.filePath(folder.entryList({"*.mgs"}).front());
    ASSERT_TRUE(QFile::copy(copy, folder.filePath("crashed.mgs")));
    start(example("lv-policy-1"));
    expectDialog([&] { clickButton("Recover"); });
    window->files().offerRecovery();
    EXPECT_EQ(current().generators[0].maxKw, 99);
    EXPECT_TRUE(document().isModified());
}

TEST_F(Studio, SaysWhenAProjectIsDamagedOrOpenTwice) {
    expectFileDialog(scratch.write("broken.mgs", std::string("SQLite format 3\0", 16) + std::string(900, 'x')));
    expectDialog([&] {
        EXPECT_THAT(visibleText(), mentions({"broken.mgs", "damaged"}));
        press(Qt::Key_Return);
    });
    press(Qt::Key_O, Qt::ControlModifier);
    EXPECT_EQ(current(), example("thesis-base-1"));

    saveProject({.cases = {{example("lv-policy-1")}}}, scratch.path("held.mgs"));
    const FileLock elsewhere(scratch.path("held.mgs"));
    expectFileDialog(scratch.path("held.mgs"));
    expectDialog([&] { clickButton("Open a copy"); });
    press(Qt::Key_O, Qt::ControlModifier);
    EXPECT_EQ(current(), example("lv-policy-1"));
}

TEST_F(Studio, HelpOpensAtThePagesTopic) {
    goTo("Studies");
    press(Qt::Key_F1);
    EXPECT_THAT(window->findChild<QTextBrowser*>()->toPlainText().toStdString(), testing::StartsWith("Studies"));
}

} // namespace
} // namespace mgs::ui
