#include "ui/charts/plot_marks.h"

#include <QAreaSeries>
#include <QChart>
#include <QGraphicsLayout>
#include <QGraphicsScene>
#include <QLineSeries>
#include <QValueAxis>

namespace mgs::ui {
namespace {

QValueAxis* addAxis(QChart& chart, Qt::Alignment side, double length) {
    auto* axis = new QValueAxis;
    axis->setVisible(false);
    axis->setRange(0, length);
    chart.addAxis(axis, side);
    return axis;
}

} // namespace

void paintShapes(QPainter& painter, const ChartFrame& frame, const std::vector<Shape>& shapes, const Theme& theme) {
    if (shapes.empty())
        return;
    // The series are given in pixels, with a rim so that a line along the plot's edge keeps its full width.
    const QRectF area = frame.plot.adjusted(-2, -2, 2, 2);
    const QRectF local(QPointF(), area.size());
    QGraphicsScene scene;
    scene.setItemIndexMethod(QGraphicsScene::NoIndex);
    auto* chart = new QChart;
    scene.addItem(chart);
    chart->setBackgroundVisible(false);
    chart->legend()->hide();
    chart->setMargins({});
    chart->layout()->setContentsMargins(0, 0, 0, 0);
    QValueAxis* across = addAxis(*chart, Qt::AlignBottom, area.width());
    QValueAxis* up = addAxis(*chart, Qt::AlignLeft, area.height());
    chart->setGeometry(local);
    chart->setPlotArea(local);
    chart->layout()->activate();

    for (const Shape& shape : shapes) {
        const Trace& trace = *shape.trace;
        if (trace.mark == Mark::Dots)
            continue;
        const QColor colour = theme.adapt(trace.colour);
        auto* upper = new QLineSeries(chart);
        QLineSeries* lower = shape.lower.empty() ? nullptr : new QLineSeries(chart);
        QAbstractSeries* series = upper;
        // Qt Charts outlines every line for hit tests, even an area's edges; the thinnest plain pen makes that cheap.
        const QPen hairline(colour, 0, Qt::SolidLine, Qt::FlatCap, Qt::BevelJoin);
        if (lower != nullptr) {
            auto* filled = new QAreaSeries(upper, lower);
            QColor fill = colour;
            fill.setAlphaF(trace.mark == Mark::Stacked ? 1
                           : shape.isBand              ? (trace.colour.isValid() ? 0.2F : 0.1F)
                           : trace.colour.isValid()    ? 0.6F
                                                       : 0.22F);
            filled->setBrush(fill);
            filled->setPen(trace.mark == Mark::Stacked || shape.isBand ? QPen(Qt::NoPen) : hairline);
            series = filled;
        } else {
            const double width = shape.upper.size() > 300 ? 1.1 : trace.dashed ? 1.2 : 1.7;
            upper->setPen(QPen(!theme.dark && qGray(colour.rgb()) > 190 ? colour.darker(120) : colour, width,
                               trace.dashed ? Qt::DashLine : Qt::SolidLine, Qt::FlatCap, Qt::BevelJoin));
        }
        chart->addSeries(series);
        series->attachAxis(across);
        series->attachAxis(up);
        for (const auto& [edge, points] : {std::pair{lower, &shape.lower}, {upper, &shape.upper}}) {
            QList<QPointF> pixels;
            for (const QPointF& point : *points) {
                const QPointF pixel = frame.toPixel(point.x(), point.y(), trace.onRightAxis);
                pixels.push_back({pixel.x() - area.left(), area.bottom() - pixel.y()});
            }
            if (edge != nullptr)
                edge->replace(pixels);
        }
    }
    const bool dense = std::any_of(shapes.begin(), shapes.end(),
                                   [](const Shape& shape) { return shape.upper.size() > 400 && !shape.lower.empty(); });
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing, !dense);
    scene.render(&painter, area, local, Qt::IgnoreAspectRatio);
    painter.restore();
}

} // namespace mgs::ui
