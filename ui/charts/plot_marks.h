#pragma once

// What goes inside a chart's plot area.

#include "ui/charts/chart_painter.h"
#include "ui/charts/reduction.h"

namespace mgs::ui {

/// Lines and areas, through Qt Charts.
void paintShapes(QPainter& painter, const ChartFrame& frame, const std::vector<Shape>& shapes, const Theme& theme);
void paintMarkers(QPainter& painter, const ChartFrame& frame, const ChartSpec& spec, const Theme& theme);
void paintBars(QPainter& painter, const ChartFrame& frame, const ChartSpec& spec, const Theme& theme);
void paintLanes(QPainter& painter, const ChartFrame& frame, const ChartSpec& spec, const Theme& theme);
void paintSwings(QPainter& painter, const ChartFrame& frame, const ChartSpec& spec, const Theme& theme);
/// With its colour scale above it.
void paintHeatMap(QPainter& painter, const ChartFrame& frame, const ChartSpec& spec, const Theme& theme);

} // namespace mgs::ui
