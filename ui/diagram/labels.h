#pragma once

#include <QColor>
#include <QFont>
#include <QRectF>
#include <QString>

#include <vector>

namespace mgs::ui {

/// A piece of a diagram's text.
struct DiagramLabel {
    QString text;
    QFont font;
    QColor colour;
    /// Where it may stand, the best first: the middle of its left edge, or its centre.
    std::vector<QPointF> anchors;
    bool isCentred = true;
    double leastWidth = 0; ///< To which a name may be shortened. A number never is.
    QRectF box{};          ///< Empty if there was no room for it.
};

/// Gives each a box that touches no other and no obstacle, the first ones first. Names then grow into what is left.
void placeLabels(std::vector<DiagramLabel>& labels, std::vector<QRectF> obstacles);

} // namespace mgs::ui
