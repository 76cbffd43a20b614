#include "ui/diagram/labels.h"

#include <QFontMetricsF>

#include <algorithm>
#include <utility>

namespace mgs::ui {

namespace {

constexpr double labelGap = 5;
constexpr double widestName = 340;

QRectF boxAt(const DiagramLabel& label, QPointF anchor, double width) {
    return {anchor.x() - (label.isCentred ? width / 2 : 0), anchor.y() - label.font.pixelSize() / 2.0, width,
            1.0 * label.font.pixelSize()};
}

} // namespace

void placeLabels(std::vector<DiagramLabel>& labels, std::vector<QRectF> obstacles) {
    const size_t first = obstacles.size();
    obstacles.resize(first + labels.size());
    const auto take = [&](size_t at, QPointF anchor, double width) {
        const QRectF box = boxAt(labels[at], anchor, width);
        const QRectF wider = box.adjusted(-labelGap, 0, labelGap, 0);
        for (size_t other = 0; other < obstacles.size(); ++other)
            if (other != first + at && obstacles[other].intersects(other < first ? box : wider))
                return false;
        obstacles[first + at] = labels[at].box = box;
        return true;
    };
    std::vector<double> widths;
    for (size_t at = 0; at < labels.size(); ++at) {
        DiagramLabel& label = labels[at];
        const double whole = widths.emplace_back(QFontMetricsF(label.font).horizontalAdvance(label.text));
        const double width = label.leastWidth > 0 ? std::min(whole, label.leastWidth) : whole;
        const auto free = std::find_if(label.anchors.begin(), label.anchors.end(),
                                       [&](QPointF anchor) { return take(at, anchor, width); });
        label.anchors.erase(label.anchors.begin(), free);
    }
    // A little at a time, so that neighbours share the room between them.
    for (bool grew = true; std::exchange(grew, false);)
        for (size_t at = 0; at < labels.size(); ++at)
            if (const double width = labels[at].box.width(), most = std::min(widths[at], widestName);
                width > 0 && width < most)
                grew |= take(at, labels[at].anchors.front(), std::min(most, width + 6));
    for (size_t at = 0; at < labels.size(); ++at)
        if (DiagramLabel& label = labels[at]; !label.box.isEmpty() && label.box.width() < widths[at])
            label.text = QFontMetricsF(label.font).elidedText(label.text, Qt::ElideMiddle, label.box.width());
}

} // namespace mgs::ui
