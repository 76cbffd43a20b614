#include "core/studies/kinds/networked.h"
#include "ui/studies/study_view.h"

namespace mgs::ui {

namespace {

void drawNetworked(StudyPlots& out) {
    const auto tied = out.study.load(0);
    out.addMeasureBars({"total_cost", "unserved_kwh"});
    ChartSpec spec{.title = phrase("Exchange over the ties"),
                   .yLabel = "kW",
                   .time = out.study.base().time,
                   .note = phrase("Export is below zero")};
    for (const std::string& name : tied ? microgridNames(out.study.base()) : std::vector<std::string>())
        spec.traces.push_back({name, seriesColour(countOf(spec.traces)), Mark::Steps, shareOf(*tied, name).importKw});
    out.charts.emplace_back(std::move(spec));
}

} // namespace

StudyView networkedView() {
    return {&NetworkedStudy::kind(), drawNetworked};
}

} // namespace mgs::ui
