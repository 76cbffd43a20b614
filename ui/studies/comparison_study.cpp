#include "core/model/editing.h"
#include "core/studies/kinds/comparison.h"
#include "ui/studies/study_forms.h"

#include <QListWidget>

namespace mgs::ui {

namespace {

std::optional<Study> askComparison(Document& document, QWidget* parent, const Study* earlier) {
    Wizard wizard(parent, qphrase("Compare cases"), qphrase("&Compare"));
    QListWidget* list = checkList("comparedCases");
    for (int index = 0; index < document.caseCount(); ++index)
        addChecked(list, document.caseAt(index).name,
                   earlier == nullptr ||
                       std::any_of(earlier->cases.begin(), earlier->cases.end(),
                                   [&](const Case& each) { return each.name == document.caseAt(index).name; }));
    std::optional<Study> study;
    wizard.addStep(
        qphrase("Which cases?"),
        qphrase("Cases with no up-to-date result are solved first. To make another, use Case ▸ Duplicate case."), list,
        [&] {
            std::vector<Case> cases;
            for (const int index : checkedRows(list))
                cases.push_back(document.caseAt(index));
            study = makeStudy(CaseComparison(), cases);
            int run = 0;
            for (const int index : checkedRows(list)) {
                if (const auto result = document.resultAt(index);
                    result && result->isWhole() && sameInputs(result->inputs, cases[run]))
                    study->runs[run] = result;
                ++run;
            }
        });
    return wizard.run() ? study : std::nullopt;
}

void drawComparison(StudyPlots& out) {
    out.addMeasureBars({"total_cost", "unserved_kwh", "emissions_kg", "renewable_share"});
}

} // namespace

StudyView comparisonView() {
    return {&CaseComparison::kind(), drawComparison, askComparison};
}

} // namespace mgs::ui
