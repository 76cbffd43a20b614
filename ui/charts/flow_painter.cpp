#include "ui/charts/flow_painter.h"

#include "core/base/text.h"
#include "ui/charts/hub_painter.h"
#include "ui/style/widgets.h"

namespace mgs::ui {

namespace {

using Stage = EnergyNode::Stage;

class FlowPainter {
public:
    FlowPainter(QPainter& painter, const QRectF& area, const FlowDiagram& diagram, const Theme& theme)
        : painter_(painter), area_(area.adjusted(flowLabelWidth, 10, -flowLabelWidth, -10)), energy_(diagram.energy),
          colours_(diagram.colours), theme_(theme), kwh_(energy_.nodes.size()), bars_(kwh_.size()) {
        for (const EnergyFlow& flow : energy_.flows) {
            kwh_[flow.from] += flow.kwh;
            kwh_[flow.to] += energy_.nodes[flow.to].stage == Stage::Use ? flow.kwh : 0;
        }
    }

    void paint() {
        const std::array columns{nodesAt(Stage::Source), nodesAt(Stage::Store), nodesAt(Stage::Use)};
        const double gap =
            std::min(flowLabelHeight, area_.height() / 2 / std::max({1, countOf(columns[0]), countOf(columns[2])}));
        const double total = std::accumulate(columns[0].begin(), columns[0].end(), 1e-9,
                                             [&](double sum, int node) { return sum + kwh_[node]; });
        scale_ = (area_.height() - gap * std::max(countOf(columns[0]), countOf(columns[2])) -
                  (columns[1].empty() ? 0 : 2 * flowLabelHeight)) /
                 total;
        for (int column = 0; column < 3; ++column) {
            double top = area_.top();
            for (const int node : columns[column]) {
                const double height = kwh_[node] * scale_;
                // The store stands clear of what passes above it.
                bars_[node] = {area_.left() + column * (area_.width() - flowBarWidth) / 2,
                               column == 1 ? std::max(top, area_.bottom() - flowLabelHeight - height) : top,
                               flowBarWidth, height};
                top += height + gap;
            }
        }
        paintRibbons();
        for (const std::vector<int>& column : columns)
            for (double free = -infinity; const int node : column)
                paintNode(node, free);
    }

private:
    std::vector<int> nodesAt(Stage stage) const {
        std::vector<int> nodes;
        for (int node = 0; node < countOf(kwh_); ++node)
            if (energy_.nodes[node].stage == stage && kwh_[node] > 0)
                nodes.push_back(node);
        return nodes;
    }

    /// At each bar they are in the order of their other ends' heights, so that few cross.
    void paintRibbons() {
        std::vector<EnergyFlow> flows = energy_.flows;
        const auto place = [&](const EnergyFlow& flow) {
            return std::pair(bars_[flow.from].center().y() + (energy_.nodes[flow.from].stage == Stage::Store ? 1e6 : 0),
                             bars_[flow.to].center().y());
        };
        std::stable_sort(flows.begin(), flows.end(),
                         [&](const EnergyFlow& left, const EnergyFlow& right) { return place(left) < place(right); });
        Values given(kwh_.size());
        Values taken(kwh_.size());
        for (const EnergyFlow& flow : flows) {
            const QPointF height(0, flow.kwh * scale_);
            const QPointF from = bars_[flow.from].topRight() +
                                 QPointF(0, std::exchange(given[flow.from], given[flow.from] + height.y()));
            const QPointF to =
                bars_[flow.to].topLeft() + QPointF(0, std::exchange(taken[flow.to], taken[flow.to] + height.y()));
            QColor colour = theme_.adapt(colours_[flow.from]);
            colour.setAlphaF(0.42F);
            painter_.fillPath(ribbonThrough({from, to}, height.y()), colour);
        }
    }

    /// `free` is how far down its column's labels have come. One that has no room is left out.
    void paintNode(int node, double& free) {
        const QRectF& bar = bars_[node];
        const Stage stage = energy_.nodes[node].stage;
        painter_.fillRect(QRectF(bar.topLeft(), QSizeF(flowBarWidth, std::max(1.0, bar.height()))),
                          theme_.adapt(colours_[node]));
        const QRectF box(stage == Stage::Source ? bar.left() - flowLabelWidth
                         : stage == Stage::Use  ? bar.right() + 6
                                                : bar.center().x() - flowLabelWidth / 2,
                         stage == Stage::Store ? bar.bottom() + 3 : bar.center().y() - flowLabelHeight / 2,
                         flowLabelWidth - 6, flowLabelHeight);
        if (box.top() < free - 2)
            return;
        free = box.bottom();
        const QString amount = qs("  " + flowAmountText(kwh_[node]));
        const QFontMetricsF metrics(painter_.font());
        painter_.setPen(theme_.text);
        painter_.drawText(box,
                          Qt::AlignVCenter | Qt::TextSingleLine | Qt::TextDontClip |
                              (stage == Stage::Source ? Qt::AlignRight
                               : stage == Stage::Use  ? Qt::AlignLeft
                                                      : Qt::AlignHCenter),
                          metrics.elidedText(qs(energy_.nodes[node].name), Qt::ElideMiddle,
                                             box.width() - metrics.horizontalAdvance(amount)) +
                              amount);
    }

    QPainter& painter_;
    const QRectF area_;
    const EnergyFlows& energy_;
    const std::vector<QColor>& colours_;
    const Theme& theme_;
    Values kwh_;
    std::vector<QRectF> bars_;
    double scale_ = 0;
};

} // namespace

std::string flowAmountText(double kwh) {
    return kwh >= 1e3 ? formatFixed(kwh / 1000, kwh >= 1e5 ? 0 : 1) + " MWh" : formatFixed(kwh, 1) + " kWh";
}

QPainterPath ribbonThrough(const std::vector<QPointF>& points, double height) {
    QPainterPath ribbon(points.front());
    const auto curveTo = [&](QPointF to) {
        const QPointF bend((to.x() - ribbon.currentPosition().x()) / 2, 0);
        ribbon.cubicTo(ribbon.currentPosition() + bend, to - bend, to);
    };
    std::for_each(points.begin() + 1, points.end(), curveTo);
    if (height <= 0)
        return ribbon;
    const QPointF down(0, height);
    ribbon.lineTo(points.back() + down);
    std::for_each(points.rbegin() + 1, points.rend(), [&](QPointF point) { curveTo(point + down); });
    return ribbon;
}

void paintFlows(QPainter& painter, const QRectF& area, const FlowDiagram& diagram, const Theme& theme) {
    if (area.width() <= 2.5 * flowLabelWidth)
        return;
    if (diagram.energy.hasHubs())
        paintHubFlows(painter, area, diagram, theme);
    else
        FlowPainter(painter, area, diagram, theme).paint();
}

} // namespace mgs::ui
