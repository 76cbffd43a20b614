#pragma once

#include "ui/charts/chart_spec.h"
#include "ui/style/theme.h"

#include <QPainter>

namespace mgs::ui {

/// Where a painted chart's data went.
struct ChartFrame {
    QRectF plot;
    Range x;
    Range y;
    Range right;
    std::vector<Span> meanSpans; ///< Where it shows means, the steps of each.

    double toPixel(double value) const { return plot.left() + (value - x.low) / x.size() * plot.width(); }
    double fromPixel(double pixel) const { return x.low + (pixel - plot.left()) / plot.width() * x.size(); }
    QPointF toPixel(double xValue, double yValue, bool onRight = false) const {
        const Range& range = onRight ? right : y;
        return {toPixel(xValue), plot.bottom() - (yValue - range.low) / range.size() * plot.height()};
    }
    /// Which of `count` equal rows, from the top, holds this height.
    int rowAt(double pixel, int count) const {
        return std::clamp(static_cast<int>((pixel - plot.top()) / plot.height() * count), 0, count - 1);
    }
};

/// Paints everything but the title. Charts of the same width have the same plot edges, so their time axes line up.
ChartFrame paintChart(QPainter& painter, const QRectF& area, const ChartSpec& spec, Range visible, const Theme& theme);

} // namespace mgs::ui
