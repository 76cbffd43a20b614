#include "ui/wizards/series_preview.h"

#include "core/base/text.h"
#include "core/exchange/series/timeline.h"
#include "core/model/validation.h"
#include "core/summary/result_tables.h"
#include "ui/style/theme.h"

namespace mgs::ui {

ChartSpec previewChart(const std::string& title, const std::string& unit, const Time& time, const Values& values) {
    ChartSpec spec{.title = title,
                   .yLabel = unit,
                   .time = time,
                   .traces = {{title, seriesColour(0), Mark::Steps, values}},
                   .note = describeHorizon(time)};
    const Values present = withoutGaps(values);
    if (present.size() == values.size())
        return spec;
    Trace gaps{.name = phrase("Gaps"), .colour = QColor("#f3b8b4"), .mark = Mark::Stacked, .y = values, .alarm = true};
    const double height = std::max(1e-3, maxOf(present));
    for (double& value : gaps.y)
        value = std::isnan(value) ? height : 0;
    spec.traces.push_back(std::move(gaps));
    return spec;
}

void expectValidTime(const Case& site) {
    if (!isValid(site.time))
        throw InputError(phrase("The case's time settings have errors. Correct them first."));
}

} // namespace mgs::ui
