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
    bool isBand = false; ///< The range around a line of means.
};

/// In the order of painting. `buckets` is how many columns the plot can tell apart.
std::vector<Shape> shapesOf(const ChartSpec& spec, Range visible, int buckets);

/// Where hours would be a smear, the days that a chart shows means of, several at once if they would be too. Empty
/// where it shows steps.
std::vector<Span> meanSpansOf(const Time& time, Range visible, int buckets);
/// Whether its lines of means have bands, of which more than a few would hide each other.
bool showsBands(const ChartSpec& spec);
/// Of the values that are there; NaN if none is.
double meanOver(const Values& values, Span span);

/// Splits the visible steps into at most `buckets` spans, whose edges stay put as the view pans.
std::vector<Span> bucketsOf(Range visible, int steps, int buckets);

} // namespace mgs::ui
