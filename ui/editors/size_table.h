#pragma once

#include "ui/document/document.h"
#include "ui/editors/sheet_view.h"

namespace mgs::ui {

/// A row for each size that a design could choose: whether it does, its range, and what it costs.
class SizeTableModel : public SheetModel {
public:
    explicit SizeTableModel(Document& document);

    int rowCount(const QModelIndex& parent) const override { return parent.isValid() ? 0 : countOf(rows_); }
    int columnCount(const QModelIndex& parent) const override;
    QVariant data(const QModelIndex& index, int role) const override;
    QVariant headerData(int at, Qt::Orientation orientation, int role) const override;
    Qt::ItemFlags flags(const QModelIndex& index) const override;
    void applyEdits(const std::vector<CellEdit>& edits) override;
    /// Gives the row a range that suits the load, or takes its range away.
    void toggle(int row);

private:
    struct SizeRow {
        const Section* owner;
        int asset;
        std::string unit; ///< As in its keys.

        bool operator==(const SizeRow&) const = default;
    };

    void refresh();
    /// Null where the cell has nothing of its own.
    const Field* fieldAt(int row, int column) const;
    bool isTicked(int row) const;
    bool isExisting(int row) const;

    Document& document_;
    std::vector<SizeRow> rows_;
};

} // namespace mgs::ui
