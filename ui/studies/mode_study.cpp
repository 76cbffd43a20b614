#include "core/studies/kinds/modes.h"
#include "ui/studies/study_view.h"

namespace mgs::ui {

namespace {

void drawMode(StudyPlots& out) {
    out.addBars(phrase("Cost"), out.study.base().currency, seriesColour(0), out.finding("operating_cost"));
    out.addBars(phrase("Losses"), "kWh", seriesColour(1), out.finding("losses_kwh"));
    out.addBars(phrase("Emissions"), "kg", seriesColour(2), out.finding("emissions_kg"));
    out.addBars(phrase("Voltage band"), "pu", seriesColour(4), out.finding("voltage_band_pu"));
}

} // namespace

StudyView modeView() {
    return {&ModeStudy::kind(), drawMode};
}

} // namespace mgs::ui
