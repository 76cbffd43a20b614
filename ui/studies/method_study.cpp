#include "core/studies/kinds/methods.h"
#include "ui/studies/study_view.h"

namespace mgs::ui {

namespace {

void drawMethod(StudyPlots& out) {
    out.addBars(phrase("Distance from the MILP bound"), "%", seriesColour(0), [&out](int run) {
        return out.study.good(run) != nullptr ? 100 * out.study.good(run)->gap.value_or(std::nan("")) : std::nan("");
    });
    out.addBars(phrase("Time"), "s", seriesColour(1), [&out](int run) {
        return out.study.good(run) != nullptr ? out.study.good(run)->seconds : std::nan("");
    });
}

} // namespace

StudyView methodView() {
    return {&MethodStudy::kind(), drawMethod};
}

} // namespace mgs::ui
