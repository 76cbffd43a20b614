#include "core/model/asset_kinds.h"
#include "core/model/catalogue.h"
#include "core/model/date_rules.h"
#include "core/model/sets.h"
#include "core/studies/kinds/adequacy.h"
#include "ui/results/chapter_view.h"
#include "ui/studies/study_forms.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/wizards/wizard.h"

#include <QCheckBox>

namespace mgs::ui {

namespace {

Cell failedStarts(const Generator& unit) {
    return 100 * unit.startFailureProbability;
}

Cell failedStarts(const auto& /*asset*/) {
    return {};
}

Table rateTable(Case site, bool assumesTypical) {
    if (assumesTypical)
        assumeTypicalFailures(site);
    const std::vector<std::string> typical = withTypicalFailures(site);
    Table table{phrase("Failure rates"),
                {{phrase("Asset")},
                 {phrase("To failure (h)")},
                 {phrase("To repair (h)")},
                 {phrase("Unavailable (%)"), 2},
                 {phrase("Failed starts (%)"), 1},
                 {phrase("Source")}}};
    forEachKind([&](FallibleKind auto kind) {
        for (const auto& asset : site.*kind.assets) {
            const auto& [up, down] = asset.failures;
            if (isEquipment(asset))
                table.rows.push_back({asset.id, cellOf(up), cellOf(down),
                                      up && down ? Cell(100 * *down / (*up + *down)) : Cell(), failedStarts(asset),
                                      !up                           ? phrase("no rates")
                                      : contains(typical, asset.id) ? phrase("typical")
                                                                    : phrase("as entered")});
        }
    });
    return table;
}

std::optional<Study> askAdequacy(Document& document, QWidget* parent, const Study* earlier) {
    const Case& base = document.current();
    Wizard wizard(parent, qphrase("Adequacy"), qphrase("&Run study"));
    const auto usual = settingsOf(earlier, AdequacyStudy{.seed = base.solver.seed, .rule = usualStoreRule(base)});
    const auto [page, form] = formPage();
    auto* rates = new ChapterView;
    auto* typical = new QCheckBox(qphrase("Use typical rates for assets that have none"));
    typical->setObjectName("typicalRates");
    typical->setChecked(usual.assumesTypicalRates);
    const auto show = [&] { rates->showBlocks({rateTable(withSetsApart(base), typical->isChecked())}); };
    QObject::connect(typical, &QCheckBox::clicked, &wizard, show);
    QDoubleSpinBox* years = numberBox("years", usual.years, 1, 1e6);
    QDoubleSpinBox* precision = numberBox("precision", 100 * usual.precision.value_or(0), 0, 100, "%");
    precision->setSpecialValueText(qphrase("Sample them all"));
    QDoubleSpinBox* seed = numberBox("seed", usual.seed, 0, 1e9);
    QComboBox* rule = comboBox("rule");
    for (const Named& name : storeRuleNames())
        rule->addItem(qs(name.label));
    rule->setCurrentIndex(static_cast<int>(usual.rule));
    form->addRow(rates);
    form->addRow(typical);
    form->addRow(qphrase("Years to sample"), years);
    form->addRow(qphrase("Stop at a precision of"), precision);
    form->addRow(qphrase("Stores are"), rule);
    form->addRow(qphrase("Seed"), seed);
    form->setRowVisible(rule, !base.storage.empty());
    std::optional<Study> study;
    wizard.addStep(
        qphrase("How often does it fail?"), qphrase("Each asset's form has its mean times to failure and to repair."),
        page,
        [&] {
            study = makeStudy(
                AdequacyStudy{static_cast<int>(years->value()), static_cast<int>(seed->value()),
                              precision->value() > 0 ? OptionalNumber(precision->value() / 100) : std::nullopt,
                              static_cast<StoreRule>(rule->currentIndex()), typical->isChecked()},
                {base});
        },
        show);
    wizard.resize(760, 560);
    return wizard.run() ? study : std::nullopt;
}

void drawAdequacy(StudyPlots& out) {
    AdequacyTally tally = tallyOf(out.study);
    if (tally.all.hours().mean == 0)
        return;
    ChartSpec when{.title = phrase("When load is lost"),
                   .xAxis = XAxis::Category,
                   .xLabel = phrase("Hour of the day"),
                   .note = phrase("Expected minutes in all, by month and hour of the day")};
    HeatMap heat{{}, {}, "min"};
    for (int hour = 0; hour < 24; ++hour)
        when.categories.push_back(std::to_string(hour));
    const Calendar calendar(out.study.base().time);
    std::set<int> months;
    for (const Span month : calendar.months())
        months.insert(calendar.civil(month.begin).month);
    for (const int month : months) {
        heat.rowLabels.push_back(monthName(month));
        Values& minutes = heat.rows.emplace_back(24);
        for (int hour = 0; hour < 24; ++hour)
            minutes[hour] = 60 * tally.hoursByTime[24 * (month - 1) + hour] / tally.all.years();
    }
    when.heat = std::move(heat);
    std::sort(tally.hoursByYear.begin(), tally.hoursByYear.end(), std::greater<>());
    Trace spread{phrase("Loss of load"), unservedColour(), Mark::Line};
    for (int point = 0; point <= 400; ++point) {
        spread.x.push_back(point / 4.0);
        spread.y.push_back(tally.hoursByYear[(tally.hoursByYear.size() - 1) * point / 400]);
    }
    out.addLines(phrase("How the samples differ"), phrase("Loss of load (h)"),
                 phrase("Samples that are at least this bad (%)"), {spread});
    out.charts.emplace_back(std::move(when));
}

} // namespace

StudyView adequacyView() {
    return {&AdequacyStudy::kind(), drawAdequacy, askAdequacy};
}

} // namespace mgs::ui
