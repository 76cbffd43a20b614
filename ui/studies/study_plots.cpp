#include "ui/studies/study_plots.h"

namespace mgs::ui {

StudyPlots::Reading StudyPlots::reading(const Measure& measure) const {
    return
        [this, &measure](int run) { return study.good(run) != nullptr ? measure.of(*study.good(run)) : std::nan(""); };
}

StudyPlots::Reading StudyPlots::finding(const std::string& key, double factor) const {
    return [this, key, factor](int run) { return factor * summary.find(key, run); };
}

bool StudyPlots::isWorthDrawing(const Measure& measure) const {
    const auto used = [&](const auto& run) {
        return study.good(run.first) != nullptr && std::abs(measure.of(run.second.summary())) > 1e-6;
    };
    return measure.key == "total_cost" || std::any_of(study.runs.begin(), study.runs.end(), used);
}

Trace StudyPlots::line(const std::string& name, const QColor& colour, const Reading& read, bool withGap, int first,
                       int stride, double xFactor) const {
    Trace trace{name, colour, Mark::Marked};
    for (int run = first; run < countOf(plan); run += stride)
        trace.tags.push_back(run);
    std::stable_sort(trace.tags.begin(), trace.tags.end(),
                     [&](int left, int right) { return plan[left].coordinates[0] < plan[right].coordinates[0]; });
    for (const int run : trace.tags) {
        const ResultSummary* result = study.good(run);
        trace.x.push_back(xFactor * plan[run].coordinates[0]);
        trace.y.push_back(read(run));
        if (withGap)
            trace.low.push_back(trace.y.back() -
                                (result != nullptr ? result->gap.value_or(0) * std::abs(result->objective) : 0));
    }
    return trace;
}

void StudyPlots::addLines(const std::string& title, const std::string& unit, const std::string& xLabel,
                          std::vector<Trace> traces, bool fromZero) {
    const std::string note = traces.front().low.empty() ? "" : phrase("Whiskers show each run's gap");
    charts.emplace_back(ChartSpec{.title = title,
                                  .yLabel = unit,
                                  .xAxis = XAxis::Number,
                                  .xLabel = xLabel,
                                  .traces = std::move(traces),
                                  .fromZero = fromZero,
                                  .note = note});
}

void StudyPlots::addBars(const std::string& title, const std::string& unit, const QColor& colour, const Reading& read) {
    ChartSpec spec{.title = title, .yLabel = unit, .xAxis = XAxis::Category, .traces = {{title, colour, Mark::Bars}}};
    for (int run = 0; run < countOf(plan); ++run) {
        spec.categories.push_back(plan[run].label);
        spec.traces[0].y.push_back(read(run));
        spec.traces[0].tags.push_back(run);
    }
    charts.emplace_back(std::move(spec));
}

void StudyPlots::addMeasureBars(const std::vector<std::string>& keys) {
    for (const Measure& measure : measures)
        if (contains(keys, measure.key) && isWorthDrawing(measure))
            addBars(measure.label, measure.unit, colourOf(measure), reading(measure));
}

QColor colourOf(const Measure& measure) {
    return measure.key == "unserved_kwh" ? unservedColour() : seriesColour(0);
}

} // namespace mgs::ui
