#include "ui/results/chapter_view.h"

#include "ui/style/widgets.h"

#include <QApplication>
#include <QClipboard>
#include <QHeaderView>
#include <QScrollBar>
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
            return qs(table.text(index.row(), index.column()));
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
                   ? qs(table.columns[at].title).replace(" (", countOf(table.columns) > 6 ? "\n(" : " (")
                   : QVariant();
    }

    const Table table;

private:
    std::vector<bool> numeric_;
};

QWidget* tableCard(const Table& table, const std::function<void(const Table&, int)>& onRow,
                   const std::function<void(const Table&, int)>& onAction) {
    auto* card = new QFrame;
    card->setProperty("role", "card");
    auto* model = new TableModel(table, card);
    auto* view = new QTableView;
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
    header->setSectionResizeMode(QHeaderView::Stretch);
    for (int at = 0; at < countOf(table.columns); ++at)
        if (countOf(table.columns) > 7 ? at > 0 : !table.isNumeric(at) && at + 1 < countOf(table.columns))
            header->setSectionResizeMode(at, QHeaderView::ResizeToContents);
    view->setObjectName(qs(table.title));
    if (!table.rowAction.empty() && onAction) {
        header->setSectionResizeMode(countOf(table.columns), QHeaderView::ResizeToContents);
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

int columnsOf(const Block& block) {
    return std::holds_alternative<Table>(block) ? countOf(std::get<Table>(block).columns) : 100;
}

} // namespace

QWidget* figureCards(const std::vector<Figure>& figures) {
    auto* strip = new QWidget;
    QHBoxLayout* cards = row({});
    strip->setLayout(cards);
    strip->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
    cards->setSpacing(8);
    for (const Figure& figure : figures) {
        auto* card = new QFrame;
        card->setProperty("role", "card");
        card->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
        QLabel* value = plainLabel(qs(figure.value), figure.alarming ? "alarm" : "figure");
        value->setObjectName(qs(figure.label));
        value->setTextInteractionFlags(Qt::TextSelectableByMouse);
        QLabel* unit = plainLabel(qs(figure.unit), "muted");
        unit->setContentsMargins(0, 5, 0, 0);
        QVBoxLayout* layout = column(card, 0, 0);
        layout->setContentsMargins(12, 7, 6, 7);
        layout->addWidget(plainLabel(qs(figure.label), "muted"));
        layout->addLayout(row({value, unit, nullptr}));
        layout->addWidget(plainLabel(qs(figure.detail), "small"));
        cards->addWidget(card, 1);
    }
    return strip;
}

ChapterView::ChapterView(TimeWindow* shared) : window_(shared) {
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
}

QWidget* ChapterView::makeWidget(const Block& block) {
    if (const auto* figures = std::get_if<std::vector<Figure>>(&block))
        return figureCards(*figures);
    if (const auto* table = std::get_if<Table>(&block))
        return tableCard(*table, onRow, onRowAction);
    if (const auto* text = std::get_if<std::string>(&block))
        return plainLabel(qs(*text), "muted", true);
    if (const auto* statement = std::get_if<Statement>(&block))
        return plainLabel(qs(statement->text), statement->warns ? "warning" : "heading", true);
    const auto* spec = std::get_if<ChartSpec>(&block);
    // Drawings are for reports: the studio has live views of them.
    if (spec == nullptr)
        return new QWidget;
    auto* card = new ChartCard(window_);
    card->setSpec(*spec);
    if (onChart)
        onChart(card->view());
    return card;
}

void ChapterView::showBlocks(const Blocks& blocks) {
    auto* content = new QWidget;
    QVBoxLayout* layout = column(content, 10);
    for (size_t at = 0; at < blocks.size(); ++at) {
        const bool paired = at + 1 < blocks.size() && (columnsOf(blocks[at]) + columnsOf(blocks[at + 1]) <= 8 ||
                                                       (isCompactChart(blocks[at]) && isCompactChart(blocks[at + 1])));
        QHBoxLayout* line = row({});
        line->setSpacing(8);
        line->addWidget(makeWidget(blocks[at]), 1);
        if (paired)
            line->addWidget(makeWidget(blocks[++at]), 1);
        // Charts with a value axis take up any spare height.
        const auto* chart = std::get_if<ChartSpec>(&blocks[at]);
        layout->addLayout(line, chart != nullptr && !chart->hasLanes() && !chart->heat ? 1000 : 0);
    }
    layout->addStretch(1);
    const int position = verticalScrollBar()->value();
    // The old cards may be in the middle of the click that led here.
    if (QWidget* old = takeWidget())
        old->deleteLater();
    setWidget(content);
    content->resize(viewport()->width(), content->sizeHint().height());
    verticalScrollBar()->setValue(position);
}

} // namespace mgs::ui
