#include "core/base/files.h"
#include "tests/ui/studio.h"
#include "ui/charts/picture.h"
#include "ui/shell/examples.h"

#include <QComboBox>
#include <QXmlStreamReader>

namespace mgs::ui {
namespace {

TEST_F(Studio, EditsAUnitSolvesReadsTheChartsUndoesSavesAndReopens) {
    goTo("Generators");
    clickItem("generatorsTable", 5);
    fill("ramp_up_kw_per_hour", "20");
    EXPECT_EQ(current().generators[5].commitment.rampUpKwPerHour, 20);

    solveAndWait();
    const auto result = document().result();
    EXPECT_THAT(textOf("verdict"), mentions({"Optimal", "checked independently"}));
    EXPECT_LT(std::stod(textOf("Operating cost")), 531);
    EXPECT_EQ(chart("Generator status")->spec().traces.size(), 7U);
    EXPECT_EQ(chart("Generator status")->spec().traces[5].y, result->schedule.generators[5].on);
    const auto& layers = chart("Power against demand")->spec().traces;
    for (int step = 0; step < 24; ++step)
        EXPECT_NEAR(std::accumulate(layers.begin(), layers.end() - 1, 0.0,
                                    [&](double sum, const Trace& layer) { return sum + layer.y[step]; }),
                    layers.back().y[step], 1e-3);
    EXPECT_EQ(chart("State of charge")->spec().traces[0].y.front(), 2000);
    double shedKwh = 0;
    for (const Trace& load : chart("Energy not supplied")->spec().traces)
        shedKwh += sumOf(load.y);
    EXPECT_NEAR(shedKwh, std::stod(textOf("Energy not supplied")), 0.06);

    EXPECT_FALSE(isShown("staleBanner"));
    press(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_EQ(current().generators[5].commitment.rampUpKwPerHour, 15);
    EXPECT_EQ(textOf("ramp_up_kw_per_hour"), "15");
    goTo("Results");
    EXPECT_TRUE(isShown("staleBanner"));

    expectFileDialog(scratch.path("island.mgs"));
    press(Qt::Key_S, Qt::ControlModifier);
    EXPECT_FALSE(window->isWindowModified());
    expectDialog([&] {
        clickItem("exampleList", 2);
        click("accept");
    });
    press(Qt::Key_E, Qt::ControlModifier);
    EXPECT_EQ(document().result(), nullptr);
    expectFileDialog(scratch.path("island.mgs"));
    press(Qt::Key_O, Qt::ControlModifier);
    EXPECT_EQ(current(), example("thesis-base-1"));
    EXPECT_EQ(document().result()->schedule, result->schedule);
    EXPECT_TRUE(document().isResultStale());
}

TEST_F(Studio, AProblemJumpsToItsField) {
    goTo("Generators");
    clickItem("generatorsTable", 2);
    fill("min_kw", "70");
    goTo("Overview");
    EXPECT_THAT(visibleText(), mentions({"Generator G3, Rated power"}));
    clickItem("problemList", 0);
    type("80");
    press(Qt::Key_Return);
    EXPECT_EQ(current().generators[2].maxKw, 80);
    EXPECT_TRUE(document().problems().empty());
}

TEST_F(Studio, TextThatIsNoNumberIsExplainedAndChangesNothing) {
    goTo("Storage");
    click("capacity_kwh");
    type("x");
    press(Qt::Key_Return);
    EXPECT_THAT(textOf("fieldHelp"), mentions({"Storage ESS, Capacity", "not a number"}));
    EXPECT_FALSE(document().isModified());
}

TEST_F(Studio, RenamesAndDeletesABusWithUndo) {
    goTo("Network");
    clickTab("Buses");
    fill("id", "<b>Quay");
    EXPECT_EQ(current().loads[0].bus, "<b>Quay");
    expectDialog([&] {
        EXPECT_THAT(visibleText(), mentions({"Generator G1", "Load L1"}));
        clickButton("Delete all");
    });
    click("remove");
    EXPECT_EQ(current().generators.size(), 5U);
    press(Qt::Key_Z, Qt::ControlModifier);
    press(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_EQ(current(), example("thesis-base-1"));
    press(Qt::Key_Y, Qt::ControlModifier);
    EXPECT_EQ(current().lines[0].from, "<b>Quay");
}

TEST_F(Studio, EditsAProfileAndSeesItsPlot) {
    goTo("Profiles");
    clickItem("valuesTable", 2);
    type("1,25");
    press(Qt::Key_Return);
    EXPECT_EQ(current().loads[0].powerKw.at(2), 1.25 * 97.5);
    EXPECT_EQ(chart("L1")->spec().traces[0].y[2], 1.25);
}

TEST_F(Studio, EditingDuringASolveIsSafeAndCancelKeepsASchedule) {
    start(example("thesis-base-1-as-published"));
    bool found = false;
    QObject::connect(&document(), &Document::progressed, window.get(),
                     [&](const Progress& progress) { found = std::isfinite(progress.best); });
    click("solveButton");
    waitUntil([&] { return found; });
    document().edit("", [](Case& site) { site.generators.clear(); });
    EXPECT_THAT(textOf("solveButton"), mentions({"Cancel"}));
    click("solveButton");
    waitUntil([&] { return !document().isSolving(); });
    EXPECT_TRUE(document().result()->isVerified());
    EXPECT_TRUE(document().isResultStale());
}

TEST_F(Studio, ConnectsTheIslandToAGridWithATariffAndReadsTheBill) {
    goTo("Grid");
    click("addFirst");
    expectMenu("Time of use…");
    expectDialog([&] {
        fill("price4", "0.9");
        click("period4");
        drag(named("weekdays"), {32 + 17 * 2 + 5, 16 + 5}, {32 + 17 * 3 + 5, 16 + 17 * 11 + 5});
        click("accept");
    });
    click("buy_price_per_kwhButton");
    const Series& price = current().grids[0].buyPricePerKwh;
    EXPECT_THAT((Values{price.at(1), price.at(2), price.at(3), price.at(8), price.at(18)}),
                near({0.12, 0.9, 0.9, 0.2, 0.32}));
    solveAndWait();
    clickTab("Grid and bill");
    EXPECT_NEAR(std::stod(textOf("Grid bill")), document().result()->accounts.costs.purchases, 0.006);
    EXPECT_GT(document().result()->accounts.costs.purchases, 0);
    EXPECT_THAT(visibleText(), mentions({"Whole horizon", "Net saving"}));
}

TEST_F(Studio, TheImportWizardOffersChannelsAndDoubtsAThousandfoldLoad) {
    start(caseOf(2, "'loads':[{'id':'L','power_kw':1}],'generators':[{'id':'G','max_kw':10}]"));
    expectFileDialog(scratch.write("meter.csv",
                                   "time,Type,kW\n2025-01-06 00:00,Import,4\n2025-01-06 00:00,Export,7000\n2025-01-06 "
                                   "01:00,Import,5\n2025-01-06 01:00,Export,9000\n"));
    expectDialog([&] {
        EXPECT_EQ(find<QComboBox>("channel")->currentText(), "Import");
        named("channel")->setFocus();
        press(Qt::Key_Down);
        clickButton("Next");
        EXPECT_THAT(textOf("doubts"), mentions({"9000 kW", "unit"}));
        clickButton("Import");
    });
    press(Qt::Key_I, Qt::ControlModifier);
    EXPECT_THAT(current().loads[0].powerKw.expand(2), near({7000, 9000}));
}

TEST_F(Studio, DerivesABid) {
    start(example("lv-policy-1"));
    goTo("Generators");
    expectDialog([&] {
        fill("investment", "4500");
        EXPECT_THAT(textOf("bid"), mentions({"670.63"}));
        click("accept");
    });
    click("deriveBid");
    EXPECT_NEAR(current().generators[0].costPerHour, 2.5518, 1e-4);
}

TEST_F(Studio, ADerivedBidNeverCountsAnInvestmentTwice) {
    start(caseOf(1, "'generators':[{'id':'G','max_kw':30,'cost_per_hour':2,'investment_per_kw':900}]"));
    goTo("Generators");
    expectDialog([&] { click("accept"); });
    click("deriveBid");
    EXPECT_EQ(current().generators[0].costPerHour, 2);
    EXPECT_EQ(current().generators[0].ownership.investmentPerKw, 900);
    expectDialog([&] {
        click(named("repays"), {8, 10});
        click("accept");
    });
    click("deriveBid");
    EXPECT_NEAR(current().generators[0].costPerHour, 0.5104, 1e-4);
    EXPECT_EQ(current().generators[0].ownership.investmentPerKw, 0);
}

TEST_F(Studio, ASetThatCannotRunLowEnoughIsExplainedAndMendedInOneClick) {
    start(caseOf(2, "'loads':[{'id':'L','power_kw':[5,50]}],'generators':[{'id':'G','max_kw':90,'min_kw':30}]"));
    solveAndWait();
    EXPECT_THAT(textOf("verdict"), mentions({"no dump load"}));
    ChartView* power = chart("Power against demand");
    click(power, power->frame().toPixel(0.5, 20).toPoint());
    waitUntil([&] { return visibleText().find("minimum output is more than could be used") != std::string::npos; });
    click("addDumpLoad");
    waitUntil([&] { return !document().isSolving() && !document().isResultStale(); });
    EXPECT_EQ(document().result()->accounts.unservedKwh, 0);
    EXPECT_FALSE(isShown("addDumpLoad"));
}

TEST_F(Studio, TheVoltageBandHasTheTightestLimits) {
    start(caseOf(
        1, "'settings':{'network':'ac'},'buses':[{'id':'B','min_voltage_pu':0.9},{'id':'C','min_voltage_pu':0.96}],"
           "'lines':[{'id':'T','from':'B','to':'C','x_ohm':0.01}],'grids':[{'id':'N','max_import_kw':9,'buy_price_per_"
           "kwh':1}]"));
    solveAndWait();
    clickTab("Network");
    EXPECT_THAT(chart("Voltage band")->spec().traces[3].y, near({0.96}));
}

TEST_F(Studio, ChartsShareTheirZoomAndExport) {
    Case site = example("lv-policy-1");
    site.generators[0].id = "<b>&=1";
    start(site);
    solveAndWait();
    ChartView* power = chart("Power against demand");
    drag(power, power->frame().toPixel(6.5, 50).toPoint(), power->frame().toPixel(11.5, 50).toPoint());
    EXPECT_EQ(chart("Generator status")->visible(), (Range{6, 12}));

    expectMenu("Export data");
    expectFileDialog(scratch.path("status.csv"));
    click("exportChart");
    waitUntil([&] { return fileExists(scratch.path("status.csv")); });
    EXPECT_THAT(readFile(scratch.path("status.csv")), mentions({"Time,<b>&=1,FC", "2003-10-08 10:00,1,1"}));
    for (const char* name : {"c.png", "c.svg", "c.pdf"})
        exportPicture(pictureOf(power->spec()), scratch.path(name));
    EXPECT_EQ(QImage(QString::fromStdString(scratch.path("c.png"))).width(), 1920);
    EXPECT_THAT(runProgram("pdftotext", {scratch.path("c.pdf"), "-"}).out,
                mentions({"Power against demand", "<b>&=1"}));
    QXmlStreamReader svg(QByteArray::fromStdString(readFile(scratch.path("c.svg"))));
    QString text;
    while (!svg.atEnd())
        text += svg.readNext() == QXmlStreamReader::Characters ? svg.text() : QStringView();
    EXPECT_FALSE(svg.hasError());
    EXPECT_TRUE(text.contains("<b>&=1"));
}

TEST_F(Studio, EveryPageOfEveryExampleFitsASmallScreen) {
    for (const std::string& name : exampleNames()) {
        start(loadExample(name));
        EXPECT_FALSE(hasErrors(document().problems())) << name;
        for (int page = 0; page < find<QListWidget>("navigation")->count(); ++page) {
            if (find<QListWidget>("navigation")->isRowHidden(page))
                continue;
            clickItem("navigation", page);
            EXPECT_LE(window->minimumSizeHint().width(), 1366) << name;
            EXPECT_LE(window->minimumSizeHint().height(), 700) << name;
        }
    }
}

} // namespace
} // namespace mgs::ui
