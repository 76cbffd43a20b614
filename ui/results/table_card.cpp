#include "ui/results/table_card.h"

#include "core/base/text.h"
#include "ui/charts/picture.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"

#include <QAbstractTableModel>
#include <QApplication>
#include <QClipboard>
#include <QHeaderView>
#include <QMenu>
#include <QTableView>

namespace mgs::ui {

namespace {

class TableModel : public QAbstractTableModel {
public:
    TableModel(Table source, QObject* parent) : QAbstractTableModel(parent), table(std::move(source)) {
        for (int at = 0; at < countOf(table.columns); ++at)
            numeric_.push_back(table.isNumeric(at));
    }

    int rowCount(const QModelIndex& parent) const override { return parent.isValid() ? 0 : countOf(table.rows); }
    int columnCount(const QModelIndex& parent) const override {
        return parent.isValid() ? 0 : countOf(table.columns) + (table.rowAction.empty() ? 0 : 1);
    }
    QVariant data(const QModelIndex& index, int role) const override {
        if (index.column() == countOf(table.columns))
            return role == Qt::DisplayRole      ? QVariant(qs("  " + table.rowAction))
                   : role == Qt::ForegroundRole ? QVariant(currentTheme().accent)
                                                : QVariant();
        if (role == Qt::DisplayRole)
            return indent(index.column()) + qs(table.text(index.row(), index.column()));
        if (role == Qt::ToolTipRole && !numeric_[index.column()])
            return asTooltip(table.text(index.row(), index.column()));
        if (role == Qt::FontRole && table.endsInTotal && index.row() + 1 == countOf(table.rows))
            return textFont(13, QFont::DemiBold);
        return role == Qt::TextAlignmentRole ? headerData(index.column(), Qt::Horizontal, role) : QVariant();
    }
    QVariant headerData(int at, Qt::Orientation orientation, int role) const override {
        if (orientation == Qt::Vertical || at == countOf(table.columns))
            return {};
        if (role == Qt::TextAlignmentRole)
            return QVariant::fromValue(Qt::AlignVCenter | (numeric_[at] ? Qt::AlignRight : Qt::AlignLeft));
        return role == Qt::DisplayRole
                   ? indent(at) + qs(table.columns[at].title).replace(" (", countOf(table.columns) > 6 ? "\n(" : " (")
                   : QVariant();
    }

    const Table table;

private:
    /// Keeps words off the number to their left.
    QString indent(int at) const { return at > 0 && numeric_[at - 1] && !numeric_[at] ? "    " : ""; }

    std::vector<bool> numeric_;
};

/// Columns are as wide as their contents and a little more, so that a label stays near its numbers.
class FittedTable : public QTableView {
protected:
    void resizeEvent(QResizeEvent* event) override {
        QTableView::resizeEvent(event);
        constexpr double padding = 14;
        constexpr double mostSpare = 44;
        Values widths;
        for (int at = 0; at < model()->columnCount(); ++at)
            widths.push_back(
                std::max<double>(sizeHintForColumn(at) + padding, horizontalHeader()->sectionSizeHint(at)));
        const double room = viewport()->width() - 1;
        for (double cap = maxOf(widths); sumOf(widths) > room && cap > 30; cap *= 0.98)
            for (double& width : widths)
                width = std::min(width, cap);
        const double spare = std::clamp((room - sumOf(widths)) / countOf(widths), 0.0, mostSpare);
        for (int at = 0; at < countOf(widths); ++at)
            setColumnWidth(at, static_cast<int>(widths[at] + spare));
    }
};

} // namespace

QWidget* tableCard(const Table& table, const std::function<void(const Table&, int)>& onRow,
                   const std::function<void(const Table&, int)>& onAction) {
    auto* card = new QFrame;
    card->setProperty("role", "card");
    auto* model = new TableModel(table, card);
    auto* view = new FittedTable;
    view->setModel(model);
    view->setAccessibleName(qs(table.title));
    view->setShowGrid(false);
    view->setWordWrap(false);
    view->setAlternatingRowColors(true);
    view->setSelectionBehavior(QAbstractItemView::SelectRows);
    view->setTabKeyNavigation(false);
    view->verticalHeader()->hide();
    view->verticalHeader()->setDefaultSectionSize(25);
    QHeaderView* header = view->horizontalHeader();
    header->setHighlightSections(false);
    header->setSectionResizeMode(QHeaderView::Fixed);
    header->setMinimumSectionSize(24);
    view->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    view->setProperty("fitted", true);
    view->setObjectName(qs(table.title));
    if (!table.rowAction.empty() && onAction) {

        QObject::connect(view, &QTableView::clicked, card, [=](const QModelIndex& index) {
            if (index.column() == countOf(model->table.columns))
                onAction(model->table, index.row());
        });
    }
    view->ensurePolished();
    view->setFixedHeight(header->sizeHint().height() + 25 * std::min(countOf(table.rows), 27) + 4);
    if (onRow)
        QObject::connect(view, &QTableView::activated, card, [=](const QModelIndex& index) {
            if (index.column() < countOf(model->table.columns))
                onRow(model->table, index.row());
        });

    QToolButton* button = toolButton("export", qphrase("Copy or export"), "exportTable", {}, false);
    auto* menu = new QMenu(button);
    menu->addAction(qphrase("&Copy table"), card,
                    [model] { QApplication::clipboard()->setText(qs(toCsv(model->table, '\t'))); });
    menu->addAction(qphrase("Export &data (CSV)…"), card, [card, model] {
        QWidget* window = card->window();
        const Table copy = model->table;
        const std::string path = askSavePath(window, qphrase("Export data"), copy.title, "csv");
        if (!path.empty())
            attempt(window, [&] { exportTable(copy, path); });
    });
    button->setMenu(menu);
    QVBoxLayout* layout = column(card, 4, 2);
    layout->setContentsMargins(12, 4, 4, 8);
    layout->addLayout(row({plainLabel(qs(table.title), "heading"), nullptr, button}));
    layout->addWidget(view);
    if (!table.note.empty())
        layout->addWidget(plainLabel(qs(table.note), "small", true));
    layout->addStretch();
    return card;
}

} // namespace mgs::ui
