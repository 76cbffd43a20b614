#include "ui/studies/study_view.h"

#include "core/summary/form_words.h"

namespace mgs::ui {

StudyView adequacyView(), securityView(), backupView(), designView(), financeView(), shareView(), faultView(),
    sizingView(), sweepView(), survivalView(), tariffView(), comparisonView(), networkedView(), modeView(),
    methodView(), chargingView();

StudyView viewOf(const StudyKind& kind) {
    for (const StudyView& view : {adequacyView(), securityView(), backupView(), designView(), financeView(),
                                  shareView(), faultView(), sizingView(), sweepView(), survivalView(), tariffView(),
                                  comparisonView(), networkedView(), modeView(), methodView(), chargingView()})
        if (view.kind == &kind)
            return view;
    return {&kind, [](StudyPlots& out) {
                out.addMeasureBars({"total_cost", "fuel", "unserved_kwh", "curtailed_kwh"});
            }};
}

Blocks studyBlocks(const Study& study, const StudySummary& summary) {
    Blocks blocks{Statement{summary.headline}, summary.figures};
    std::vector<std::string> remarks;
    for (const std::string& note : summary.notes)
        if (note.starts_with(phrase("Warning")))
            blocks.emplace_back(Statement{inFormWords(note), true});
        else
            remarks.push_back(inFormWords(note));
    const auto leading = summary.tables.begin() + (study.kind().tableLeads ? 1 : 0);
    blocks.insert(blocks.end(), summary.tables.begin(), leading);
    blocks.insert(blocks.end(), remarks.begin(), remarks.end());
    StudyPlots plots(study, summary);
    if (study.defect.empty())
        viewOf(study.kind()).draw(plots);
    blocks.insert(blocks.end(), plots.charts.begin(), plots.charts.end());
    blocks.insert(blocks.end(), leading, summary.tables.end());
    return withoutEmpty(std::move(blocks));
}

} // namespace mgs::ui
