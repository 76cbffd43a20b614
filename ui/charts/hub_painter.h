// The Sankey diagram of several carriers. Each has a band of its own, with its sources on the left, its uses on the
// right and its hub between them. Each hub stands further right than the one above, so converters lead down and across.
#pragma once

#include "ui/charts/chart_spec.h"
#include "ui/style/theme.h"

#include <QPainter>

namespace mgs::ui {

/// In pixels: room for every label, and for the ribbons.
int hubFlowsHeight(const EnergyFlows& energy);
void paintHubFlows(QPainter& painter, const QRectF& area, const FlowDiagram& diagram, const Theme& theme);

} // namespace mgs::ui
