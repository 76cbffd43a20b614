#include "ui/charts/chart_painter.h"

#include "ui/charts/flow_painter.h"
#include "ui/charts/plot_marks.h"
#include "ui/charts/ticks.h"
#include "ui/style/widgets.h"

namespace mgs::ui {
namespace {

constexpr double leftMargin = 84;
constexpr double rightMargin = 56;
constexpr double lineHeight = 17;

class FramePainter {
public:
    FramePainter(QPainter& painter, const QRectF& area, const ChartSpec& spec, const Theme& theme)
        : painter_(painter), area_(area), spec_(spec), theme_(theme), metrics_(painter.font()) {}

    ChartFrame paint(Range visible) {
        if (spec_.flows) {
            paintFlows(painter_, area_, *spec_.flows, theme_);
            return frame_;
        }
        const double plotWidth = area_.width() - leftMargin - rightMargin;
        if (spec_.xAxis == XAxis::Time && !spec_.heat)
            frame_.meanSpans = meanSpansOf(spec_.time, visible, static_cast<int>(plotWidth / 2));
        double top = spec_.heat ? 24 : spec_.hasLanes() || spec_.hasSwings() ? 4 : paintLegend() + 10;
        top += paintMeansNote(top);
        const bool wraps = spec_.xAxis == XAxis::Category &&
                           std::any_of(spec_.categories.begin(), spec_.categories.end(), [&](const std::string& name) {
                               return contains(name, ' ') &&
                                      metrics_.horizontalAdvance(qs(name)) > plotWidth / countOf(spec_.categories) - 10;
                           });
        frame_.plot =
            area_.adjusted(leftMargin, top, -rightMargin, (spec_.xLabel.empty() ? -24 : -40) - (wraps ? 14 : 0));
        frame_.x = visible;
        if (frame_.plot.width() < 20 || frame_.plot.height() < 20)
            return frame_;
        if (spec_.heat || spec_.hasLanes() || spec_.hasSwings()) {
            paintXAxis();
            paintRowLabels();
            (spec_.heat ? paintHeatMap : spec_.hasLanes() ? paintLanes : paintSwings)(painter_, frame_, spec_, theme_);
            return frame_;
        }
        const std::vector<Shape> shapes = shapesOf(spec_, visible, static_cast<int>(frame_.plot.width() / 2));
        const int ticks = std::clamp(static_cast<int>(frame_.plot.height() / 28), 2, 8);
        frame_.y = roundedRange(extentOf(shapes, false), ticks);
        frame_.right = roundedRange(extentOf(shapes, true), ticks);
        paintXAxis();
        paintYAxis(false, ticks + 2);
        if (!spec_.rightLabel.empty())
            paintYAxis(true, ticks + 2);
        paintBars(painter_, frame_, spec_, theme_);
        paintShapes(painter_, frame_, shapes, theme_);
        paintMarkers(painter_, frame_, spec_, theme_);
        return frame_;
    }

private:
    void write(const QRectF& box, int alignment, const std::string& text) {
        painter_.setPen(theme_.mutedText);
        painter_.drawText(box, alignment | Qt::AlignVCenter | Qt::TextDontClip | Qt::TextSingleLine,
                          metrics_.elidedText(qs(text), Qt::ElideMiddle, box.width() + 1));
    }

    void rule(QPointF from, QPointF to, const QColor& colour) {
        painter_.setPen(QPen(colour, 1));
        painter_.drawLine(from, to);
    }

    /// Under the legend. Returns its height.
    double paintMeansNote(double top) {
        if (frame_.meanSpans.empty())
            return 0;
        const auto any = [&](bool (*is)(const Trace&)) {
            return std::any_of(spec_.traces.begin(), spec_.traces.end(), is);
        };
        const long days =
            std::lround(frame_.meanSpans[frame_.meanSpans.size() / 2].size() * spec_.time.stepHours() / 24);
        std::vector<std::string> parts;
        if (spec_.hasLanes())
            parts.push_back(phrase("The darker a day, the more of it is run"));
        else if (any([](const Trace& trace) { return !trace.alarm; }))
            parts.push_back(days > 1 ? phrase("Means of {} days", days) : phrase("Daily means"));
        if (showsBands(spec_))
            parts.push_back(phrase("bands span the lowest to the highest"));
        if (any([](const Trace& trace) { return trace.nets; }))
            parts.push_back(phrase("storage is net"));
        if (any([](const Trace& trace) { return trace.alarm; }))
            parts.push_back(parts.empty() ? phrase("Each day's peak") : phrase("red shows each day's peak"));
        write({area_.left() + leftMargin, area_.top() + std::max(0.0, top - 10),
               area_.width() - leftMargin - rightMargin, lineHeight},
              Qt::AlignLeft, join(parts, "; "));
        return lineHeight;
    }

    /// On two lines if need be.
    void writeCategory(QRectF box, const std::string& name) {
        size_t cut = name.size();
        while (cut != std::string::npos && cut > 0 && metrics_.horizontalAdvance(qs(name.substr(0, cut))) > box.width())
            cut = name.rfind(' ', cut - 1);
        if (cut == std::string::npos || cut == name.size())
            return write(box, Qt::AlignHCenter, name);
        write(box, Qt::AlignHCenter, name.substr(0, cut));
        write(box.translated(0, 13), Qt::AlignHCenter, name.substr(cut + 1));
    }

    /// Returns its height.
    double paintLegend() {
        const auto listed =
            std::count_if(spec_.traces.begin(), spec_.traces.end(), [](const Trace& trace) { return trace.inLegend; });
        if (listed < 2)
            return 0;
        QPointF at(area_.left() + leftMargin, area_.top());
        int shown = 0;
        for (const Trace& trace : spec_.traces) {
            if (!trace.inLegend)
                continue;
            const double width = std::min(190.0, metrics_.horizontalAdvance(qs(trace.name)));
            if (at.x() + width + 18 > area_.right() - rightMargin) {
                if (at.y() >= area_.top() + 2 * lineHeight) {
                    write({at.x(), at.y(), rightMargin, lineHeight}, Qt::AlignLeft,
                          "+" + std::to_string(listed - shown));
                    break;
                }
                at = {area_.left() + leftMargin, at.y() + lineHeight};
            }
            const QColor colour = theme_.adapt(trace.colour);
            painter_.setPen(QPen(colour, 2, trace.dashed ? Qt::DotLine : Qt::SolidLine, Qt::FlatCap));
            if (trace.mark == Mark::Stacked || trace.mark == Mark::Bars || trace.mark == Mark::Dots)
                painter_.fillRect(QRectF(at.x() + 2, at.y() + 4, 10, 10), colour);
            else
                painter_.drawLine(at + QPointF(0, 9), at + QPointF(13, 9));
            write({at.x() + 17, at.y(), width, lineHeight}, Qt::AlignLeft, trace.name);
            at.rx() += width + 30;
            ++shown;
        }
        return at.y() + lineHeight - area_.top();
    }

    Range extentOf(const std::vector<Shape>& shapes, bool onRight) const {
        Range extent = spec_.fromZero ? Range{0, 0} : Range{infinity, -infinity};
        const auto include = [&](double y) { extent = {std::fmin(extent.low, y), std::fmax(extent.high, y)}; };
        for (const Shape& shape : shapes) {
            if (shape.trace->onRightAxis != onRight)
                continue;
            for (const auto* edge : {&shape.upper, &shape.lower})
                for (const QPointF& point : *edge)
                    include(point.y());
            for (const double y : shape.trace->low)
                include(y);
        }
        for (int at = 0; !onRight && at < countOf(spec_.categories); ++at) {
            Range pile{0, 0};
            for (const Trace& trace : spec_.traces)
                if (trace.mark == Mark::Bars && !std::isnan(trace.y[at]))
                    include((trace.y[at] < 0 ? pile.low : pile.high) += trace.y[at]);
        }
        return extent;
    }

    void paintXAxis() {
        const QRectF& plot = frame_.plot;
        const int most = static_cast<int>(plot.width() / 60);
        std::vector<Tick> ticks;
        double room = 110;
        if (spec_.xAxis == XAxis::Category) {
            const int stride = countOf(spec_.categories) / std::max(1, most * 3 / 2) + 1;
            room = stride * plot.width() / frame_.x.size() - 10;
            for (int at = 0; at < countOf(spec_.categories); at += stride)
                ticks.push_back({at + 0.5, spec_.categories[at]});
        } else {
            ticks = spec_.xAxis == XAxis::Time ? timeTicks(spec_.time, frame_.x, most) : numberTicks(frame_.x, most);
        }
        for (const Tick& tick : ticks) {
            const double x = std::floor(frame_.toPixel(tick.at)) + 0.5;
            if (spec_.xAxis != XAxis::Category)
                rule({x, plot.top()}, {x, plot.bottom() + 4}, theme_.gridLine);
            writeCategory({x - room / 2, plot.bottom() + 4, room, lineHeight}, tick.label);
        }
        write({plot.left(), area_.bottom() - 18, plot.width(), lineHeight}, Qt::AlignHCenter, spec_.xLabel);
    }

    void paintSideLabel(double x, const std::string& text) {
        painter_.save();
        painter_.translate(x, frame_.plot.center().y());
        painter_.rotate(-90);
        write({-area_.height() / 2 + 14, -lineHeight / 2, area_.height() - 28, lineHeight}, Qt::AlignHCenter, text);
        painter_.restore();
    }

    void paintYAxis(bool onRight, int most) {
        const QRectF& plot = frame_.plot;
        double widest = 0;
        for (const Tick& tick : numberTicks(onRight ? frame_.right : frame_.y, most)) {
            const double y = std::floor(frame_.toPixel(0, tick.at, onRight).y()) + 0.5;
            if (!onRight)
                rule({plot.left(), y}, {plot.right(), y}, tick.at == 0 ? theme_.border : theme_.gridLine);
            write({onRight ? plot.right() + 5 : plot.left() - 66, y - lineHeight / 2, 60, lineHeight},
                  onRight ? Qt::AlignLeft : Qt::AlignRight, tick.label);
            widest = std::max(widest, metrics_.horizontalAdvance(qs(tick.label)));
        }
        paintSideLabel(onRight ? plot.right() + widest + 16 : plot.left() - std::max(widest, 30.0) - 20,
                       onRight ? spec_.rightLabel : spec_.yLabel);
    }

    void paintRowLabels() {
        const int rows = spec_.heat ? countOf(spec_.heat->rows) : countOf(spec_.traces);
        const double height = frame_.plot.height() / std::max(1, rows);
        const int needed = static_cast<int>(std::ceil(12 / height));
        const double indent = spec_.heat && !spec_.yLabel.empty() ? 20 : 2;
        for (int row = 0; row<rows; row += needed> 1 && rows % 24 == 0 ? rows / 8 : needed)
            write({area_.left() + indent, frame_.plot.top() + row * height, leftMargin - indent - 6, height},
                  Qt::AlignRight, spec_.heat ? spec_.heat->rowLabels[row] : spec_.traces[row].name);
        if (spec_.heat)
            paintSideLabel(area_.left() + 10, spec_.yLabel);
    }

    QPainter& painter_;
    QRectF area_;
    const ChartSpec& spec_;
    const Theme& theme_;
    QFontMetricsF metrics_;
    ChartFrame frame_;
};

} // namespace

ChartFrame paintChart(QPainter& painter, const QRectF& area, const ChartSpec& spec, Range visible, const Theme& theme) {
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(textFont(11));
    // Qt Charts fills a dashed line with whatever brush it finds.
    painter.setBrush(Qt::NoBrush);
    ChartFrame frame = FramePainter(painter, area, spec, theme).paint(visible);
    painter.restore();
    return frame;
}

} // namespace mgs::ui
