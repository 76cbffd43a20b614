#include "ui/charts/plot_marks.h"

#include "ui/style/widgets.h"

namespace mgs::ui {
namespace {

constexpr size_t mostDrawnCells = 1200;

/// Pale to deep blue: it varies in lightness alone, so it reads in grey and with any colour vision.
QColor heatColour(double fraction, const Theme& theme) {
    static const std::array<QColor, 4> light{"#f3f7fb", "#a6cbe6", "#3585bf", "#0b2f63"};
    static const std::array<QColor, 4> dark{"#262d36", "#27557f", "#4c9be8", "#d8ecff"};
    const auto& stops = theme.dark ? dark : light;
    const float position = 3 * static_cast<float>(std::clamp(fraction, 0.0, 0.9999));
    const QColor& from = stops[static_cast<size_t>(position)];
    const QColor& to = stops[static_cast<size_t>(position) + 1];
    const float part = position - std::floor(position);
    return QColor::fromRgbF(std::lerp(from.redF(), to.redF(), part), std::lerp(from.greenF(), to.greenF(), part),
                            std::lerp(from.blueF(), to.blueF(), part));
}

void paintScale(QPainter& painter, const ChartFrame& frame, const HeatMap& heat, Range range, const Theme& theme) {
    const QRectF bar(frame.plot.right() - 230, frame.plot.top() - 17, 130, 9);
    QLinearGradient gradient(bar.topLeft(), bar.topRight());
    for (const double stop : {0.0, 1.0 / 3, 2.0 / 3, 1.0})
        gradient.setColorAt(stop, heatColour(stop, theme));
    painter.fillRect(bar, gradient);
    const auto label = [&](double value) {
        return qs(formatFixed(value, range.size() >= 20 ? 0 : range.size() >= 1 ? 1 : 3));
    };
    painter.setPen(theme.mutedText);
    painter.drawText(bar.adjusted(-106, -4, -136, 4), Qt::AlignRight | Qt::AlignVCenter, label(range.low));
    painter.drawText(bar.adjusted(136, -4, 150, 4), Qt::AlignLeft | Qt::AlignVCenter,
                     label(range.high) + " " + qs(heat.unit));
}

QString cellNumber(double value, Range range) {
    return qs(formatFixed(value, range.high >= 1000 ? 0 : range.high >= 10 ? 1 : 2));
}

/// Every cell of a map has its number, or none has.
bool numbersFit(const HeatMap& heat, Range range, const QRectF& cell, const QFontMetrics& metrics) {
    for (const Values& row : heat.rows)
        for (const double value : row)
            if (!std::isnan(value) && metrics.horizontalAdvance(cellNumber(value, range)) > cell.width() - 6)
                return false;
    return cell.height() >= 14;
}

QRectF cellBox(const ChartFrame& frame, double left, double right, int row, int rows) {
    const double height = frame.plot.height() / rows;
    return QRectF(QPointF(frame.toPixel(left), frame.plot.top() + row * height),
                  QPointF(frame.toPixel(right), frame.plot.top() + (row + 1) * height)) &
           frame.plot;
}

} // namespace

void paintMarkers(QPainter& painter, const ChartFrame& frame, const ChartSpec& spec, const Theme& theme) {
    for (const Trace& trace : spec.traces)
        for (int at = 0; (trace.mark == Mark::Marked || trace.mark == Mark::Dots) && at < countOf(trace.y); ++at) {
            if (std::isnan(trace.y[at]))
                continue;
            const double x = trace.x.empty() ? at + 0.5 : trace.x[at];
            const QPointF point = frame.toPixel(x, trace.y[at], trace.onRightAxis);
            if (!trace.low.empty() && trace.low[at] < trace.y[at]) {
                const QPointF foot = frame.toPixel(x, trace.low[at]);
                painter.setPen(QPen(theme.text, 1));
                painter.drawLine(point, foot);
                painter.drawLine(foot - QPointF(5, 0), foot + QPointF(5, 0));
            }
            painter.setPen(QPen(theme.surface, 1));
            painter.setBrush(theme.adapt(trace.colour));
            painter.drawEllipse(point, 4.2, 4.2);
        }
}

void paintBars(QPainter& painter, const ChartFrame& frame, const ChartSpec& spec, const Theme& theme) {
    const double half = std::min(0.35, 40 * frame.x.size() / frame.plot.width());
    for (int at = 0; at < countOf(spec.categories); ++at) {
        Range pile{0, 0};
        for (const Trace& trace : spec.traces) {
            if (trace.mark != Mark::Bars || std::isnan(trace.y[at]))
                continue;
            double& edge = trace.y[at] < 0 ? pile.low : pile.high;
            painter.fillRect(
                QRectF(frame.toPixel(at + 0.5 - half, edge), frame.toPixel(at + 0.5 + half, edge + trace.y[at]))
                    .normalized(),
                theme.adapt(trace.colour));
            edge += trace.y[at];
        }
    }
}

void paintLanes(QPainter& painter, const ChartFrame& frame, const ChartSpec& spec, const Theme& theme) {
    const int lanes = countOf(spec.traces);
    const double inset = std::min(2.5, frame.plot.height() / lanes / 6);
    const std::vector<Span> buckets =
        !frame.meanSpans.empty() ? frame.meanSpans
                                 : bucketsOf(frame.x, spec.time.steps, static_cast<int>(frame.plot.width() / 2));
    for (int lane = 0; lane < lanes; ++lane) {
        const Trace& trace = spec.traces[lane];
        const auto bar = [&](double from, double to) {
            return cellBox(frame, from, to, lane, lanes).adjusted(0, inset, 0, -inset);
        };
        // Where steps share a pixel, the colour's strength is the share of them that are on.
        const auto fillRuns = [&](const Values& values, const std::function<void(const QRectF&, double)>& fill) {
            const auto share = [&](Span span) {
                return std::accumulate(values.begin() + span.begin, values.begin() + span.end, 0.0) / span.size();
            };
            for (size_t first = 0, last = 0; !values.empty() && first < buckets.size(); first = ++last) {
                const double strength = share(buckets[first]);
                while (last + 1 < buckets.size() && share(buckets[last + 1]) == strength)
                    ++last;
                if (strength > 0)
                    fill(bar(buckets[first].begin, buckets[last].end), strength);
            }
        };
        QColor track = theme.gridLine;
        track.setAlphaF(0.55F);
        // Smoothing hundreds of thin bars is slow, and leaves seams between them.
        painter.save();
        painter.setRenderHint(QPainter::Antialiasing, false);
        painter.fillRect(bar(frame.x.low, frame.x.high), track);
        fillRuns(trace.y, [&](const QRectF& area, double strength) {
            QColor colour = theme.adapt(trace.colour);
            colour.setAlphaF(static_cast<float>(0.2 + 0.8 * std::min(1.0, strength)));
            painter.fillRect(area, colour);
        });
        painter.restore();
        painter.setPen(QPen(theme.text, 1.5));
        painter.setBrush(QBrush(theme.text, Qt::BDiagPattern));
        fillRuns(trace.low, [&](const QRectF& area, double) { painter.drawRect(area); });
    }
}

void paintHeatMap(QPainter& painter, const ChartFrame& frame, const ChartSpec& spec, const Theme& theme) {
    if (!spec.heat || spec.heat->rows.empty())
        return;
    const HeatMap& heat = *spec.heat;
    Range range{spec.fromZero ? 0 : infinity, heat.limit.value_or(-infinity)};
    for (const Values& row : heat.rows)
        for (const double value : row)
            if (!std::isnan(value))
                range = {std::min(range.low, value), heat.limit.value_or(std::max(range.high, value))};
    if (range.low > range.high)
        return;
    paintScale(painter, frame, heat, range, theme);

    const int rows = countOf(heat.rows);
    const double stride = heat.stepsPerColumn;
    // Days that shared a column would hide their weekends.
    const double mostColumns = stride > 1 ? frame.plot.width() : frame.plot.width() / 2;
    const std::vector<Span> buckets = bucketsOf({frame.x.low / stride, frame.x.high / stride},
                                                countOf(heat.rows.front()), static_cast<int>(mostColumns));
    const bool labelled = spec.xAxis == XAxis::Category;
    const bool numbered =
        labelled && numbersFit(heat, range, cellBox(frame, 0, stride, 0, rows), painter.fontMetrics());
    painter.setRenderHint(QPainter::Antialiasing, false);
    // As shapes, a year's cells would take megabytes of a report.
    QImage cells;
    if (!labelled && rows * buckets.size() > mostDrawnCells) {
        cells = QImage(countOf(buckets), rows, QImage::Format_RGB32);
        cells.fill(theme.surface);
    }
    for (int row = 0; row < rows; ++row)
        for (const Span& bucket : buckets) {
            double peak = std::nan("");
            for (int at = bucket.begin; at < bucket.end; ++at)
                peak = std::fmax(peak, heat.rows[row][at]);
            if (std::isnan(peak))
                continue;
            const QColor colour = peak > heat.limit.value_or(infinity) * 1.01
                                      ? unservedColour()
                                      : heatColour((peak - range.low) / std::max(range.size(), 1e-9), theme);
            if (!cells.isNull()) {
                cells.setPixelColor(static_cast<int>(&bucket - buckets.data()), row, colour);
                continue;
            }
            // Cells overlap a little, or PDF viewers would show seams.
            const QRectF cell = cellBox(frame, bucket.begin * stride, bucket.end * stride, row, rows);
            painter.fillRect(labelled ? cell.adjusted(1, 1, -1, -1) : cell.adjusted(0, 0, 0.6, 0.6), colour);
            if (!numbered)
                continue;
            painter.setPen(colour.lightnessF() > 0.58F ? lightTheme().text : QColor(Qt::white));
            painter.drawText(cell, Qt::AlignCenter, cellNumber(peak, range));
        }
    // Enlarged first, since viewers blur what they enlarge.
    if (!cells.isNull())
        painter.drawImage(
            cellBox(frame, buckets.front().begin * stride, buckets.back().end * stride, 0, 1),
            cells.scaled(cells.width() * std::max(1, 1100 / cells.width()), cells.height() * std::max(1, 200 / rows)));
}

void paintSwings(QPainter& painter, const ChartFrame& frame, const ChartSpec& spec, const Theme& theme) {
    const double height = frame.plot.height() / countOf(spec.traces);
    for (int row = 0; row < countOf(spec.traces); ++row)
        for (const int end : {0, 2}) {
            const Trace& trace = spec.traces[row];
            const QRectF bar = QRectF(QPointF(frame.toPixel(trace.x[1]), frame.plot.top() + (row + 0.18) * height),
                                      QPointF(frame.toPixel(trace.x[end]), frame.plot.top() + (row + 0.82) * height))
                                   .normalized();
            painter.fillRect(bar, theme.adapt(seriesColour(end / 2)));
        }
    const double centre = frame.toPixel(spec.traces.front().x[1]);
    painter.setPen(QPen(theme.text, 1));
    painter.drawLine(QPointF(centre, frame.plot.top()), QPointF(centre, frame.plot.bottom()));
}

} // namespace mgs::ui
