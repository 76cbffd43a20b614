#pragma once

#include "core/base/basics.h"

#include <QAbstractTableModel>
#include <QSortFilterProxyModel>
#include <QTableView>

namespace mgs::ui {

struct CellEdit {
    int row;
    int column;
    QString text;
};

/// A table whose edits come in blocks, so that a paste is one undo step and fails or succeeds whole.
class SheetModel : public QAbstractTableModel {
public:
    static constexpr int sortRole = Qt::UserRole;
    /// A QStringList, for cells that are chosen from a list.
    static constexpr int choicesRole = Qt::UserRole + 1;

    using QAbstractTableModel::QAbstractTableModel;
    /// Rows past the end are added where that makes sense. Throws InputError.
    virtual void applyEdits(const std::vector<CellEdit>& edits) = 0;
    Qt::ItemFlags flags(const QModelIndex& index) const override {
        return QAbstractTableModel::flags(index) | Qt::ItemIsEditable;
    }
};

/// Spreadsheet habits: block copy and paste, fill down, Delete, and typing into many selected rows at once.
class SheetView : public QTableView {
public:
    explicit SheetView(SheetModel* source);

    QSortFilterProxyModel& proxy() { return *proxy_; }
    /// In the source model's numbering.
    std::vector<int> selectedRows() const;
    void selectRows(const std::vector<int>& rows);
    /// Sets the current column of every selected row.
    void enter(const QModelIndex& index, const QString& text);

protected:
    void keyPressEvent(QKeyEvent* event) override;

private:
    int sourceRow(int viewRow) const;
    void apply(const std::vector<CellEdit>& edits);
    void copy();
    void paste();
    void fillDown();
    void clearCells();

    SheetModel* source_;
    QSortFilterProxyModel* proxy_;
};

} // namespace mgs::ui
