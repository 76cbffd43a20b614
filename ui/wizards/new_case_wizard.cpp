#include "ui/wizards/new_case_wizard.h"

#include "core/model/catalogue.h"
#include "ui/charts/chart_view.h"
#include "ui/results/input_charts.h"
#include "ui/wizards/wizard.h"

#include <QCheckBox>
#include <QDate>
#include <QLineEdit>
#include <QRadioButton>

namespace mgs::ui {

std::optional<Case> askNewCase(QWidget* parent) {
    Wizard wizard(parent, qphrase("New case"), qphrase("&Create"));
    const auto [fields, form] = formPage();
    fields->setFixedWidth(370);
    auto* name = new QLineEdit(qphrase("New case"));
    auto* start = new QLineEdit(QString("%1-01-01").arg(QDate::currentDate().year()));
    auto* zone = new QLineEdit("UTC");
    auto* currency = new QLineEdit(qs(Case().currency));
    currency->setObjectName("currency");
    auto* typical = new QRadioButton(qphrase("Typical equipment, sized to a load"));
    auto* blank = new QRadioButton(qphrase("One empty bus, to draw my own"));
    name->setObjectName("name");
    blank->setObjectName("blank");
    typical->setChecked(true);
    QComboBox* horizon =
        comboBox("horizon", {qphrase("A day"), qphrase("A week"), qphrase("A month"), qphrase("A year")});
    QComboBox* step = comboBox("step", {qphrase("1 hour"), qphrase("30 minutes"), qphrase("15 minutes")});
    horizon->setCurrentIndex(1);
    const auto [details, detailForm] = formPage();
    QComboBox* shape = comboBox("shape");
    for (const Named& each : loadShapeNames())
        shape->addItem(qs(each.label));
    QDoubleSpinBox* energy = numberBox("dailyKwh", NewCase().dailyKwh, 0.1, 1e9, qphrase("kWh a day"));
    form->addRow(qphrase("Name"), name);
    form->addRow(qphrase("Horizon"), row({horizon, step}));
    form->addRow(qphrase("From"), start);
    form->addRow(qphrase("Time zone"), zone);
    form->addRow(qphrase("Currency"), currency);
    form->addRow(qphrase("Start with"), typical);
    form->addRow("", blank);
    form->addRow(details);
    detailForm->addRow(qphrase("Load"), row({shape, energy}));
    std::vector<QCheckBox*> supplies;
    for (const auto& [key, label] : {std::pair{"diesel", qphrase("Diesel set")},
                                     {"pv", qphrase("PV")},
                                     {"wind", qphrase("Wind turbine")},
                                     {"battery", qphrase("Battery")},
                                     {"grid", qphrase("Grid connection")}}) {
        QCheckBox* box = supplies.emplace_back(new QCheckBox(label));
        box->setObjectName(key);
        box->setChecked(contains(NewCase().supply, key));
        detailForm->addRow(supplies.size() == 1 ? qphrase("Supply") : QString(" "), box);
    }
    detailForm->itemAt(0, QFormLayout::LabelRole)
        ->widget()
        ->setMinimumWidth(form->labelForField(zone)->sizeHint().width());

    auto* chart = new ChartCard;
    std::optional<Case> made;
    const auto build = [&, options = details] {
        NewCase wanted{name->text().toStdString(),
                       {start->text().trimmed().toStdString() + "T00:00", zone->text().trimmed().toStdString(),
                        60 >> step->currentIndex()},
                       std::array{1, 7, 31, 365}[horizon->currentIndex()],
                       static_cast<LoadShape>(shape->currentIndex()),
                       energy->value(),
                       {},
                       blank->isChecked()};
        for (const QCheckBox* box : supplies)
            if (box->isChecked())
                wanted.supply.push_back(box->objectName().toStdString());
        options->setEnabled(!wanted.blank);
        made = makeNewCase(wanted);
        made->currency = currency->text().trimmed().toStdString();
        chart->setSpec(capacityChart(*made));
    };
    const auto preview = [&] { wizard.check(build); };
    for (QAbstractButton* button : fields->findChildren<QAbstractButton*>())
        QObject::connect(button, &QAbstractButton::clicked, &wizard, preview);
    for (QComboBox* box : {horizon, step, shape})
        QObject::connect(box, &QComboBox::activated, &wizard, preview);
    for (QLineEdit* line : fields->findChildren<QLineEdit*>())
        QObject::connect(line, &QLineEdit::editingFinished, &wizard, preview);
    auto* page = new QWidget;
    page->setLayout(row({fields, chart}));
    page->layout()->setSpacing(14);
    wizard.addStep(qphrase("Start a case"),
                   qphrase("All can be changed later. The load and the sun (35° north) are synthetic, and typical "
                           "prices are in euros."),
                   page, build, build);
    wizard.resize(1000, 520);
    name->setFocus();
    name->selectAll();
    return wizard.run() ? made : std::nullopt;
}

} // namespace mgs::ui
