#include "ui/editors/field_tools.h"

#include "core/model/editing.h"
#include "core/model/validation.h"
#include "ui/editors/asset_model.h"
#include "ui/editors/rows_model.h"
#include "ui/editors/tariff_editor.h"
#include "ui/editors/values_editor.h"
#include "ui/style/widgets.h"
#include "ui/wizards/import_wizard.h"

#include <QHeaderView>

namespace mgs::ui {
namespace {

const Field& rulesFieldFor(const Field& price) {
    return section("grids").field(price.key.starts_with("buy") ? "buy_time_of_use" : "sell_time_of_use");
}

bool isGridPrice(const Field& field) {
    return field.key == "buy_price_per_kwh" || field.key == "sell_price_per_kwh";
}

/// Every bus but the one that the asset delivers to.
QStringList otherBusesOf(const FieldTarget& target) {
    const Case& site = target.document.current();
    const char* outlet = target.owner.find("to") != nullptr ? "to" : "bus";
    QStringList names;
    for (const Bus& bus : site.buses)
        if (target.owner.find(outlet) == nullptr || bus.id != target.owner.text(site, target.rows.front(), outlet))
            names << qs(bus.id);
    return names;
}

} // namespace

void FieldTarget::set(const Value& value) const {
    document.edit(qphrase("Change {}", field.label), [&](Case& site) {
        for (const int index : rows)
            setField(site, owner, index, field, value);
    });
}

void editRows(const FieldTarget& target, QWidget* parent) {
    if (target.field.key.ends_with("_time_of_use"))
        return editPriceRules(target, parent);
    QDialog dialog(parent);
    dialog.setWindowTitle(qs(target.field.label));
    auto* model = new RowsModel(target.field, std::get<Rows>(target.value()), otherBusesOf(target));
    auto* table = new SheetView(model);
    table->setObjectName("rowsTable");
    table->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
    QVBoxLayout* layout = column(&dialog, 14);
    layout->addWidget(plainLabel(qs(target.field.help) + " " + qphrase("Clear a row to remove it."), "muted", true));
    layout->addWidget(table);
    layout->addWidget(dialogButtons(&dialog, qphrase("Apply"), [&] { target.set(model->rows()); }));
    dialog.resize(std::max(460, 120 * countOf(target.field.columns)), 360);
    dialog.exec();
}

void editValues(const FieldTarget& target, QWidget* parent) {
    const Case& site = target.document.current();
    if (!isValid(site.time))
        return showError(parent, phrase("The case's time settings have errors. Correct them first."));
    const Value value = target.value();
    const Series series = std::holds_alternative<Series>(value) ? std::get<Series>(value) : Series();
    Values values = series.expand(series.values ? countOf(*series.values) : site.time.steps);
    values.resize(site.time.steps);
    const std::string title = target.owner.describe(site, target.rows.front()) + ": " + target.field.label;
    QDialog dialog(parent);
    dialog.setWindowTitle(qs(title));
    auto* editor = new ValuesEditor;
    const auto show = [&] { editor->showValues(title, target.field.unitIn(site.currency), site.time, values); };
    editor->onEdit = [&](Values edited) {
        values = std::move(edited);
        show();
    };
    show();
    QVBoxLayout* layout = column(&dialog, 14);
    layout->addWidget(editor);
    layout->addWidget(dialogButtons(&dialog, qphrase("Apply"), [&] { target.set(Series(values)); }));
    dialog.resize(920, 480);
    dialog.exec();
}

void fillSeriesMenu(QMenu& menu, const FieldTarget& target, QWidget* parent) {
    menu.clear();
    if (isGridPrice(target.field))
        menu.addAction(qphrase("&Time of use…"), parent, [=] {
            editPriceRules({target.document, target.owner, target.rows, rulesFieldFor(target.field)}, parent);
        });
    menu.addAction(qphrase("&Edit step by step…"), parent, [=] { editValues(target, parent); });
    const FieldAddress address{&target.owner, target.rows.front(), &target.field};
    if (target.rows.size() == 1) {
        menu.addAction(qphrase("&Import from a file…"), parent,
                       [=] { importFromFile(target.document, address, parent); });
        menu.addAction(qphrase("Paste from the &clipboard…"), parent,
                       [=] { importFromClipboard(target.document, address, parent); });
        if (target.field.key == "power_kw")
            menu.addAction(qphrase("Make from a typical &shape…"), parent,
                           [=] { askLoadShape(target.document, address, parent); });
    }
    const std::vector<std::string> names = profileNames(target.document.current());
    if (names.empty())
        return;
    QMenu* profiles = menu.addMenu(qphrase("Use a &profile"));
    for (const std::string& name : names)
        profiles->addAction(asMenuText(name), parent, [=] {
            const Value old = target.value();
            const auto* series = std::get_if<Series>(&old);
            target.set(Series(name, series != nullptr && !series->profile.empty() ? series->scale : 1));
        });
}

QWidget* makeFieldHelper(Document& document, const Section& owner, const Field& field,
                         const std::function<std::vector<int>()>& rows) {
    if (field.key == "power_kw" || (field.key == "availability" && owner.key == "renewables")) {
        QPushButton* button = pushButton(field.key == "power_kw" ? qphrase("Import data…") : qphrase("Import weather…"),
                                         "importSeries", {});
        QObject::connect(button, &QPushButton::clicked, button, [=, &document, &owner, &field] {
            importFromFile(document, FieldAddress{&owner, rows().front(), &field}, button);
        });
        return button;
    }
    if (field.key != "cost_per_kwh" || owner.key == "converters")
        return nullptr;
    QPushButton* button = pushButton(qphrase("Derive a bid…"), "deriveBid", {});
    QObject::connect(button, &QPushButton::clicked, button, [=, &document, &owner, &field] {
        deriveBidFor({document, owner, rows(), field}, button);
    });
    return button;
}

QWidget* makeOwnEditor(Document& document, const std::function<std::vector<int>()>& rows) {
    auto* holder = new QWidget;
    QLabel* summary = plainLabel({}, "muted", true);
    summary->setObjectName("tariffSummary");
    QPushButton* button = pushButton(qphrase("Enter or import a tariff…"), "editTariff",
                                     [=, &document] { editTariff(document, rows().front(), holder); });
    QVBoxLayout* layout = column(holder, 0, 4);
    layout->addWidget(summary);
    layout->addWidget(button);
    return holder;
}

} // namespace mgs::ui
