#pragma once

#include "core/model/fields.h"
#include "ui/editors/sheet_view.h"

namespace mgs::ui {

/// The rows of a field that is a small table, as text, with a blank one always waiting at the end.
class RowsModel : public SheetModel {
public:
    /// A cell that names a bus is chosen among `buses`.
    RowsModel(const Field& field, const Rows& rows, QStringList buses = {});

    void reset(const Rows& rows);
    /// Without the blank ones. Throws InputError, naming the row and column.
    Rows rows() const;
    std::function<void()> onEdit;

    int rowCount(const QModelIndex& parent) const override { return parent.isValid() ? 0 : countOf(lines_) + 1; }
    int columnCount(const QModelIndex& parent) const override { return parent.isValid() ? 0 : countOf(field_.columns); }
    QVariant data(const QModelIndex& index, int role) const override;
    QVariant headerData(int at, Qt::Orientation orientation, int role) const override;
    void applyEdits(const std::vector<CellEdit>& edits) override;

private:
    const Field& field_;
    QStringList buses_;
    std::vector<QStringList> lines_;
};

} // namespace mgs::ui
