#include "ui/editors/sheet_view.h"

#include "core/exchange/delimited.h"
#include "core/exchange/table.h"
#include "ui/style/widgets.h"

#include <QApplication>
#include <QClipboard>
#include <QHeaderView>
#include <QKeyEvent>
#include <QLineEdit>
#include <QStyledItemDelegate>

namespace mgs::ui {
namespace {

class CellDelegate : public QStyledItemDelegate {
public:
    explicit CellDelegate(SheetView* view) : QStyledItemDelegate(view), view_(view) {}

    QWidget* createEditor(QWidget* parent, const QStyleOptionViewItem&, const QModelIndex& index) const override {
        const QStringList choices = index.data(SheetModel::choicesRole).toStringList();
        if (choices.empty()) {
            auto* line = new QLineEdit(parent);
            line->setMaxLength(std::numeric_limits<int>::max());
            return line;
        }
        QComboBox* box = comboBox("cellChoice", choices);
        box->setParent(parent);
        connect(box, &QComboBox::activated, box, &QWidget::clearFocus);
        return box;
    }

    void setEditorData(QWidget* editor, const QModelIndex& index) const override {
        if (auto* box = qobject_cast<QComboBox*>(editor))
            box->setCurrentIndex(box->findText(index.data().toString()));
        else
            QStyledItemDelegate::setEditorData(editor, index);
    }

    void setModelData(QWidget* editor, QAbstractItemModel*, const QModelIndex& index) const override {
        const auto* box = qobject_cast<QComboBox*>(editor);
        // Tabbing through an empty cell chooses nothing, and so starts no row.
        if (box != nullptr && box->currentIndex() < 0)
            return;
        view_->enter(index, box != nullptr ? box->currentText() : editor->property("text").toString());
    }

private:
    SheetView* view_;
};

/// Spreadsheets read pasted numbers by the user's locale.
std::string clipboardText(const QString& text) {
    if (!parseNumber(text.toStdString()))
        return csvText(text.toStdString(), '\t');
    return QString(text).replace('.', QLocale().decimalPoint()).toStdString();
}

} // namespace

SheetView::SheetView(SheetModel* source) : source_(source), proxy_(new QSortFilterProxyModel(this)) {
    source->setParent(this);
    proxy_->setSourceModel(source);
    proxy_->setSortRole(SheetModel::sortRole);
    proxy_->setSortCaseSensitivity(Qt::CaseInsensitive);
    proxy_->setFilterCaseSensitivity(Qt::CaseInsensitive);
    proxy_->setFilterKeyColumn(-1);
    setModel(proxy_);
    setItemDelegate(new CellDelegate(this));
    setEditTriggers(DoubleClicked | EditKeyPressed | AnyKeyPressed);
    setWordWrap(false);
    setHorizontalScrollMode(ScrollPerPixel);
    verticalHeader()->setDefaultSectionSize(27);
    horizontalHeader()->setHighlightSections(false);
    horizontalHeader()->setResizeContentsPrecision(100);
    setContextMenuPolicy(Qt::ActionsContextMenu);
    const auto add = [this](const QString& text, const QKeySequence& keys, void (SheetView::*slot)()) {
        addAction(text, keys, this, slot)->setShortcutContext(Qt::WidgetShortcut);
    };
    add(qphrase("&Copy"), QKeySequence::Copy, &SheetView::copy);
    add(qphrase("&Paste"), QKeySequence::Paste, &SheetView::paste);
    add(qphrase("Fill &down"), Qt::CTRL | Qt::Key_D, &SheetView::fillDown);
    add(qphrase("C&lear to default"), Qt::Key_Delete, &SheetView::clearCells);
}

int SheetView::sourceRow(int viewRow) const {
    const int shown = proxy_->rowCount();
    return viewRow < shown ? proxy_->mapToSource(proxy_->index(viewRow, 0)).row()
                           : source_->rowCount() + viewRow - shown;
}

std::vector<int> SheetView::selectedRows() const {
    std::set<int> rows;
    for (const QModelIndex& index : selectedIndexes())
        rows.insert(sourceRow(index.row()));
    return {rows.begin(), rows.end()};
}

void SheetView::selectRows(const std::vector<int>& rows) {
    if (rows == selectedRows())
        return;
    QItemSelection selection;
    for (const int wanted : rows)
        if (const QModelIndex index = proxy_->mapFromSource(source_->index(wanted, 0)); index.isValid())
            selection.select(index, index);
    if (!selection.empty())
        selectionModel()->setCurrentIndex(selection.front().topLeft(), QItemSelectionModel::NoUpdate);
    selectionModel()->select(selection, QItemSelectionModel::ClearAndSelect);
}

void SheetView::apply(const std::vector<CellEdit>& edits) {
    try {
        if (!edits.empty())
            source_->applyEdits(edits);
    } catch (const InputError& error) {
        // A message box must not open while a cell's editor is closing.
        QMetaObject::invokeMethod(
            this, [this, message = std::string(error.what())] { showError(this, message); }, Qt::QueuedConnection);
    }
}

void SheetView::enter(const QModelIndex& index, const QString& text) {
    std::vector<CellEdit> edits{{sourceRow(index.row()), index.column(), text}};
    for (const QModelIndex& other : selectionModel()->isSelected(index) ? selectedIndexes() : QModelIndexList())
        if (other.column() == index.column() && other != index)
            edits.push_back({sourceRow(other.row()), index.column(), text});
    apply(edits);
}

void SheetView::copy() {
    std::map<int, std::map<int, std::string>> cells;
    for (const QModelIndex& index : selectedIndexes())
        cells[index.row()][index.column()] = clipboardText(index.data(Qt::EditRole).toString());
    std::string text;
    for (const auto& [line, byColumn] : cells)
        for (auto cell = byColumn.begin(); cell != byColumn.end(); ++cell)
            text += cell->second + (std::next(cell) == byColumn.end() ? "\n" : "\t");
    QApplication::clipboard()->setText(qs(text));
}

void SheetView::paste() {
    TextRows block;
    if (!attempt(this, [&] { block = splitDelimited(QApplication::clipboard()->text().toStdString(), '\t'); }))
        return;
    const QModelIndexList selected = selectedIndexes();
    const auto textOf = [](const std::string& cell) { return qs(withoutFormulaGuard(cell)); };
    std::vector<CellEdit> edits;
    if (block.size() == 1 && block[0].size() == 1) {
        for (const QModelIndex& index : selected)
            edits.push_back({sourceRow(index.row()), index.column(), textOf(block[0][0])});
        return apply(edits);
    }
    const QModelIndex corner =
        selected.empty() ? QModelIndex()
                         : *std::min_element(selected.begin(), selected.end(), [](auto& left, auto& right) {
                               return std::pair(left.row(), left.column()) < std::pair(right.row(), right.column());
                           });
    std::vector<int> columns;
    for (int at = std::max(0, corner.column()); at < proxy_->columnCount(); ++at)
        if (!isColumnHidden(at))
            columns.push_back(at);
    for (int line = 0; line < countOf(block); ++line) {
        if (block[line].size() > columns.size())
            return showError(this, phrase("The block is {} columns wide, but only {} are left here. Paste further "
                                          "left, or show more columns.",
                                          block[line].size(), columns.size()));
        for (int at = 0; at < countOf(block[line]); ++at)
            edits.push_back({sourceRow(std::max(0, corner.row()) + line), columns[at], textOf(block[line][at])});
    }
    apply(edits);
}

void SheetView::fillDown() {
    std::map<int, std::set<int>> rowsByColumn;
    for (const QModelIndex& index : selectedIndexes())
        rowsByColumn[index.column()].insert(index.row());
    std::vector<CellEdit> edits;
    for (const auto& [at, lines] : rowsByColumn) {
        // As in a spreadsheet, a lone cell takes the value above it.
        const int top = *lines.begin() - (lines.size() == 1 ? 1 : 0);
        for (const int line : lines)
            if (top >= 0 && line != top)
                edits.push_back({sourceRow(line), at, proxy_->index(top, at).data(Qt::EditRole).toString()});
    }
    apply(edits);
}

void SheetView::clearCells() {
    std::vector<CellEdit> edits;
    for (const QModelIndex& index : selectedIndexes())
        edits.push_back({sourceRow(index.row()), index.column(), {}});
    apply(edits);
}

void SheetView::keyPressEvent(QKeyEvent* event) {
    if ((event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter) && state() != EditingState &&
        currentIndex().isValid())
        edit(currentIndex());
    else
        QTableView::keyPressEvent(event);
}

} // namespace mgs::ui
