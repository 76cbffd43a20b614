#include "ui/charts/hub_painter.h"

#include "core/model/carriers.h"
#include "ui/charts/flow_painter.h"
#include "ui/style/widgets.h"

namespace mgs::ui {
namespace {

using FlowStage = EnergyNode::Stage;

constexpr double hubLegendHeight = 22;
/// Above each band, for the name of its hub.
constexpr double bandGap = 24;
constexpr double hubNodeGap = 3;
/// The height that the ribbons get beyond that of the labels, and the most of all, which a page still holds.
constexpr int hubRibbonHeight = 150;
constexpr int mostHubFlowsHeight = 900;

/// The nodes of one carrier that have any flow.
struct CarrierBand {
    int hub;
    std::vector<int> left{}, right{}; ///< Converters and then sources; and uses.
    double bypassKwh = 0;             ///< From sources straight to uses: what is curtailed, or not supplied.
};

/// What flows into and out of each node, without what converters exchange with their surroundings.
struct NodeEnergies {
    Values inKwh, outKwh;
    std::vector<EnergyFlow> flows;

    explicit NodeEnergies(const EnergyFlows& energy) : inKwh(energy.nodes.size()), outKwh(energy.nodes.size()) {
        for (const EnergyFlow& flow : energy.flows) {
            if (energy.nodes[flow.from].stage == FlowStage::Surroundings ||
                energy.nodes[flow.to].stage == FlowStage::Surroundings)
                continue;
            outKwh[flow.from] += flow.kwh;
            inKwh[flow.to] += flow.kwh;
            flows.push_back(flow);
        }
    }
    double kwh(int node) const { return std::max(inKwh[node], outKwh[node]); }
};

bool bypassesHub(const EnergyFlows& energy, const EnergyFlow& flow) {
    return energy.nodes[flow.from].stage == FlowStage::Source && energy.nodes[flow.to].stage == FlowStage::Use;
}

std::vector<CarrierBand> bandsOf(const EnergyFlows& energy, const NodeEnergies& energies) {
    std::vector<CarrierBand> bands;
    for (int hub = 0; hub < countOf(energy.nodes); ++hub) {
        if (energy.nodes[hub].stage != FlowStage::Hub)
            continue;
        CarrierBand band{hub};
        const auto isInBand = [&](int node) { return energy.nodes[node].carrier == energy.nodes[hub].carrier; };
        for (const FlowStage stage : {FlowStage::Converter, FlowStage::Source, FlowStage::Use})
            for (int node = 0; node < countOf(energy.nodes); ++node)
                if (energy.nodes[node].stage == stage && isInBand(node) && energies.kwh(node) > 0)
                    (stage == FlowStage::Use ? band.right : band.left).push_back(node);
        // What bypasses the hub does so beneath it, so the nodes that it joins come last.
        std::set<int> bypassing;
        for (const EnergyFlow& flow : energies.flows)
            if (bypassesHub(energy, flow) && isInBand(flow.from)) {
                band.bypassKwh += flow.kwh;
                bypassing.insert({flow.from, flow.to});
            }
        for (std::vector<int>* side : {&band.left, &band.right})
            std::stable_partition(side->begin(), side->end(), [&](int node) { return !bypassing.contains(node); });
        if (!band.left.empty() || !band.right.empty())
            bands.push_back(std::move(band));
    }
    return bands;
}

int rowCountOf(const std::vector<CarrierBand>& bands) {
    int rows = 0;
    for (const CarrierBand& band : bands)
        rows += std::max(countOf(band.left), countOf(band.right));
    return rows;
}

/// With enough digits to show a loss of a few percent.
std::string conversionText(double inKwh, double outKwh) {
    const bool isInMwh = std::min(inKwh, outKwh) >= 1e4;
    const auto text = [&](double kwh) {
        const double amount = isInMwh ? kwh / 1000 : kwh;
        return formatFixed(amount, amount < 1000 ? 1 : 0);
    };
    return text(inKwh) + " → " + text(outKwh) + (isInMwh ? " MWh" : " kWh");
}

class HubPainter {
public:
    HubPainter(QPainter& painter, const QRectF& area, const FlowDiagram& diagram, const Theme& theme)
        : painter_(painter), area_(area.adjusted(flowLabelWidth, hubLegendHeight, -flowLabelWidth, -6)),
          energy_(diagram.energy), colours_(diagram.colours), theme_(theme), energies_(energy_),
          bands_(bandsOf(energy_, energies_)), bars_(energy_.nodes.size()) {}

    void paint() {
        if (bands_.empty())
            return;
        chooseScale();
        placeBars();
        paintRibbons();
        for (const CarrierBand& band : bands_) {
            paintHub(band.hub);
            for (const std::vector<int>* side : {&band.left, &band.right})
                for (const int node : *side)
                    paintNode(node);
        }
        paintLegend();
    }

private:
    double rowHeightOf(int node) const { return std::max(leastRowHeight_, energies_.kwh(node) * scale_) + hubNodeGap; }

    double heightOf(const CarrierBand& band) const {
        double height = (energies_.kwh(band.hub) + band.bypassKwh) * scale_ + hubNodeGap;
        for (const std::vector<int>* side : {&band.left, &band.right})
            height = std::max(height, std::accumulate(side->begin(), side->end(), 0.0,
                                                      [&](double sum, int node) { return sum + rowHeightOf(node); }));
        return height;
    }

    /// The largest scale at which all the bands fit, by bisection.
    void chooseScale() {
        constexpr int halvings = 30;
        constexpr double mostShareForLabels = 0.85;
        const double room = area_.height() - bandGap * countOf(bands_);
        leastRowHeight_ = std::min(flowLabelHeight, mostShareForLabels * room / rowCountOf(bands_) - hubNodeGap);
        double fitting = 0;
        double tooLarge = room / maxOf(energies_.outKwh);
        for (int halving = 0; halving < halvings; ++halving) {
            scale_ = (fitting + tooLarge) / 2;
            double height = 0;
            for (const CarrierBand& band : bands_)
                height += heightOf(band);
            (height <= room ? fitting : tooLarge) = scale_;
        }
        scale_ = fitting;
    }

    void placeBars() {
        // The share of the way from one hub to the next at which converters stand.
        constexpr double converterPlace = 0.65;
        const double pitch = area_.width() / (countOf(bands_) + 0.4);
        double top = area_.top();
        for (int at = 0; at < countOf(bands_); ++at) {
            const CarrierBand& band = bands_[at];
            const double hubX = area_.left() + (at + 0.7) * pitch - flowBarWidth / 2;
            top += bandGap;
            bars_[band.hub] = {hubX, top, flowBarWidth, energies_.kwh(band.hub) * scale_};
            for (const std::vector<int>* side : {&band.left, &band.right}) {
                double rowTop = top;
                for (const int node : *side) {
                    const FlowStage stage = energy_.nodes[node].stage;
                    const double x = stage == FlowStage::Source ? area_.left()
                                     : stage == FlowStage::Use  ? area_.right() - flowBarWidth
                                                                : hubX - (1 - converterPlace) * pitch;
                    const double height = energies_.kwh(node) * scale_;
                    bars_[node] = {x, rowTop + (rowHeightOf(node) - hubNodeGap - height) / 2, flowBarWidth, height};
                    rowTop += rowHeightOf(node);
                }
            }
            bypasses_[energy_.nodes[band.hub].carrier] = bars_[band.hub].bottomRight() + QPointF(0, hubNodeGap);
            top += heightOf(band);
        }
    }

    /// A ribbon is of the carrier of the hub that it touches.
    Carrier carrierOfFlow(const EnergyFlow& flow) const {
        return energy_.nodes[energy_.nodes[flow.to].stage == FlowStage::Hub ? flow.to : flow.from].carrier;
    }

    QColor fillOf(Carrier carrier) const {
        return carrier == Carrier::Ac ? theme_.mutedText : theme_.adapt(carrierColour(carrier));
    }

    /// At each bar they are in the order of their other ends' heights, so that few cross.
    void paintRibbons() {
        std::vector<EnergyFlow> flows = energies_.flows;
        const auto place = [&](const EnergyFlow& flow) {
            return std::tuple(bypassesHub(energy_, flow), bars_[flow.from].top() + bars_[flow.to].top());
        };
        std::stable_sort(flows.begin(), flows.end(),
                         [&](const EnergyFlow& left, const EnergyFlow& right) { return place(left) < place(right); });
        Values given(bars_.size());
        Values taken(bars_.size());
        for (const EnergyFlow& flow : flows) {
            const double height = flow.kwh * scale_;
            const Carrier carrier = carrierOfFlow(flow);
            std::vector<QPointF> points{bars_[flow.from].topRight() + QPointF(0, given[flow.from]),
                                        bars_[flow.to].topLeft() + QPointF(0, taken[flow.to])};
            given[flow.from] += height;
            taken[flow.to] += height;
            const bool isReal = !bypassesHub(energy_, flow);
            if (!isReal) {
                points.insert(points.begin() + 1, bypasses_[carrier]);
                bypasses_[carrier].ry() += height;
            }
            // A converter's by-product passes under the hub of its main output.
            if (const EnergyNode& from = energy_.nodes[flow.from];
                from.stage == FlowStage::Converter && from.carrier != carrier)
                points.insert(points.begin() + 1, bypasses_[from.carrier] - QPointF(flowBarWidth, 0));
            QColor colour = energy_.nodes[flow.from].section == "unserved" ? unservedColour() : fillOf(carrier);
            colour.setAlphaF(isReal || energy_.nodes[flow.from].section == "unserved" ? 0.36F : 0.14F);
            painter_.fillPath(ribbonThrough(points, height), colour);
            if (isReal)
                paintMiddleLine(std::move(points), height, carrier);
        }
    }

    /// It tells the carrier in grey, and keeps a thin ribbon visible.
    void paintMiddleLine(std::vector<QPointF> points, double height, Carrier carrier) {
        for (QPointF& point : points)
            point.ry() += height / 2;
        painter_.strokePath(ribbonThrough(points, 0), linePenOf(carrier));
    }

    QPen linePenOf(Carrier carrier) const {
        QPen pen = carrierPen(carrier, theme_, carrier == Carrier::Ac ? 0.7 : 1.3);
        pen.setColor(fillOf(carrier));
        return pen;
    }

    void fillBar(int node, const QColor& colour) {
        const QRectF& bar = bars_[node];
        painter_.fillRect(QRectF(bar.topLeft(), QSizeF(flowBarWidth, std::max(1.5, bar.height()))), colour);
    }

    /// The name gives way to the amount. Text that stands over ribbons has a pale ground.
    void write(const QRectF& box, Qt::Alignment alignment, const std::string& name, const std::string& amount) {
        const QFontMetricsF metrics(painter_.font());
        const QString tail = qs("  " + amount);
        const QString text =
            metrics.elidedText(qs(name), Qt::ElideMiddle, box.width() - metrics.horizontalAdvance(tail)) + tail;
        const int flags = static_cast<int>(alignment | Qt::AlignVCenter) | Qt::TextSingleLine | Qt::TextDontClip;
        QColor ground = theme_.surface;
        ground.setAlphaF(0.75F);
        painter_.fillRect(metrics.boundingRect(box, flags, text).adjusted(-2, 0, 2, 0), ground);
        painter_.setPen(theme_.text);
        painter_.drawText(box, flags, text);
    }

    void paintHub(int hub) {
        const EnergyNode& node = energy_.nodes[hub];
        fillBar(hub, theme_.adapt(carrierColour(node.carrier)));
        painter_.save();
        painter_.setFont(textFont(11, QFont::DemiBold));
        write({bars_[hub].left(), bars_[hub].top() - flowLabelHeight - 2, flowLabelWidth, flowLabelHeight},
              Qt::AlignLeft, node.name, flowAmountText(energies_.kwh(hub)));
        painter_.restore();
    }

    /// Where there are too many rows for their labels, the small ones go without.
    void paintNode(int index) {
        const EnergyNode& node = energy_.nodes[index];
        const QRectF& bar = bars_[index];
        fillBar(index, theme_.adapt(colours_[index]));
        if (rowHeightOf(index) < flowLabelHeight - hubNodeGap)
            return;
        const double top = bar.center().y() - flowLabelHeight / 2;
        const bool isConverter = node.stage == FlowStage::Converter;
        const double width = (isConverter ? bar.left() - area_.left() : 0) + flowLabelWidth - 6;
        const std::string amount = isConverter ? conversionText(energies_.inKwh[index], energies_.outKwh[index])
                                               : flowAmountText(energies_.kwh(index));
        if (node.stage == FlowStage::Use)
            write({bar.right() + 6, top, width, flowLabelHeight}, Qt::AlignLeft, node.name, amount);
        else
            write({bar.left() - 6 - width, top, width, flowLabelHeight}, Qt::AlignRight, node.name, amount);
    }

    void paintLegend() {
        constexpr double sampleWidth = 38;
        QPointF at(area_.left(), area_.top() - hubLegendHeight + 10);
        for (const CarrierBand& band : bands_) {
            const EnergyNode& hub = energy_.nodes[band.hub];
            QColor colour = fillOf(hub.carrier);
            colour.setAlphaF(0.36F);
            painter_.fillRect(QRectF(at.x(), at.y() - 5, sampleWidth, 10), colour);
            painter_.setPen(linePenOf(hub.carrier));
            painter_.drawLine(at, at + QPointF(sampleWidth, 0));
            painter_.setPen(theme_.mutedText);
            painter_.drawText(at + QPointF(sampleWidth + 5, 4), qs(hub.name));
            at.rx() += sampleWidth + 20 + QFontMetricsF(painter_.font()).horizontalAdvance(qs(hub.name));
        }
    }

    QPainter& painter_;
    const QRectF area_;
    const EnergyFlows& energy_;
    const std::vector<QColor>& colours_;
    const Theme& theme_;
    const NodeEnergies energies_;
    const std::vector<CarrierBand> bands_;
    std::vector<QRectF> bars_;
    std::map<Carrier, QPointF> bypasses_; ///< Where the next ribbon passes under each hub.
    double scale_ = 0;                    ///< Pixels for each kWh.
    double leastRowHeight_ = 0;
};

} // namespace

int hubFlowsHeight(const EnergyFlows& energy) {
    const std::vector<CarrierBand> bands = bandsOf(energy, NodeEnergies(energy));
    const double forLabels =
        hubLegendHeight + bandGap * countOf(bands) + (flowLabelHeight + hubNodeGap) * rowCountOf(bands);
    return std::min(mostHubFlowsHeight, static_cast<int>(forLabels) + hubRibbonHeight);
}

void paintHubFlows(QPainter& painter, const QRectF& area, const FlowDiagram& diagram, const Theme& theme) {
    HubPainter(painter, area, diagram, theme).paint();
}

} // namespace mgs::ui
