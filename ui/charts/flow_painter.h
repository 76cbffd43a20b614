#pragma once

#include "ui/charts/chart_spec.h"
#include "ui/style/theme.h"

#include <QPainter>

namespace mgs::ui {

/// Sources on the left, storage in the middle, and uses on the right.
void paintFlows(QPainter& painter, const QRectF& area, const FlowDiagram& diagram, const Theme& theme);

} // namespace mgs::ui
