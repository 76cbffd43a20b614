#include "core/studies/kinds/charging.h"
#include "ui/studies/study_view.h"

namespace mgs::ui {

namespace {

/// The mean draw in each hour of the day.
Trace meanDayOfCharging(const Result& result, const std::string& name, const QColor& colour) {
    constexpr int hoursInADay = 24;
    const Calendar calendar(result.inputs.time);
    const Values drawnKw = fleetDrawKw(result);
    Values sumsKw(hoursInADay), steps(hoursInADay);
    for (int step = 0; step < countOf(drawnKw); ++step) {
        sumsKw[calendar.civil(step).hour] += drawnKw[step];
        ++steps[calendar.civil(step).hour];
    }
    Trace trace{name, colour, Mark::Line};
    for (int hour = 0; hour < hoursInADay; ++hour)
        if (steps[hour] > 0) {
            trace.x.push_back(hour);
            trace.y.push_back(sumsKw[hour] / steps[hour]);
        }
    return trace;
}

void drawCharging(StudyPlots& out) {
    std::vector<Trace> days;
    for (int run = 0; run < countOf(out.plan); ++run)
        if (const auto result = out.study.load(run))
            days.push_back(meanDayOfCharging(*result, out.plan[run].label, seriesColour(run)));
    out.addLines(phrase("When the vehicles charge"), phrase("Mean kW"), phrase("Hour of the day"), std::move(days));
    out.addMeasureBars({"total_cost"});
}

} // namespace

StudyView chargingView() {
    return {&ChargingStudy::kind(), drawCharging};
}

} // namespace mgs::ui
