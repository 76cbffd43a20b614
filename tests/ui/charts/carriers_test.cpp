#include "core/base/text.h"
#include "core/model/carriers.h"
#include "core/model/validation.h"
#include "tests/support/random_carriers.h"
#include "tests/ui/studio.h"
#include "ui/diagram/canvas.h"
#include "ui/results/result_charts.h"

#include <QPainter>

namespace mgs::ui {
namespace {

TEST(CarrierCharts, TheLayersOfEachBalanceAddUpToItsDemand) {
    const auto expectBalance = [](const ChartSpec& chart, double demandKwh) {
        double piledKw = 0;
        for (const Trace& trace : chart.traces)
            piledKw += trace.mark == Mark::Stacked ? sumOf(trace.y) : 0;
        EXPECT_NEAR(piledKw * chart.time.stepHours(), demandKwh, 1e-3) << chart.title;
    };
    int tested = 0;
    for (int seed = 0; seed < 12; ++seed) {
        SCOPED_TRACE(seed);
        const Case site = randomCarrierCase(seed, 6);
        const Result result = hasErrors(validate(site)) ? Result() : solve(site, {.explains = false});
        if (!result.isWhole())
            continue;
        expectBalance(dispatchChart(result), result.accounts.servedKwh + result.accounts.unservedKwh);
        for (const Carrier carrier : carriersOf(site))
            expectBalance(balanceChart(result, carrier),
                          result.accounts.of(carrier).servedKwh + result.accounts.of(carrier).unservedKwh);
        ++tested;
    }
    EXPECT_GE(tested, 6);
}

TEST(CarrierDiagram, NoLinkCrossesABusOrASymbolAndNoLabelIsLost) {
    for (int seed = 0; seed < 60; ++seed) {
        SCOPED_TRACE(seed);
        const Case site = randomCarrierCase(seed, 1);
        const DiagramGeometry geometry = layOut(site);
        for (const LinkShape& link : geometry.links) {
            const QRectF ownBar = geometry.buses[link.bus].bar();
            EXPECT_TRUE(ownBar.contains(link.path.back()));
            for (int corner = 1; corner < countOf(link.path); ++corner) {
                const QRectF leg = QRectF(link.path[corner - 1], link.path[corner]).normalized().adjusted(-1, -1, 1, 1);
                for (const BusShape& bus : geometry.buses)
                    EXPECT_FALSE(bus.bar() != ownBar && bus.bar().intersects(leg));
                for (const AssetShape& asset : geometry.assets)
                    EXPECT_FALSE(leg.adjusted(-10, -10, 10, 10).contains(asset.centre));
            }
        }
        QImage image(8, 8, QImage::Format_RGB32);
        QPainter painter(&image);
        for (const DiagramLabel& label : paintDiagram(painter, {site, geometry, lightTheme()}, geometry.bounds, 0.7))
            EXPECT_FALSE(label.box.isEmpty()) << label.text.toStdString();
    }
}

TEST_F(Studio, HeatHasATabAndItsConverterCanBeChosenInTheDiagram) {
    start(caseOf(2, "'buses':[{'id':'B'},{'id':'H','carrier':'heat'}],"
                    "'loads':[{'id':'School','bus':'H','power_kw':[10,30]}],"
                    "'flexible_loads':[{'id':'Mill','type':'shiftable','power_kw':5,'max_kw':10}],"
                    "'grids':[{'id':'N','max_import_kw':99,'buy_price_per_kwh':[0.1,0.2]}],"
                    "'converters':[{'id':'Pump','from':'B','to':'H','max_kw':20,'efficiency':2.5}]"));
    solveAndWait();
    EXPECT_EQ(textOf("Heat unmet"), "10.0");
    clickTab("Flexible loads");
    EXPECT_THAT(visibleText(), mentions({"Mill"}));
    clickTab("Heat");
    EXPECT_EQ(textOf("Seasonal COP"), "2.50");
    EXPECT_EQ(chart("Heat against demand")->spec().traces.front().name, "Pump");
    goTo("Network");
    auto* canvas = find<Canvas>("canvas");
    const QPolygonF path = canvas->shapes().links.at(0).path;
    click(canvas, canvas->toWidget(path.back() - QPointF(0, 40)).toPoint());
    EXPECT_EQ(document().selection().owner, &section("converters"));
}

} // namespace
} // namespace mgs::ui
