#include "core/studies/kinds/survival.h"
#include "ui/studies/study_forms.h"

#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QListWidget>

namespace mgs::ui {

namespace {

std::optional<Study> askSurvivalStudy(Document& document, QWidget* parent) {
    Case base = document.current();
    Wizard wizard(parent, qphrase("Outage survival"), qphrase("&Run study"));
    const auto [page, form] = formPage();
    QListWidget* loads = checkList("criticalLoads");
    for (const Load& load : base.loads)
        addChecked(loads, load.id, load.critical);
    QDoubleSpinBox* hours = numberBox("hours", SurvivalStudy().longestHours, 0.25, 8784, "h");
    form->addRow(qphrase("Critical loads"), loads);
    form->addRow(qphrase("Longest outage"), hours);
    std::optional<Study> study;
    wizard.addStep(qphrase("What must stay served?"),
                   qphrase("The case is solved as usual, and then the grid fails at each step in turn."), page, [&] {
                       for (int index = 0; index < countOf(base.loads); ++index)
                           base.loads[index].critical = contains(checkedRows(loads), index);
                       study = makeStudy(SurvivalStudy{hours->value()}, {base});
                   });
    if (!wizard.run())
        return std::nullopt;
    document.edit(qphrase("Mark critical loads"), [&](Case& site) { site.loads = base.loads; });
    return study;
}

void drawSurvival(StudyPlots& out) {
    const auto& survival = out.study.definition.as<SurvivalStudy>();
    const auto normal = out.study.load(0);
    if (!normal)
        return;
    const Values hours = survivalHours(*normal, survival.longestHours);
    Trace curve{phrase("Survived"), seriesColour(0), Mark::Line};
    for (int point = 0; point <= 288; ++point) {
        curve.x.push_back(survival.longestHours * point / 288);
        curve.y.push_back(100 * survivalShare(hours, curve.x.back()));
    }
    out.addLines(phrase("Survival against duration"), phrase("% of outages"), phrase("Outage lasts (h)"), {curve});
    out.charts.emplace_back(ChartSpec{.title = phrase("Hours survived, by when the grid fails"),
                                      .yLabel = "h",
                                      .time = out.study.base().time,
                                      .traces = {{phrase("Survived"), seriesColour(0), Mark::Stacked, hours}}});
}

} // namespace

StudyView survivalView() {
    return {&SurvivalStudy::kind(), drawSurvival, askSurvivalStudy};
}

} // namespace mgs::ui
