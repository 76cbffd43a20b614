
#include "tests/ui/studio.h"

#include <QCheckBox>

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
        fill("values1", "0, 1,500");
        click("next");
        EXPECT_THAT(textOf("wizardProblem"), mentions({"one number or two"}));
        fill("values1", "0, 300");
        click("next");
        EXPECT_THAT(visibleText(), mentions({"scaled to a year"}));
        click("next");
    });
    runStudy("sizing");
    EXPECT_THAT(chart("Net present cost")->spec().traces[0].x, near({0, 300}));
    document().edit("", [](Case& site) { site.loads[0].shedCostPerKwh += 1; });
    goTo("Overview");
    goTo("Studies");
    EXPECT_THAT(visibleText(), mentions({"case has changed"}));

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

TEST_F(Studies, AStudyIsEditedRenamedAndQueued) {
    start(example("two-microgrids"));
    expectFileDialog(scratch.path("p.mgs"));
    press(Qt::Key_S, Qt::ControlModifier);
    expectDialog([&] {
        click("typicalRates");
        fill("years", "1,500");
        click("next");
        EXPECT_THAT(textOf("wizardProblem"), mentions({"1,500"}));
        fill("years", "1000000");
        click("next");
    });
    goTo("Studies");
    click("adequacy");
    expectDialog([&] {
        EXPECT_TRUE(find<QCheckBox>("typicalRates")->isChecked());
        fill("years", "300");
        click("next");
    });
    click("editStudy");
    EXPECT_THAT(textOf("studyStatus"), mentions({"Queued"}));
    clickTab("Adequacy");
    click("toggleStudy");
    waitUntil([&] { return document().runningStudy().empty(); });
    clickTab("Adequacy 2");
    EXPECT_THAT(visibleText(), mentions({"Load is expected to be lost", "300, with seed", "typical failure rates"}));
    expectDialog([&] {
        type("R&D");
        press(Qt::Key_Return);
    });
    click("renameStudy");
    expectDialog([&] { press(Qt::Key_Return); });
    click("deleteStudy");
    press(Qt::Key_S, Qt::ControlModifier);
    EXPECT_EQ(loadProject(scratch.path("p.mgs")).studies.at(1).name, "R&D");
}

TEST_F(Studies, SecurityBackupAndSuddenFaultsReachTheirFindings) {
    start(caseOf(6, "'loads':[{'id':'L','power_kw':10}],'grids':[{'id':'N','max_import_kw':50,'buy_price_per_kwh':0.1}]"
                    ",'generators':[{'id':'G','max_kw':20,'cost_per_kwh':0.4,'cost_per_hour':1}],'storage':[{'id':'S','"
                    "capacity_kwh':50,'max_charge_kw':4,'max_discharge_kw':4}]"));
    runStudy("security");
    EXPECT_THAT(visibleText(), mentions({"Covering the largest loss costs 6.00 EUR"}));
    expectDialog([&] {
        fill("criticalL", "40");
        click("next");
    });
    runStudy("backup");
    EXPECT_EQ(current().loads[0].criticalShare, 0.4);
    EXPECT_EQ(chart("What backup costs")->spec().traces[0].x.size(), 4U);
    expectDialog([&] {
        click("allSingle");
        for (const auto& [text, accepted] : {std::pair{"2026-01-06 02:00", false}, {"2025-01-06 02:00", true}}) {
            clickItem("faults", 0, 2);
            type(text);
            clickItem("faults", 1, 0);
            click("next");
            EXPECT_EQ(textOf("wizardProblem").empty(), accepted);
        }
        click("sudden");
        click("next");
    });
    runStudy("outages");
    EXPECT_THAT(visibleText(), mentions({"With and without warning", "worst hour to fail", "G, 4 h from 6 Jan 02:00"}));
}

} // namespace
} // namespace mgs::ui
