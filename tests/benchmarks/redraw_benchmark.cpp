// Times the slowest redraws: charts of a year of quarter hours, and the diagram of 200 buses.

#include "core/base/clock.h"
#include "core/model/catalogue.h"
#include "core/model/editing.h"
#include "ui/charts/chart_painter.h"
#include "ui/diagram/diagram_painter.h"
#include "ui/results/result_charts.h"
#include "ui/shell/application.h"

#include <QApplication>

#include <fmt/format.h>

#include <random>

namespace {

using namespace mgs;
using namespace mgs::ui;

/// The median of five paints of a window-sized image.
double milliseconds(const std::function<void(QPainter&)>& paint) {
    QImage image(1150, 560, QImage::Format_RGB32);
    Values times;
    for (int round = 0; round < 5; ++round) {
        const Stopwatch clock;
        QPainter painter(&image);
        paint(painter);
        times.push_back(1000 * clock.seconds());
    }
    std::sort(times.begin(), times.end());
    return times[2];
}

/// Noise is the hardest thing to draw, and drawing does not need a schedule that is valid.
Result withNoise(const Case& site) {
    Result result;
    result.inputs = site;
    result.schedule = blankSchedule(site);
    std::mt19937 dice(1);
    changeEachArray(result.schedule, [&](const ArrayName& name, Values& values) {
        for (double& value : values)
            value = static_cast<double>(dice() % (std::string_view(name.key) == "on" ? 2 : 100));
    });
    result.accounts = priceSchedule(site, result.schedule);
    return result;
}

void timeCharts() {
    const Result year =
        withNoise(makeNewCase({.time = {.stepMinutes = 15},
                               .days = 365,
                               .supply = {"diesel", "diesel", "gas", "pv", "wind", "battery", "grid"}}));
    Blocks charts = longViewBlocks(year);
    charts.insert(charts.end(), {statusChart(year), dispatchChart(year), unitOutputChart(year), storedEnergyChart(year),
                                 unservedChart(year), priceChart(year)});
    std::pair<double, std::string> slowest;
    for (const Block& block : charts)
        for (const double part : {1.0, 0.1, 0.012, 0.003}) {
            const auto* chart = std::get_if<ChartSpec>(&block);
            if (chart == nullptr)
                continue;
            const Range visible{0, fullRange(*chart).high * (chart->xAxis == XAxis::Time ? part : 1)};
            const double time = milliseconds([&](QPainter& painter) {
                paintChart(painter, {0, 0, 1150, 240}, *chart, visible, lightTheme());
            });
            slowest = std::max(slowest, {time, fmt::format("{}, {} of the year", chart->title, part)});
        }
    fmt::print("Slowest chart at 35,040 steps: {:.0f} ms ({})\n", slowest.first, slowest.second);
}

void timeDiagram() {
    Case site = emptyCase();
    for (int bus = 1; bus < 200; ++bus) {
        const std::string name = site.buses[addAsset(site, section("buses"))].id;
        addAsset(site, section("lines"), site.buses[bus % 5 == 1 ? bus / 3 : bus - 1].id);
        addAsset(site, section(bus % 4 == 0 ? "generators" : "loads"), name);
    }
    const Result result = withNoise(site);
    const DiagramGeometry geometry = layOut(site);
    double slowest = 0;
    for (const double scale : {1150 / geometry.bounds.width(), 0.4, 1.0})
        slowest = std::max(slowest, milliseconds([&](QPainter& painter) {
                               const QRectF visible(geometry.bounds.center() - QPointF(575, 280) / scale,
                                                    QSizeF(1150, 560) / scale);
                               painter.scale(scale, scale);
                               painter.translate(-visible.topLeft());
                               paintDiagram(painter, {site, geometry, lightTheme(), &result}, visible, scale);
                           }));
    fmt::print("Slowest diagram of 200 buses: {:.0f} ms\n", slowest);
}

} // namespace

int main(int count, char** arguments) {
    qputenv("QT_QPA_PLATFORM", "offscreen");
    const QApplication application(count, arguments);
    prepareApplication();
    timeCharts();
    timeDiagram();
}
