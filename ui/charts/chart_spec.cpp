#include "ui/charts/chart_spec.h"

#include "core/base/text.h"
#include "ui/charts/hub_painter.h"

namespace mgs::ui {
namespace {

std::string titled(const std::string& name, const std::string& unit) {
    return unit.empty() || unit == name ? name : name + " (" + unit + ")";
}

Table scatterData(const ChartSpec& spec) {
    Table table{spec.title, {{phrase("Series")}, {spec.xLabel}, {spec.yLabel}}};
    for (const Trace& trace : spec.traces)
        for (size_t at = 0; at < trace.y.size(); ++at)
            table.rows.push_back({trace.name, trace.x[at], cellOf(trace.y[at])});
    return table;
}

} // namespace

int ChartSpec::naturalHeight() const {
    if (hasLanes())
        return 34 + std::clamp(countOf(traces) * 18, 40, 560);
    if (flows && flows->energy.hasHubs())
        return hubFlowsHeight(flows->energy);
    if (flows)
        return std::clamp(34 * countOf(flows->energy.flows), 250, 330);
    if (hasSwings())
        return 60 + 34 * countOf(traces);
    if (heat)
        return 80 + std::clamp(countOf(heat->rows) * (xAxis == XAxis::Category   ? (countOf(heat->rows) > 8 ? 20 : 36)
                                                      : heat->stepsPerColumn > 1 ? 7
                                                                                 : 16),
                               60, 480);
    return xAxis == XAxis::Time ? 220 : 250;
}

Range fullRange(const ChartSpec& spec) {
    if (spec.xAxis != XAxis::Number)
        return {0, std::max(1.0, 1.0 * (spec.xAxis == XAxis::Time ? spec.time.steps : countOf(spec.categories)))};
    Range range{infinity, -infinity};
    bool marked = false;
    for (const Trace& trace : spec.traces) {
        marked |= trace.mark == Mark::Marked || trace.mark == Mark::Dots || trace.mark == Mark::Swing;
        for (const double x : trace.x)
            range = {std::min(range.low, x), std::max(range.high, x)};
    }
    if (range.low > range.high)
        return {};
    const double margin = range.size() > 1e-9 * std::abs(range.high) ? (marked ? 0.03 * range.size() : 0)
                                                                     : std::max(1.0, 0.05 * std::abs(range.high));
    return {range.low - margin, range.high + margin};
}

Table dataOf(const ChartSpec& spec) {
    if (spec.flows)
        return energyFlowTable(spec.flows->energy);
    if (spec.xAxis == XAxis::Number)
        return scatterData(spec);
    const bool overTime = spec.xAxis == XAxis::Time;
    const int stride = spec.heat ? spec.heat->stepsPerColumn : 1;
    const int count = overTime ? (spec.time.steps + stride - 1) / stride : countOf(spec.categories);
    const Calendar calendar(spec.time);
    Table table{spec.title, {{overTime ? phrase("Time") : spec.xLabel}}};
    for (int at = 0; at < count; ++at)
        table.rows.push_back({overTime ? Cell(Moment{calendar.local(at * stride)}) : Cell(spec.categories[at])});
    const auto add = [&](const std::string& title, const Values& values, int skipped) {
        table.columns.push_back({title});
        for (int at = 0; at < count; ++at)
            table.rows[at].push_back(at + skipped < countOf(values) ? cellOf(values[at + skipped]) : Cell());
    };
    // A line through step boundaries is listed by its value at each step's end.
    for (const Trace& trace : spec.traces)
        add(titled(trace.name, trace.onRightAxis ? spec.rightLabel : spec.yLabel), trace.y,
            overTime && trace.mark == Mark::Line ? 1 : 0);
    for (size_t at = 0; spec.heat && at < spec.heat->rows.size(); ++at)
        add(titled(spec.heat->rowLabels[at], spec.heat->unit), spec.heat->rows[at], 0);
    return table;
}

} // namespace mgs::ui
