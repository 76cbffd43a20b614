#pragma once

#include "ui/charts/chart_spec.h"
#include "ui/style/theme.h"

#include <QPainter>
#include <QPainterPath>

namespace mgs::ui {

/// Of a node's bar, and of the room for its label.
inline constexpr double flowBarWidth = 12;
inline constexpr double flowLabelWidth = 190;
inline constexpr double flowLabelHeight = 15;

/// In kWh, or in MWh if that is shorter.
std::string flowAmountText(double kwh);
/// Its upper edge runs through these points, and is level at each. With no height it is that edge alone.
QPainterPath ribbonThrough(const std::vector<QPointF>& points, double height);

/// Sources on the left, storage or the hubs of carriers in the middle, and uses on the right.
void paintFlows(QPainter& painter, const QRectF& area, const FlowDiagram& diagram, const Theme& theme);

} // namespace mgs::ui
