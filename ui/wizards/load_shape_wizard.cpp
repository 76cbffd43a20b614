#include "core/exchange/series/fitting.h"
#include "core/model/synthetic.h"
#include "core/studies/kinds/sweep.h"
#include "ui/charts/chart_view.h"
#include "ui/wizards/import_wizard.h"
#include "ui/wizards/series_preview.h"
#include "ui/wizards/wizard.h"

#include <QLineEdit>
#include <QRegularExpression>

namespace mgs::ui {

void askLoadShape(Document& document, const std::optional<FieldAddress>& target, QWidget* parent) {
    if (!attempt(parent, [&] { expectValidTime(document.current()); }))
        return;
    const Time time = document.current().time;
    Wizard wizard(parent, qphrase("Load from a typical shape"), qphrase("&Use it"));
    const auto [page, form] = formPage();
    QComboBox* shape = comboBox("shape");
    for (const Named& name : loadShapeNames())
        shape->addItem(qs(name.label));
    QDoubleSpinBox* energy = numberBox("dailyKwh", 500, 0, 1e10, qphrase("kWh a day"));
    auto* chart = new ChartCard;
    form->addRow(qphrase("Shape"), shape);
    form->addRow(qphrase("Energy"), energy);
    auto* bills = new QLineEdit;
    bills->setObjectName("bills");
    bills->setPlaceholderText(qphrase("kWh from January to December, as in 900; 850; 820…"));
    form->addRow(qphrase("Or twelve bills"), bills);
    form->addRow(chart);
    const auto chosen = [&] { return static_cast<LoadShape>(shape->currentIndex()); };
    Values load;
    const auto make = [&] {
        const QString monthly = bills->text().trimmed().replace(QRegularExpression(R"(\s*[\t\n]\s*)"), ";");
        energy->setEnabled(monthly.isEmpty());
        load = monthly.isEmpty() ? syntheticLoad(chosen(), energy->value(), time)
                                 : syntheticLoad(chosen(), parseValueList(monthly.toStdString()), time);
        chart->setSpec(previewChart(syntheticLoadName(chosen()), "kW", time, load));
    };
    const auto preview = [&] { wizard.check(make); };
    QObject::connect(bills, &QLineEdit::editingFinished, &wizard, preview);
    QObject::connect(shape, &QComboBox::activated, &wizard, preview);
    QObject::connect(energy, &QDoubleSpinBox::valueChanged, &wizard, preview);
    wizard.addStep(qphrase("No data yet?"),
                   qphrase("This makes a plausible, synthetic load, with weekends and some variety from day to day."),
                   page, make, make);
    wizard.resize(820, 480);
    if (wizard.run())
        document.edit(qphrase("Make load profile"),
                      [&](Case& site) { embedProfile(site, syntheticLoadName(chosen()), load, target); });
}

} // namespace mgs::ui
