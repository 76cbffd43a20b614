#pragma once

#include "ui/charts/chart_painter.h"

namespace mgs::ui {

/// The values under the pointer.
struct ReadOut {
    struct Entry {
        QColor colour;
        std::string name;
        std::string value;
    };
    std::string heading;
    std::vector<Entry> entries;
    std::optional<int> tag;
};

ReadOut readOutAt(const ChartSpec& spec, const ChartFrame& frame, QPointF pointer);
void paintReadOut(QPainter& painter, const ReadOut& readOut, QPointF pointer, const QRectF& bounds);

} // namespace mgs::ui
