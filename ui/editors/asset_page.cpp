#include "ui/editors/asset_page.h"

#include "core/base/files.h"
#include "core/exchange/asset_table.h"
#include "core/model/catalogue.h"
#include "core/model/editing.h"
#include "core/model/units.h"
#include "ui/charts/chart_view.h"
#include "ui/editors/field_use.h"
#include "ui/results/input_charts.h"
#include "ui/style/widgets.h"
#include "ui/wizards/preset_dialog.h"

#include <QHeaderView>
#include <QScopedValueRollback>
#include <QSettings>
#include <QShortcut>

namespace mgs::ui {
namespace {

QString columnSetting(const Section& owner, const Field& field) {
    return qs("columns/" + owner.key + "/" + field.key);
}

bool isInCatalogue(const Preset& preset) {
    return std::any_of(catalogue().begin(), catalogue().end(),
                       [&](const CatalogueItem& item) { return item.key == preset.key; });
}

/// The assets and the by-products that would go with the bus.
std::vector<std::string> lostWithBus(const Case& site, const std::string& bus) {
    std::vector<std::string> names = attachedTo(site, bus);
    for (const Generator& unit : unitsOf(site))
        for (const ByProduct& byProduct : unit.byProducts)
            if (byProduct.bus == bus)
                names.push_back(phrase("a by-product of {}", excerpt(unit.id)));
    return names;
}

} // namespace

void deleteSelection(Document& document, QWidget* parent) {
    const Selection selection = document.selection();
    if (selection.rows.empty())
        return;
    std::vector<std::string> attached;
    for (const int index : selection.owner->key == "buses" ? selection.rows : std::vector<int>())
        for (const std::string& name : lostWithBus(document.current(), document.current().buses[index].id))
            if (!contains(attached, name))
                attached.push_back(attached.size() < 12 ? name : "…");
    attached.resize(std::min<size_t>(attached.size(), 13));
    if (!attached.empty() &&
        ask(parent, phrase("Deleting this also deletes what is connected to it: {}.", join(attached)),
            {qphrase("&Delete all")}) != 0)
        return;
    document.select({selection.owner});
    document.edit(qphrase("Delete {}", selection.owner->singular), [&](Case& site) {
        for (auto index = selection.rows.rbegin(); index != selection.rows.rend(); ++index)
            removeAsset(site, *selection.owner, *index);
    });
    if (const int left = selection.owner->count(document.current()); left > 0)
        document.select({selection.owner, {std::min(selection.rows.front(), left - 1)}});
}

AssetPage::AssetPage(Document& document, const Section& owner)
    : document_(document), owner_(owner), table_(new SheetView(new AssetModel(document, owner))),
      stack_(new QStackedWidget), chart_(new ChartCard) {
    setObjectName(qs(owner.key + "Page"));
    table_->setObjectName(qs(owner.key + "Table"));
    table_->setAccessibleName(qs(owner.label));
    table_->horizontalHeader()->setSortIndicator(-1, Qt::AscendingOrder);
    table_->horizontalHeader()->setSortIndicatorClearable(true);
    table_->setSortingEnabled(true);

    auto* filled = new QWidget;
    QVBoxLayout* layout = column(filled, 10);
    layout->addWidget(makeToolbar());
    layout->addWidget(table_, 1);
    layout->addWidget(chart_);
    chart_->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);
    stack_->addWidget(filled);
    const QString first =
        owner.key == "grids" ? qphrase("Connect to a grid") : qphrase("Add {}", lowerCase(owner.singular));
    stack_->addWidget(
        emptyState(qphrase("No {} yet", lowerCase(owner.label)), qs(owner.purpose),
                   {pushButton(
                        first, "addFirst", [this] { add(); }, true),
                    makeCatalogueButton(),
                    toolButton("import", qphrase("Import a table…"), "importTable", [this] { importTable(); })}));
    column(this, 0)->addWidget(stack_);

    connect(&document, &Document::inputsChanged, this, &AssetPage::refresh);
    connect(&document, &Document::selectionChanged, this, &AssetPage::followSelection);
    connect(table_->selectionModel(), &QItemSelectionModel::selectionChanged, this, [this] {
        if (!syncing_ && isVisible())
            document_.select({&owner_, table_->selectedRows()});
    });
}

QWidget* AssetPage::makeToolbar() {
    const auto command = [this](const char* iconName, const QString& text, const QKeySequence& keys,
                                const std::function<void()>& run) {
        QAction* action = table_->addAction(text, keys, this, run);
        action->setShortcutContext(Qt::WidgetShortcut);
        QToolButton* button = toolButton(iconName, text, iconName, run);
        button->setToolTip(keys.toString(QKeySequence::NativeText));
        return button;
    };
    QToolButton* adder = command("add", qphrase("Add"), Qt::Key_Insert, [this] { add(); });
    QToolButton* copier =
        command("duplicate", qphrase("Duplicate"), Qt::CTRL | Qt::SHIFT | Qt::Key_D, [this] { duplicate(); });
    QToolButton* remover =
        command("remove", qphrase("Delete"), Qt::CTRL | Qt::Key_Delete, [this] { deleteSelection(document_, this); });
    table_
        ->addAction(qphrase("&Sort by this column"), Qt::ALT | Qt::Key_Down, this,
                    [this] {
                        const QHeaderView* header = table_->horizontalHeader();
                        const int at = table_->currentIndex().column();
                        table_->sortByColumn(at, header->sortIndicatorSection() == at &&
                                                         header->sortIndicatorOrder() == Qt::AscendingOrder
                                                     ? Qt::DescendingOrder
                                                     : Qt::AscendingOrder);
                    })
        ->setShortcutContext(Qt::WidgetShortcut);

    auto* filter = new QLineEdit;
    filter->setObjectName("filter");
    filter->setPlaceholderText(qphrase("Filter (Ctrl+F)"));
    filter->setClearButtonEnabled(true);
    filter->setMaximumWidth(160);
    connect(filter, &QLineEdit::textChanged, &table_->proxy(), &QSortFilterProxyModel::setFilterFixedString);
    connect(filter, &QLineEdit::returnPressed, table_, qOverload<>(&QWidget::setFocus));
    connect(new QShortcut(QKeySequence::Find, this), &QShortcut::activated, filter, qOverload<>(&QWidget::setFocus));

    QToolButton* columns = toolButton("columns", qphrase("Columns"), "columns", {});
    auto* menu = new QMenu(columns);
    connect(menu, &QMenu::aboutToShow, this, [this, menu] { fillColumnMenu(*menu); });
    columns->setMenu(menu);
    auto* bar = new QWidget;
    QToolButton* more = toolButton("more", qphrase("Import or export the table"), "tableMenu", {}, false);
    more->setMenu(new QMenu(more));
    more->menu()->addAction(qphrase("&Import a table…"), this, [this] { importTable(); });
    more->menu()->addAction(qphrase("Export as &CSV…"), this, [this] { exportTable("csv"); });
    more->menu()->addAction(qphrase("Export as &XLSX…"), this, [this] { exportTable("xlsx"); });
    bar->setLayout(row({adder, makeCatalogueButton(), copier, remover, nullptr, filter, columns, more}));
    return bar;
}

void AssetPage::fillColumnMenu(QMenu& menu) {
    menu.clear();
    for (int at = 1; at < countOf(owner_.fields); ++at) {
        if (owner_.fields[at].hasOwnEditor)
            continue;
        QAction* action = menu.addAction(asMenuText(owner_.fields[at].label), this, [this, at](bool shown) {
            QSettings().setValue(columnSetting(owner_, owner_.fields[at]), shown);
            fitColumns();
        });
        action->setCheckable(true);
        action->setChecked(!table_->isColumnHidden(at));
    }
}

QToolButton* AssetPage::makeCatalogueButton() {
    QToolButton* button = toolButton("examples", qphrase("Add typical"), "catalogue", {});
    button->setMenu(new QMenu(button));
    for (const CatalogueItem& item : catalogue())
        if (item.section == owner_.key)
            button->menu()->addAction(
                qphrase("{}, {} {} (typical values)", item.label, item.size, owner_.key == "storage" ? "kWh" : "kW"),
                this, [this, &item] {
                    document_.edit(qphrase("Add {}", item.label), [&](Case& site) { addTypical(site, item.key); });
                    document_.select({&owner_, {owner_.count(document_.current()) - 1}});
                });
    button->menu()->addSeparator();
    for (const Preset& preset : allPresets())
        if (preset.section == owner_.key && !isInCatalogue(preset))
            button->menu()->addAction(qs(preset.label) + "…", this,
                                      [this, &preset] { askAndAddPreset(document_, preset, this); });
    if (button->menu()->isEmpty())
        button->hide();
    return button;
}

void AssetPage::importTable() {
    const std::string path =
        askOpenPath(this, qphrase("Import a table"), qphrase("Tables") + " (*.csv *.tsv *.txt *.xlsx)");
    if (!path.empty())
        attempt(this, [&] {
            Issues warnings;
            document_.edit(qphrase("Import table"),
                           [&](Case& site) { warnings = importAssets(site, owner_, readFile(path), path); });
            showNotes(this, warnings);
        });
}

void AssetPage::exportTable(const std::string& extension) {
    const std::string path = askSavePath(this, qphrase("Export the table"), owner_.key, extension);
    if (!path.empty())
        attempt(this, [&] { exportAssets(document_.current(), {&owner_}, path); });
}

void AssetPage::add() {
    document_.edit(qphrase("Add {}", owner_.singular), [&](Case& site) { addStarterAsset(site, owner_); });
    document_.select({&owner_, {owner_.count(document_.current()) - 1}});
    table_->setFocus();
}

void AssetPage::duplicate() {
    std::vector<int> copies;
    document_.edit(qphrase("Duplicate {}", owner_.singular), [&](Case& site) {
        for (const int index : table_->selectedRows())
            copies.push_back(copyAsset(document_.current(), owner_, index, site));
    });
    document_.select({&owner_, copies});
}

void AssetPage::fitColumns() {
    const QSettings settings;
    for (int at = 0; at < countOf(owner_.fields); ++at) {
        const Field& field = owner_.fields[at];
        const bool isUsual = isUsualColumn(document_.current(), owner_, field);
        table_->setColumnHidden(at, !settings.value(columnSetting(owner_, field), isUsual).toBool());
        table_->resizeColumnToContents(at);
        // Each header leaves room for a sort arrow, which only one of them ever shows.
        const int needed = std::max(static_cast<QAbstractItemView*>(table_)->sizeHintForColumn(at) + 8,
                                    table_->horizontalHeader()->sectionSizeHint(at) - 22);
        table_->setColumnWidth(at, std::clamp(needed, 52, field.key == "sessions" ? 360 : 240));
    }
}

void AssetPage::refresh() {
    if (!isVisible())
        return;
    const int count = owner_.count(document_.current());
    stack_->setCurrentIndex(count > 0 ? 0 : 1);
    fitColumns();
    const std::optional<ChartSpec> chart =
        hasErrors(document_.problems()) ? std::nullopt : inputChart(document_.current(), owner_.key);
    chart_->setVisible(chart.has_value());
    if (chart)
        chart_->setSpec(*chart);
    followSelection();
}

void AssetPage::followSelection() {
    const QScopedValueRollback guard(syncing_, true);
    table_->selectRows(document_.selection().owner == &owner_ ? document_.selection().rows : std::vector<int>());
}

void AssetPage::showEvent(QShowEvent*) {
    if (document_.selection().owner != &owner_ || document_.selection().rows.empty())
        document_.select({&owner_, owner_.count(document_.current()) > 0 ? std::vector{0} : std::vector<int>()});
    refresh();
}

} // namespace mgs::ui
