#pragma once

#include "core/exchange/value_text.h"
#include "ui/document/document.h"
#include "ui/editors/sheet_view.h"

namespace mgs::ui {

/// One list of the current case: a row for each asset and a column for each field.
class AssetModel : public SheetModel {
public:
    AssetModel(Document& document, const Section& owner);

    int rowCount(const QModelIndex& parent = {}) const override { return parent.isValid() ? 0 : rows_; }
    int columnCount(const QModelIndex& parent = {}) const override {
        return parent.isValid() ? 0 : countOf(owner_.fields);
    }
    QVariant data(const QModelIndex& index, int role) const override;
    QVariant headerData(int at, Qt::Orientation orientation, int role) const override;
    void applyEdits(const std::vector<CellEdit>& edits) override;

private:
    void refresh();

    Document& document_;
    const Section& owner_;
    int rows_;
};

/// The problem filed against this field, if any.
const Issue* problemAt(const Document& document, const Section& owner, int index, const Field& field);

/// The decimal mark of a typed block, from those of its numbers that show it, else from the user's locale.
DecimalMark decimalMarkOf(const std::vector<CellEdit>& edits);

} // namespace mgs::ui
