#include "ui/charts/flow_painter.h"

#include "core/base/text.h"
#include "ui/style/widgets.h"

#include <QPainterPath>

namespace mgs::ui {

namespace {

using Stage = EnergyNode::Stage;

constexpr double barWidth = 12;
constexpr double labelWidth = 190;
constexpr double labelHeight = 15;

class FlowPainter {
public:
    FlowPainter(QPainter& painter, const QRectF& area, const FlowDiagram& diagram, const Theme& theme)
        : painter_(painter), area_(area.adjusted(labelWidth, 10, -labelWidth, -10)), energy_(diagram.energy),
          colours_(diagram.colours), theme_(theme), kwh_(energy_.nodes.size()), bars_(kwh_.size()) {
        for (const EnergyFlow& flow : energy_.flows) {
            kwh_[flow.from] += flow.kwh;
            kwh_[flow.to] += energy_.nodes[flow.to].stage == Stage::Use ? flow.kwh : 0;
        }
    }

    void paint() {
        const std::array columns{nodesAt(Stage::Source), nodesAt(Stage::Store), nodesAt(Stage::Use)};
        const double gap =
            std::min(labelHeight, area_.height() / 2 / std::max({1, countOf(columns[0]), countOf(columns[2])}));
        const double total = std::accumulate(columns[0].begin(), columns[0].end(), 1e-9,
                                             [&](double sum, int node) { return sum + kwh_[node]; });
        scale_ = (area_.height() - gap * std::max(countOf(columns[0]), countOf(columns[2])) -
                  (columns[1].empty() ? 0 : 2 * labelHeight)) /
                 total;
        for (int column = 0; column < 3; ++column) {
            double top = area_.top();
            for (const int node : columns[column]) {
                const double height = kwh_[node] * scale_;
                // The store stands clear of what passes above it.
                bars_[node] = {area_.left() + column * (area_.width() - barWidth) / 2,
                               column == 1 ? std::max(top, area_.bottom() - labelHeight - height) : top, barWidth,
                               height};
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
            const QPointF bend((to.x() - from.x()) / 2, 0);
            QPainterPath ribbon(from);
            ribbon.cubicTo(from + bend, to - bend, to);
            ribbon.lineTo(to + height);
            ribbon.cubicTo(to + height - bend, from + height + bend, from + height);
            QColor colour = theme_.adapt(colours_[flow.from]);
            colour.setAlphaF(0.42F);
            painter_.fillPath(ribbon, colour);
        }
    }

    /// `free` is how far down its column's labels have come. One that has no room is left out.
    void paintNode(int node, double& free) {
        const QRectF& bar = bars_[node];
        const Stage stage = energy_.nodes[node].stage;
        painter_.fillRect(QRectF(bar.topLeft(), QSizeF(barWidth, std::max(1.0, bar.height()))),
                          theme_.adapt(colours_[node]));
        const QRectF box(stage == Stage::Source ? bar.left() - labelWidth
                         : stage == Stage::Use  ? bar.right() + 6
                                                : bar.center().x() - labelWidth / 2,
                         stage == Stage::Store ? bar.bottom() + 3 : bar.center().y() - labelHeight / 2, labelWidth - 6,
                         labelHeight);
        if (box.top() < free - 2)
            return;
        free = box.bottom();
        const double kwh = kwh_[node];
        const QString amount = qs("  " + (kwh >= 1e5   ? formatFixed(kwh / 1000, 0) + " MWh"
                                          : kwh >= 1e3 ? formatFixed(kwh / 1000, 1) + " MWh"
                                                       : formatFixed(kwh, 1) + " kWh"));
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

void paintFlows(QPainter& painter, const QRectF& area, const FlowDiagram& diagram, const Theme& theme) {
    if (area.width() > 2.5 * labelWidth)
        FlowPainter(painter, area, diagram, theme).paint();
}

} // namespace mgs::ui
