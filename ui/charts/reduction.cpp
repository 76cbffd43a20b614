#include "ui/charts/reduction.h"

#include "core/model/calendar.h"

#include <functional>
#include <map>

namespace mgs::ui {
namespace {

/// One point for each of many narrow buckets, and a flat top for each of a few wide ones.
void extend(QList<QPointF>& points, Span bucket, double y, Range visible, bool dense) {
    const double left = std::max<double>(bucket.begin, visible.low);
    const double right = std::min<double>(bucket.end, visible.high);
    for (const double x : {left, right}) {
        if (dense && x == left && !points.empty())
            continue;
        if (points.size() > 1 && points.back().y() == y && points[points.size() - 2].y() == y)
            points.back().setX(x);
        else
            points.push_back({x, y});
    }
}

/// Each bucket shows one real step: its worst alarm if it has one, else its tallest pile.
void addPile(const ChartSpec& spec, const std::vector<Span>& buckets, Range visible, double sign,
             std::vector<Shape>& shapes) {
    std::vector<Shape> layers;
    for (const Trace& trace : spec.traces)
        if (trace.mark == Mark::Stacked &&
            std::any_of(trace.y.begin(), trace.y.end(), [&](double y) { return sign * y > 1e-9; }))
            layers.push_back({&trace, {}, {{visible.low, 0}, {visible.high, 0}}});
    for (const Span bucket : buckets) {
        std::pair<double, double> tallest{-1, -1};
        int shown = bucket.begin;
        for (int step = bucket.begin; step < bucket.end; ++step) {
            std::pair<double, double> pile{0, 0};
            for (const Shape& layer : layers) {
                const double height = std::max(0.0, sign * layer.trace->y[step]);
                pile = {pile.first + (layer.trace->alarm && height > 1e-6 ? height : 0), pile.second + height};
            }
            if (pile > tallest)
                std::tie(tallest, shown) = std::pair(pile, step);
        }
        double height = 0;
        for (Shape& layer : layers)
            extend(layer.upper, bucket, sign * (height += std::max(0.0, sign * layer.trace->y[shown])), visible,
                   buckets.size() > 200);
    }
    // Every layer is filled from zero, tallest first, which leaves no seams between them.
    shapes.insert(shapes.end(), layers.rbegin(), layers.rend());
}

/// With several steps to a bucket, a line becomes the band between their least and greatest.
void addOverTime(const Trace& trace, const std::vector<Span>& buckets, Range visible, std::vector<Shape>& shapes) {
    const bool atBoundaries = trace.mark == Mark::Line;
    const bool banded = std::any_of(buckets.begin(), buckets.end(), [](Span bucket) { return bucket.size() > 1; });
    const auto between = [&](double x) {
        const int before = std::min(static_cast<int>(x), countOf(trace.y) - 2);
        return QPointF(x, std::lerp(trace.y[before], trace.y[before + 1], x - before));
    };
    Shape shape{&trace, {}};
    for (const Span bucket : buckets) {
        Range extent{infinity, -infinity};
        for (int step = bucket.begin; step < bucket.end + (atBoundaries ? 1 : 0); ++step)
            if (!std::isnan(trace.y[step]))
                extent = {std::min(extent.low, trace.y[step]), std::max(extent.high, trace.y[step])};
        if (extent.low > extent.high) {
            if (!shape.upper.empty())
                shapes.push_back(std::exchange(shape, {&trace, {}}));
        } else if (atBoundaries && !banded) {
            if (shape.upper.empty())
                shape.upper.push_back(between(std::max<double>(bucket.begin, visible.low)));
            shape.upper.push_back(between(std::min<double>(bucket.end, visible.high)));
        } else {
            extend(shape.upper, bucket, extent.high, visible, buckets.size() > 200);
            if (banded)
                extend(shape.lower, bucket, extent.low, visible, buckets.size() > 200);
        }
    }
    if (shape.lower == shape.upper)
        shape.lower.clear();
    if (!shape.upper.empty())
        shapes.push_back(std::move(shape));
}

/// A point in the middle of each span, drawn out to the edges of the view.
QList<QPointF> throughSpans(const std::vector<Span>& spans, Range visible, const std::function<double(Span)>& valueOf) {
    QList<QPointF> points;
    for (const Span span : spans)
        if (const double y = valueOf(span); !std::isnan(y))
            points.push_back({std::clamp((span.begin + span.end) / 2.0, visible.low, visible.high), y});
    if (!points.empty()) {
        points.front().setX(std::min(points.front().x(), visible.low));
        points.back().setX(visible.high);
    }
    return points;
}

double extremeOver(const Values& values, Span span, double sign) {
    double extreme = std::nan("");
    for (int step = span.begin; step < span.end; ++step)
        extreme = std::fmax(extreme, sign * values[step]);
    return sign * extreme;
}

void addMeanPile(const ChartSpec& spec, const std::vector<Span>& spans, Range visible, double sign,
                 std::vector<Shape>& shapes) {
    const auto first = static_cast<std::ptrdiff_t>(shapes.size());
    std::map<int, double> heights;
    for (const Trace& trace : spec.traces) {
        if (trace.mark != Mark::Stacked || trace.alarm ||
            std::none_of(trace.y.begin(), trace.y.end(), [&](double y) { return sign * y > 1e-9; }))
            continue;
        const auto top = [&](Span span) {
            double sum = 0;
            for (int step = span.begin; step < span.end; ++step)
                sum += trace.nets ? sign * trace.y[step] : std::max(0.0, sign * trace.y[step]);
            return sign * (heights[span.begin] += std::max(0.0, sum) / span.size());
        };
        shapes.insert(shapes.begin() + first,
                      {&trace, throughSpans(spans, visible, top), {{visible.low, 0}, {visible.high, 0}}});
    }
}

/// A mean would hide an alarm, so that keeps each day's peak.
std::vector<Shape> meanShapesOf(const ChartSpec& spec, const std::vector<Span>& spans, Range visible) {
    std::vector<Shape> shapes;
    for (const double sign : {1.0, -1.0})
        addMeanPile(spec, spans, visible, sign, shapes);
    for (const Trace& trace : spec.traces) {
        if (trace.mark == Mark::Stacked || !showsBands(spec))
            continue;
        Shape band{&trace, throughSpans(spans, visible, [&](Span span) { return extremeOver(trace.y, span, 1); }),
                   throughSpans(spans, visible, [&](Span span) { return extremeOver(trace.y, span, -1); }), true};
        if (band.upper != band.lower && !trace.dashed)
            shapes.push_back(std::move(band));
    }
    for (const Trace& trace : spec.traces) {
        Shape shape{&trace, {}};
        if (trace.mark != Mark::Stacked) {
            shape.upper = throughSpans(spans, visible, [&](Span span) { return meanOver(trace.y, span); });
        } else if (trace.alarm) {
            shape.lower = {{visible.low, 0}, {visible.high, 0}};
            for (const Span span : spans)
                extend(shape.upper, span, extremeOver(trace.y, span, 1), visible, false);
        }
        if (!shape.upper.empty())
            shapes.push_back(std::move(shape));
    }
    return shapes;
}

} // namespace

bool showsBands(const ChartSpec& spec) {
    const auto lines = std::count_if(spec.traces.begin(), spec.traces.end(), [](const Trace& trace) {
        return (trace.mark == Mark::Steps || trace.mark == Mark::Line) && !trace.dashed;
    });
    return lines > 0 && lines <= 3;
}

double meanOver(const Values& values, Span span) {
    double sum = 0;
    int count = 0;
    for (int step = span.begin; step < span.end; ++step) {
        sum += std::isnan(values[step]) ? 0 : values[step];
        count += std::isnan(values[step]) ? 0 : 1;
    }
    return count > 0 ? sum / count : std::nan("");
}

std::vector<Span> meanSpansOf(const Time& time, Range visible, int buckets) {
    constexpr double mostDaysInSteps = 35;
    const double days = visible.size() * time.stepHours() / 24;
    if (days <= mostDaysInSteps || time.stepMinutes >= 1440)
        return {};
    const auto together = static_cast<size_t>(std::ceil(days / std::max(370, buckets)));
    const std::vector<Span> all = Calendar(time).days();
    std::vector<Span> spans;
    for (size_t day = 0; day < all.size(); day += together)
        if (const Span span{all[day].begin, all[std::min(day + together, all.size()) - 1].end};
            span.end > visible.low && span.begin < visible.high)
            spans.push_back(span);
    return spans;
}

std::vector<Span> bucketsOf(Range visible, int steps, int buckets) {
    const int first = std::clamp(static_cast<int>(visible.low), 0, steps);
    const int end = std::clamp(static_cast<int>(std::ceil(visible.high)), 0, steps);
    const int width = std::max(1, static_cast<int>(std::ceil(visible.size() / std::max(1, buckets))));
    std::vector<Span> spans;
    for (int begin = first - first % width; begin < end; begin += width)
        spans.push_back({std::max(begin, first), std::min(begin + width, end)});
    return spans;
}

std::vector<Shape> shapesOf(const ChartSpec& spec, Range visible, int buckets) {
    if (const std::vector<Span> days = meanSpansOf(spec.time, visible, buckets);
        spec.xAxis == XAxis::Time && !days.empty())
        return meanShapesOf(spec, days, visible);
    std::vector<Shape> shapes;
    const std::vector<Span> spans = bucketsOf(visible, spec.time.steps, buckets);
    for (const double sign : {1.0, -1.0})
        addPile(spec, spans, visible, sign, shapes);
    for (const Trace& trace : spec.traces) {
        if (trace.mark == Mark::Stacked || trace.mark == Mark::Bars || trace.mark == Mark::Lane)
            continue;
        if (spec.xAxis == XAxis::Time) {
            addOverTime(trace, spans, visible, shapes);
            continue;
        }
        // Long curves off the time axis are sorted ones, whose extremes are their ends.
        Shape shape{&trace, {}};
        const int stride = trace.mark == Mark::Line ? std::max(1, countOf(trace.y) / std::max(400, buckets)) : 1;
        for (int at = 0; at < countOf(trace.y); ++at)
            if ((at % stride == 0 || at + 1 == countOf(trace.y)) && !std::isnan(trace.y[at]))
                shape.upper.push_back({trace.x.empty() ? at + 0.5 : trace.x[at], trace.y[at]});
        if (!shape.upper.empty())
            shapes.push_back(std::move(shape));
    }
    return shapes;
}

} // namespace mgs::ui
