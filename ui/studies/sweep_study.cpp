#include "ui/studies/axes.h"
#include "ui/studies/study_forms.h"

#include <QDoubleSpinBox>
#include <QPushButton>

namespace mgs::ui {

namespace {

std::optional<Study> askSweep(Document& document, QWidget* parent, const Study* earlier) {
    const Case& base = document.current();
    Wizard wizard(parent, qphrase("Sweep"), qphrase("&Run study"));
    const auto [page, form] = formPage();
    AxisPicker axes(base, false, form);
    axes.follow(settingsOf(earlier, SweepStudy()).axes, earlier, false);
    QDoubleSpinBox* gap = gapBox(base, earlier);
    form->addRow(qphrase("Gap"), gap);
    form->addRow(qphrase("Preset"), row({pushButton(qphrase("Generator × renewable penetration"), "penetration",
                                                    [&] { wizard.check([&] { axes.show(penetrationGrid()); }); }),
                                         nullptr}));
    std::optional<Study> study;
    wizard.addStep(qphrase("What should vary?"),
                   qphrase("Type in a list to search all numeric fields.") + " " + valuesGuidance(), page,
                   [&] { study = studyAtGap(axes.sweep(), base, gap); });
    wizard.resize(760, 0);
    return wizard.run() ? study : std::nullopt;
}

void drawSweep(StudyPlots& out) {
    for (const Measure& measure : out.measures)
        if (out.isWorthDrawing(measure))
            addOverAxes(out, out.study.definition.as<SweepStudy>().axes, measure.label, measure.unit, colourOf(measure),
                        out.reading(measure), measure.key == "total_cost");
}

} // namespace

StudyView sweepView() {
    return {&SweepStudy::kind(), drawSweep, askSweep};
}

} // namespace mgs::ui
