#include "core/studies/kinds/sizing.h"
#include "ui/studies/axes.h"
#include "ui/studies/study_forms.h"

#include <QDoubleSpinBox>
#include <QLabel>

namespace mgs::ui {

namespace {

std::optional<Study> askSizing(Document& document, QWidget* parent, const Study* earlier) {
    const Case& base = document.current();
    Wizard wizard(parent, qphrase("Sizing study"), qphrase("&Run study"));
    const auto [sizesPage, sizes] = formPage();
    AxisPicker axes(base, true, sizes);
    axes.follow(settingsOf(earlier, SizingStudy()).axes, earlier, true);
    const auto [moneyPage, money] = formPage();
    const SizingEconomics usual = settingsOf(earlier, SizingStudy()).economics;
    QDoubleSpinBox* interest = numberBox("interest", 100 * usual.interest, 0, 100, "%");
    QDoubleSpinBox* years = numberBox("years", usual.years, 1, 100, qphrase("years"));
    QDoubleSpinBox* control = numberBox("control", usual.controlInvestment, 0, 1e9, qs(base.currency));
    QDoubleSpinBox* yearly =
        numberBox("controlPerYear", usual.controlPerYear, 0, 1e9, qphrase("{} a year", base.currency));
    QDoubleSpinBox* gap = gapBox(base, earlier);
    QLabel* warnings = plainLabel({}, "warning", true);
    money->addRow(qphrase("Real discount rate"), interest);
    money->addRow(qphrase("Project life"), years);
    money->addRow(qphrase("Control device, each unit"), control);
    money->addRow(qphrase("Metering and communication"), yearly);
    money->addRow(qphrase("Gap"), gap);
    money->addRow(warnings);
    std::optional<Study> study;
    const auto build = [&] {
        const SizingStudy sweep{axes.sweep().axes,
                                {interest->value() / 100, years->value(), control->value(), yearly->value()}};
        study = studyAtGap(sweep, base, gap);
        warnings->setText(qs(join(sizingWarnings(sweep, base), "\n")));
    };
    wizard.addStep(qphrase("Which sizes?"),
                   valuesGuidance() + " " + qphrase("An asset's limits scale with its size, and 0 leaves it out."),
                   sizesPage, build);
    wizard.addStep(qphrase("Economics"), qphrase("Investment, O&M and lifetime come from each asset's form."),
                   moneyPage, build);
    wizard.resize(760, 420);
    return wizard.run() ? study : std::nullopt;
}

void addTradeOff(StudyPlots& out, const std::vector<Appraisal>& designs, const std::string& title,
                 const std::string& xLabel, double Appraisal::*figure, double factor) {
    std::vector<Trace> traces{{phrase("Pareto-optimal"), seriesColour(0), Mark::Dots},
                              {phrase("Dominated"), QColor("#a9b3bd"), Mark::Dots}};
    for (const Appraisal& design : designs) {
        Trace& trace = traces[design.dominated ? 1 : 0];
        trace.x.push_back(design.*figure * factor);
        trace.y.push_back(design.netPresentCost);
        trace.tags.push_back(design.run);
    }
    if (std::any_of(designs.begin(), designs.end(), [&](const Appraisal& design) { return design.*figure > 1e-3; }))
        out.addLines(title, out.study.base().currency, xLabel, traces, false);
}

void drawSizing(StudyPlots& out) {
    const auto& sizing = out.study.definition.as<SizingStudy>();
    const std::vector<Appraisal> designs = rankDesigns(out.study, sizing.economics);
    addOverAxes(out, sizing.axes, phrase("Net present cost"), out.study.base().currency, seriesColour(0),
                out.finding("net_present_cost"), false);
    addTradeOff(out, designs, phrase("Net present cost against emissions"), phrase("Emissions (t a year)"),
                &Appraisal::yearlyEmissionsKg, 1e-3);
    addTradeOff(out, designs, phrase("Net present cost against ENS"), phrase("ENS (kWh a year)"),
                &Appraisal::yearlyUnservedKwh, 1);
}

} // namespace

StudyView sizingView() {
    return {&SizingStudy::kind(), drawSizing, askSizing};
}

} // namespace mgs::ui
