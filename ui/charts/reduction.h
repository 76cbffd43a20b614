#pragma once

// Reduces traces to about what the pixels can show, keeping their peaks.

#include "ui/charts/chart_spec.h"

#include <QList>
#include <QPointF>

namespace mgs::ui {

/// A polyline, or a filled shape when it has a lower edge. All points lie within the visible range.
struct Shape {
    const Trace* trace;
    QList<QPointF> upper;
    QList<QPointF> lower{};
};

/// In the order of painting. `buckets` is how many columns the plot can tell apart.
std::vector<Shape> shapesOf(const ChartSpec& spec, Range visible, int buckets);

/// Splits the visible steps into at most `buckets` spans, whose edges stay put as the view pans.
std::vector<Span> bucketsOf(Range visible, int steps, int buckets);

} // namespace mgs::ui
