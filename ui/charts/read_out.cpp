#include "ui/charts/read_out.h"

#include "ui/charts/reduction.h"
#include "ui/style/widgets.h"

namespace mgs::ui {
namespace {

std::string valueText(double value, const std::string& unit) {
    if (std::isnan(value))
        return "–";
    return formatFixed(value, std::abs(value) >= 1000 ? 0
                              : std::abs(value) >= 10 ? 1
                                                      : 3) +
           (unit.size() <= 10 ? " " + unit : "");
}

ReadOut nearestPoint(const ChartSpec& spec, const ChartFrame& frame, QPointF pointer) {
    ReadOut readOut;
    double least = spec.hasSwings() ? 0 : 30;
    for (const Trace& trace : spec.traces)
        for (size_t at = 0; at < trace.y.size(); ++at) {
            const double distance =
                QLineF(pointer, frame.toPixel(trace.x[at], trace.y[at], trace.onRightAxis)).length();
            if (!(distance < least))
                continue;
            least = distance;
            readOut = {spec.xLabel + ": " + formatNumber(trace.x[at]),
                       {{trace.colour, trace.name, valueText(trace.y[at], spec.yLabel)}},
                       trace.tags.empty() ? std::nullopt : std::optional(trace.tags[at])};
        }
    return readOut;
}

} // namespace

ReadOut readOutAt(const ChartSpec& spec, const ChartFrame& frame, QPointF pointer) {
    if (spec.xAxis == XAxis::Number)
        return nearestPoint(spec, frame, pointer);
    const bool overTime = spec.xAxis == XAxis::Time;
    const int count = overTime ? spec.time.steps : countOf(spec.categories);
    if (count == 0)
        return {};
    const int at = std::clamp(static_cast<int>(frame.fromPixel(pointer.x())), 0, count - 1);
    ReadOut readOut;
    const auto days =
        std::find_if(frame.meanSpans.begin(), frame.meanSpans.end(), [at](Span span) { return at < span.end; });
    const bool isMean = days != frame.meanSpans.end();
    const bool byDay = isMean || (spec.heat && spec.heat->stepsPerColumn > 1);
    readOut.heading =
        overTime ? formatTime(Calendar(spec.time).local(at), byDay ? "ddd d MMM yyyy" : "ddd d MMM yyyy, HH:mm")
                 : spec.categories[at];
    if (isMean)
        readOut.heading = phrase("Mean of {}", readOut.heading);
    if (spec.heat && !spec.heat->rows.empty()) {
        const int row = frame.rowAt(pointer.y(), countOf(spec.heat->rows));
        const int column = std::min(at / spec.heat->stepsPerColumn, countOf(spec.heat->rows[row]) - 1);
        readOut.entries.push_back(
            {{}, spec.heat->rowLabels[row], valueText(spec.heat->rows[row][column], spec.heat->unit)});
        if (!spec.heat->tags.empty())
            readOut.tag = spec.heat->tags[row][column];
    }
    for (const Trace& trace : spec.traces) {
        const double value =
            isMean ? meanOver(trace.y, *days) : trace.y[overTime && trace.mark == Mark::Line ? at + 1 : at];
        if (!trace.tags.empty())
            readOut.tag = trace.tags[at];
        if (spec.hasLanes()) {
            if (&trace == &spec.traces[frame.rowAt(pointer.y(), countOf(spec.traces))])
                readOut.entries.push_back({trace.colour, trace.name,
                                           isMean      ? phrase("on for {}", formatPercent(value, 0))
                                           : value > 0 ? phrase("on")
                                                       : phrase("off")});
        } else if (std::abs(value) > 1e-6 || spec.traces.size() <= 3) {
            readOut.entries.push_back(
                {trace.colour, trace.name, valueText(value, trace.onRightAxis ? spec.rightLabel : spec.yLabel)});
        }
    }
    return readOut;
}

void paintReadOut(QPainter& painter, const ReadOut& readOut, QPointF pointer, const QRectF& bounds) {
    if (readOut.heading.empty())
        return;
    constexpr double lineHeight = 15;
    const Theme& theme = currentTheme();
    painter.setFont(textFont(11));
    const QFontMetricsF metrics(painter.font());
    const int rows =
        std::min(countOf(readOut.entries), std::max(1, static_cast<int>(bounds.height() / lineHeight) - 2));
    const int columns = rows == 0 ? 1 : std::min(3, (countOf(readOut.entries) + rows - 1) / rows);
    double width = (metrics.horizontalAdvance(qs(readOut.heading)) + 16) / columns;
    for (const auto& entry : readOut.entries)
        width = std::max(width, metrics.horizontalAdvance(qs(excerpt(entry.name) + entry.value)) + 44);
    QRectF box(pointer.x() + 14, pointer.y() - 10, width * columns, (rows + 1) * lineHeight + 10);
    if (box.right() > bounds.right())
        box.moveRight(pointer.x() - 14);
    box.moveTop(std::max(bounds.top() + 1, std::min(box.top(), bounds.bottom() - box.height() - 1)));
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(theme.border);
    painter.setBrush(theme.surface);
    painter.drawRoundedRect(box, 5, 5);
    painter.setPen(theme.mutedText);
    painter.drawText(box.adjusted(8, 5, 0, 0), Qt::TextSingleLine, qs(readOut.heading));
    painter.setPen(theme.text);
    for (int at = 0; at < std::min(countOf(readOut.entries), rows * columns); ++at) {
        const auto& entry = readOut.entries[at];
        const auto [column, row] = std::div(at, rows);
        const QRectF line(box.left() + 8 + column * width, box.top() + 5 + (row + 1) * lineHeight, width - 16,
                          lineHeight);
        painter.fillRect(QRectF(line.left(), line.top() + 4, 8, 8), theme.adapt(entry.colour));
        painter.drawText(line.adjusted(13, 0, 0, 0), Qt::AlignVCenter | Qt::TextSingleLine, qs(excerpt(entry.name)));
        painter.drawText(line, Qt::AlignVCenter | Qt::AlignRight, qs(entry.value));
    }
}

} // namespace mgs::ui
