
#include "tests/ui/studio.h"
#include "ui/charts/reduction.h"

namespace mgs::ui {
namespace {

class Studies : public Studio {
protected:
    void runStudy(const QString& kind) {
        goTo("Studies");
        clickTab("New study");
        click(kind);
        waitUntil([&] { return document().runningStudy().empty(); });
    }
};

TEST_F(Studies, TheRenewableShareWizardEndsInChartsWhosePointsOpen) {
    expectDialog([&] {
        click("convert");
        click("next");
        fill("shares", "0, 10, 200");
        EXPECT_THAT(textOf("wizardProblem"), mentions({"out of reach"}));
        fill("shares", "0, 10, 20");
        EXPECT_THAT(chart("The fleet at each share")->spec().traces[1].y, near({0, 58, 116}));
        click("next");
    });
    runStudy("renewable-share");
    ChartView* costs = chart("Operating cost");
    const Trace trace = costs->spec().traces[0];
    EXPECT_THAT(trace.x, near({0, 10, 20}));
    EXPECT_NEAR(trace.y[0], 531.5, 0.6);
    EXPECT_LT(trace.y[2], trace.low[1]);
    EXPECT_EQ(chart("ENS")->spec().traces[0].y.size(), 3U);

    expectDialog([&] {
        EXPECT_EQ(chart("Generator status")->spec().traces.size(), 7U);
        click("makeCase");
    });
    click(costs, costs->frame().toPixel(trace.x[1], trace.y[1]).toPoint());
    waitUntil([&] { return document().caseCount() == 2; });
    EXPECT_THAT(current().name, mentions({"10 %"}));
    EXPECT_FALSE(document().isResultStale());
}

TEST_F(Studies, TheFaultWizardEndsInChartsAndStoresItsRunsAtOnce) {
    start(example("two-microgrids"));
    expectFileDialog(scratch.path("p.mgs"));
    press(Qt::Key_S, Qt::ControlModifier);
    expectDialog([&] {
        click("allSingle");
        clickItem("assets", 0);
        clickItem("assets", 1);
        click("addScenario");
        for (const auto& [percent, accepted] : {std::pair{"99", false}, {"2", true}}) {
            clickItem("faults", accepted ? 0 : 8, 0);
            clickItem("faults", 8, 1);
            type(percent);
            clickItem("faults", 0, 0);
            click("next");
            EXPECT_EQ(textOf("wizardProblem").empty(), accepted);
        }
        EXPECT_THAT(visibleText(), mentions({"known in advance", "No fault: 90.0 %"}));
        click("next");
    });
    runStudy("outages");
    const ChartSpec& shed = chart("ENS")->spec();
    EXPECT_EQ(shed.categories.back(), "Village diesel + Harbour diesel");
    EXPECT_EQ(shed.traces[0].y.back(), maxOf(shed.traces[0].y));
    EXPECT_GT(std::stod(textOf("Expected cost")), chart("Operating cost")->spec().traces[0].y.front());
    EXPECT_EQ(loadProject(scratch.path("p.mgs")).studies.at(0).runs.size(), 10U);
    EXPECT_FALSE(window->isWindowModified());
}

TEST_F(Studies, TheOtherWizardsReachTheirCharts) {
    start(example("pv-battery-site"));
    expectDialog([&] { click("next"); });
    runStudy("survival");
    EXPECT_EQ(chart("Survival against duration")->spec().traces[0].y.front(), 100);
    expectDialog([&] {
        fill("values1", "0, 300");
        click("next");
        EXPECT_THAT(visibleText(), mentions({"scaled to a year"}));
        click("next");
    });
    runStudy("sizing");
    EXPECT_THAT(chart("Net present cost")->spec().traces[0].x, near({0, 300}));

    start(example("two-microgrids"));
    expectDialog([&] {
        click("penetration");
        click("next");
    });
    runStudy("sweep");
    EXPECT_EQ(chart("Operating cost")->spec().heat.value().rows.size(), 4U);
    runStudy("networked");
    EXPECT_EQ(chart("Exchange over the ties")->spec().traces.size(), 2U);
    document().addCase(example("lv-policy-1"));
    expectDialog([&] { click("next"); });
    runStudy("compare");
    EXPECT_THAT(visibleText(), mentions({"Generator MT", "absent"}));
}

TEST_F(Studio, ChoosesAModeAndChecksADcScheduleUnderAc) {
    Case site = example("greek-feeder");
    site.buses[6].minVoltagePu = 0.96;
    site.settings.network = NetworkModel::Dc;
    start(site);
    solveAndWait();
    clickTab("AC check");
    EXPECT_THAT(visibleText(), mentions({"outside the limits", "Bus 6"}));
    goTo("Settings");
    click("combined");
    solveAndWait();
    clickTab("Network");
    EXPECT_GT(minOf(chart("Voltage band")->spec().traces[1].y), 0.949);
    EXPECT_EQ(chart("Line loading")->spec().heat.value().rows.size(), 16U);
}

TEST(Reduction, KeepsAPeakOfOneStepInAYearOfQuarterHours) {
    Values flat(35'040, 10);
    Values spike(flat.size());
    flat[100] = 500;
    spike[20'001] = 3;
    const ChartSpec spec{.title = "",
                         .time = {"2025-01-01T00:00", "UTC", 15, 35'040},
                         .traces = {{"a", {}, Mark::Stacked, flat},
                                    {.name = "b", .colour = {}, .mark = Mark::Stacked, .y = spike, .alarm = true},
                                    {"c", {}, Mark::Steps, flat}}};
    const std::vector<Shape> shapes = shapesOf(spec, fullRange(spec), 500);
    const auto reaches = [](const Shape& shape, double y) {
        return std::any_of(shape.upper.begin(), shape.upper.end(), [&](QPointF point) { return point.y() == y; });
    };
    for (const Shape& shape : shapes) {
        EXPECT_LE(shape.upper.size(), 502);
        EXPECT_TRUE(reaches(shape, 500));
    }
    EXPECT_TRUE(reaches(shapes.at(0), 13));
}

} // namespace
} // namespace mgs::ui
