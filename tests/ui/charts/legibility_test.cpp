#include "core/base/text.h"
#include "core/model/editing.h"
#include "tests/ui/studio.h"
#include "ui/charts/chart_painter.h"
#include "ui/charts/reduction.h"
#include "ui/diagram/diagram_painter.h"
#include "ui/shell/examples.h"

#include <QApplication>
#include <QCheckBox>
#include <QPainter>
#include <QTest>

namespace mgs::ui {

namespace {

TEST(Reduction, AYearIsDailyMeansWithABandThatKeepsAPeakOfOneStep) {
    Values flat(35'040, 10);
    Values spike(flat.size());
    flat[100] = 970;
    spike[20'001] = 3;
    const ChartSpec spec{.title = "",
                         .time = {"2025-01-01T00:00", "UTC", 15, 35'040},
                         .traces = {{"a", {}, Mark::Stacked, flat},
                                    {.name = "b", .colour = {}, .mark = Mark::Stacked, .y = spike, .alarm = true},
                                    {"c", {}, Mark::Steps, flat}}};
    const auto peaks = [&](Range visible) {
        Values found;
        for (const Shape& shape : shapesOf(spec, visible, 500))
            found.push_back(std::max_element(shape.upper.begin(), shape.upper.end(), [](QPointF left, QPointF right) {
                                return left.y() < right.y();
                            })->y());
        return found;
    };
    EXPECT_THAT(peaks(fullRange(spec)), near({20, 970, 3, 20}));
    EXPECT_THAT(peaks({0, 2000}), near({970, 970, 970}));
}

TEST_F(Studio, ALongResultOpensOnItsMonthsWhichDoNotCountStorageTwice) {
    Case site = sunnyDays(59);
    site.renewables[0].maxKw = 300;
    Values sun = *site.profiles["sun"];
    std::fill_n(sun.begin() + 480, 168, 0);
    site.profiles["sun"] = SharedValues(sun);
    bindProfiles(site);
    site.storage = caseOf(1, "'storage':[{'id':'S','capacity_kwh':300,'max_charge_kw':90,'max_discharge_kw':90,'charge_"
                             "efficiency':0.9}]")
                       .storage;
    start(site);
    solveAndWait();
    const ChartSpec& months = chart("Energy by month")->spec();
    double piled = 0;
    for (const Trace& trace : months.traces)
        piled += trace.mark == Mark::Bars ? trace.y[0] : 0;
    EXPECT_NEAR(piled, months.traces.back().y[0], 0.01);
    EXPECT_LT(months.traces.at(2).y[0], 0);
    EXPECT_EQ(chart("The worst week")->spec().time.start, "2025-01-21T00:00");
    EXPECT_TRUE(chart("Energy flows")->spec().flows);
    clickTab("Schedule");
    ChartView* dispatch = chart("Power against demand");
    EXPECT_EQ(dispatch->frame().meanSpans.size(), 59U);
    drag(dispatch, dispatch->frame().toPixel(100, 50).toPoint(), dispatch->frame().toPixel(300, 50).toPoint());
    ASSERT_LT(dispatch->visible().size(), 300);
    QTest::mouseDClick(dispatch->window()->windowHandle(), Qt::LeftButton, {},
                       dispatch->mapTo(dispatch->window(), dispatch->rect().center()));
    EXPECT_EQ(dispatch->visible().size(), 59 * 24);
    EXPECT_FALSE(isShown("whyPanel"));
}

TEST(Diagram, NoTwoLabelsOverlapAndNoneIsLostOnAnyExample) {
    for (const std::string& name : exampleNames()) {
        Case site = loadExample(name);
        site = sliceCase(site, {0, std::min(site.time.steps, 13)});
        const Result result = solved(site, 0.5);
        const DiagramGeometry geometry = layOut(site);
        for (const double scale : {1.0, 0.7, 0.45})
            for (const Result* shown : {static_cast<const Result*>(nullptr), &result}) {
                SCOPED_TRACE(name + " at " + formatNumber(scale));
                QImage image(8, 8, QImage::Format_RGB32);
                QPainter painter(&image);
                const std::vector<DiagramLabel> labels = paintDiagram(
                    painter, {site, geometry, lightTheme(), shown, site.time.steps - 1}, geometry.bounds, scale);
                ASSERT_GT(labels.size(), site.buses.size());
                for (auto label = labels.begin(); label != labels.end(); ++label) {
                    EXPECT_GE(label->box.width() + 0.01, QFontMetricsF(label->font).horizontalAdvance(label->text))
                        << label->text.toStdString();
                    for (auto other = labels.begin(); other != label; ++other)
                        EXPECT_FALSE(label->box.intersects(other->box)) << label->text.toStdString();
                }
            }
    }
}

TEST_F(Studio, ANumberThatCannotBeReadStaysWithItsReasonInTheFormsWords) {
    start(example("pv-battery-site"));
    goTo("Storage");
    fill("capacity_kwh", "1,500");
    EXPECT_EQ(textOf("capacity_kwh"), "1,500");
    EXPECT_THAT(textOf("capacity_kwhFault"), mentions({"1500 or 1.5", "stays"}));
    expectDialog([&] { press(Qt::Key_Escape); });
    press(Qt::Key_F5);
    EXPECT_FALSE(document().isSolving());
    fill("capacity_kwh", "1500");
    EXPECT_FALSE(isShown("capacity_kwhFault"));
    fill("max_soc", "5");
    fill("initial_soc", "120");
    fill("charge_efficiency", "92");
    EXPECT_EQ(current().storage[0].chargeEfficiency, 0.92);
    EXPECT_THAT(textOf("min_socFault"), mentions({"above “Maximum state of charge”"}));
    EXPECT_THAT(textOf("initial_socFault"), mentions({"120 % is out of range", "from 0 % to 100 %"}));
}

TEST_F(Studio, NewNamesReachAResultWithoutStalingItAndUndoGoesThere) {
    start(sunnyDays(1));
    solveAndWait();
    goTo("Loads");
    fill("id", "Clinic");
    goTo("Settings");
    fill("currency", "KES");
    EXPECT_FALSE(document().isResultStale());
    goTo("Results");
    clickTab("Reliability");
    EXPECT_THAT(visibleText(), mentions({"Clinic", "KES"}));
    press(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_EQ(textOf("currency"), "EUR");
    press(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_TRUE(isShown("loadsTable"));
    fill("shed_cost_per_kwh", "7");
    EXPECT_TRUE(document().isResultStale());
}

TEST_F(Studio, AnUntickedBoxShowsInTheDarkTheme) {
    applyTheme(true);
    goTo("Loads");
    const QImage image = named("critical")->grab().toImage();
    int lightest = 0;
    for (int x = 0; x < 16; ++x)
        lightest = std::max(lightest, image.pixelColor(x, image.height() / 2).lightness());
    applyTheme(false);
    EXPECT_GT(lightest, 130);
}

TEST(Diagram, NoTwoLinesOfAMeshShareATrack) {
    Case site = caseOf(1, "'buses':[{'id':'B'},{'id':'C'},{'id':'D'},{'id':'E'},{'id':'F'}]");
    for (int from = 0; from < 5; ++from)
        for (int to = 0; to < from; ++to)
            site.lines[addAsset(site, section("lines"), site.buses[from].id)].to = site.buses[to].id;
    const std::vector<QPolygonF> lines = layOut(site).lines;
    const auto track = [](const QPolygonF& path) {
        return QRectF(path[1], path[2]).normalized().adjusted(0, -2, 0, 2);
    };
    for (auto line = lines.begin(); line != lines.end(); ++line)
        for (auto other = lines.begin(); other != line; ++other)
            EXPECT_FALSE(line->size() == 4 && other->size() == 4 && track(*line).intersects(track(*other)));
}

TEST(DayMaps, EveryWeekendOfAYearShowsAtTheWidthOfAPage) {
    Values days(365);
    for (size_t day = 0; day < days.size(); ++day)
        days[day] = day % 7 < 5 ? 1 : 0;
    const ChartSpec spec{.title = "",
                         .time = Time{"2025-01-01T00:00", "UTC", 60, 8760},
                         .heat = HeatMap{std::vector<std::string>(24), std::vector<Values>(24, days), "kW", 24}};
    QImage image(660, 240, QImage::Format_RGB32);
    QPainter painter(&image);
    const QRect plot = paintChart(painter, image.rect(), spec, {0, 8760}, lightTheme()).plot.toRect();
    const auto isLight = [&](int x) { return image.pixelColor(x, plot.center().y() + 3).lightnessF() > 0.6F; };
    int weekends = 0;
    for (int x = plot.left() + 2; x < plot.right(); ++x)
        weekends += isLight(x) && !isLight(x - 1) ? 1 : 0;
    EXPECT_EQ(weekends, 52);
}

} // namespace

} // namespace mgs::ui
