#include "core/summary/result_tables.h"
#include "ui/results/result_charts.h"
#include "ui/style/widgets.h"

namespace mgs::ui {
namespace {

ChartSpec monthlyChart(const ChartSpec& dispatch) {
    ChartSpec spec{.title = phrase("Energy by month"),
                   .yLabel = "kWh",
                   .xAxis = XAxis::Category,
                   .note = phrase("Stores and grids: what they give")};
    const Calendar calendar(dispatch.time);
    const std::vector<Span> months = calendar.months();
    if (months.size() < 2)
        return spec;
    for (const Span month : months)
        spec.categories.push_back(formatTime(calendar.local(month.begin), "MMM yy"));
    for (const Trace& source : dispatch.traces) {
        Trace trace{source.name, source.colour, source.mark == Mark::Stacked ? Mark::Bars : Mark::Dots};
        for (const Span month : months)
            trace.y.push_back(std::accumulate(source.y.begin() + month.begin, source.y.begin() + month.end, 0.0,
                                              [](double sum, double kw) { return sum + std::max(0.0, kw); }) *
                              dispatch.time.stepHours());
        if (maxOf(trace.y) > 0)
            spec.traces.push_back(std::move(trace));
    }
    return spec;
}

ChartSpec durationChart(const ChartSpec& dispatch) {
    ChartSpec spec{.title = phrase("Duration curves"),
                   .yLabel = "kW",
                   .xAxis = XAxis::Number,
                   .xLabel = phrase("Hours at or above")};
    for (const Trace& source : dispatch.traces) {
        Trace& trace = spec.traces.emplace_back(Trace{source.name, source.colour, Mark::Line, source.y});
        std::sort(trace.y.begin(), trace.y.end(), std::greater<>());
        for (int step = 1; step <= countOf(trace.y); ++step)
            trace.x.push_back(step * dispatch.time.stepHours());
    }
    return spec;
}

/// A column for each 24 hours from the start, and a row for each local hour; the cell is that hour's mean.
ChartSpec dayByHourMap(const std::string& title, const std::string& unit, const Time& time, const Values& values) {
    const int stepsPerDay = time.stepsIn(24);
    const int rows = std::min(24, stepsPerDay);
    const int days = (time.steps + stepsPerDay - 1) / stepsPerDay;
    HeatMap heat{{}, std::vector<Values>(rows, Values(days)), unit, stepsPerDay};
    std::vector<Values> counts = heat.rows;
    const Calendar calendar(time);
    for (int step = 0; step < time.steps; ++step) {
        const int row = calendar.civil(step).hour * rows / 24;
        heat.rows[row][step / stepsPerDay] += values[step];
        ++counts[row][step / stepsPerDay];
    }
    for (int row = 0; row < rows; ++row) {
        heat.rowLabels.push_back(fmt::format("{:02}:00", row * 24 / rows));
        for (int day = 0; day < days; ++day)
            heat.rows[row][day] = counts[row][day] > 0 ? heat.rows[row][day] / counts[row][day] : std::nan("");
    }
    return {.title = phrase("{} by day and hour", title), .time = time, .heat = heat};
}

} // namespace

Blocks longViewBlocks(const Result& result) {
    const ChartSpec dispatch = dispatchChart(result);
    Blocks blocks{monthlyChart(dispatch), monthlyTable(result), durationChart(dispatch)};
    const auto addMap = [&](const std::string& title, const std::string& unit, const auto& plans, auto member) {
        Values total(result.schedule.steps);
        for (const auto& plan : plans)
            std::transform(total.begin(), total.end(), (plan.*member).begin(), total.begin(), std::plus<>());
        if (maxOf(total) > 1e-3)
            blocks.emplace_back(dayByHourMap(title, unit, result.inputs.time, total));
    };
    addMap(phrase("Load served"), "kW", result.schedule.loads, &LoadSchedule::servedKw);
    addMap(phrase("Generator output"), "kW", result.schedule.generators, &GeneratorSchedule::kw);
    addMap(phrase("Grid import"), "kW", result.schedule.grids, &GridSchedule::importKw);
    addMap(phrase("Stored energy"), "kWh", result.schedule.storage, &StorageSchedule::energyKwh);
    addMap(phrase("Load shed"), "kW", result.schedule.loads, &LoadSchedule::unservedKw);
    return blocks;
}

} // namespace mgs::ui
