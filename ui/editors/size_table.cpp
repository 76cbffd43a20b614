#include "ui/editors/size_table.h"

#include "core/exchange/value_text.h"
#include "core/model/asset_kinds.h"
#include "core/model/validation.h"
#include "core/studies/planning/sizes.h"
#include "core/summary/form_words.h"
#include "ui/editors/asset_model.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"

namespace mgs::ui {

namespace {

enum SizeColumn {
    AssetColumn,
    LeastColumn,
    MostColumn,
    StepColumn,
    EnteredColumn,
    InvestmentColumn,
    LifeColumn,
    SizeColumns
};

} // namespace

SizeTableModel::SizeTableModel(Document& document) : document_(document) {
    connect(&document, &Document::inputsChanged, this, &SizeTableModel::refresh);
    refresh();
}

void SizeTableModel::refresh() {
    std::vector<SizeRow> rows;
    forEachKind([&](PlantKind auto kind) {
        const auto& assets = document_.current().*kind.assets;
        for (int index = 0; index < countOf(assets); ++index)
            for (const std::string unit : {"kwh", "kw"})
                if (isEquipment(assets[index]) && section(kind.key).find("sizing.max_" + unit) != nullptr)
                    rows.push_back({&section(kind.key), index, unit});
    });
    if (rows != rows_) {
        beginResetModel();
        rows_ = std::move(rows);
        endResetModel();
    } else if (!rows_.empty()) {
        Q_EMIT dataChanged(index(0, 0), index(countOf(rows_) - 1, SizeColumns - 1));
    }
}

int SizeTableModel::columnCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : SizeColumns;
}

const Field* SizeTableModel::fieldAt(int row, int column) const {
    const auto& [owner, asset, unit] = rows_[row];
    const bool isStore = owner->key == "storage";
    const std::array<std::string, SizeColumns> keys{"",
                                                    "sizing.min_" + unit,
                                                    "sizing.max_" + unit,
                                                    "sizing.step_" + unit,
                                                    !isStore        ? "max_kw"
                                                    : unit == "kwh" ? "capacity_kwh"
                                                                    : "max_discharge_kw",
                                                    "investment_per_" + unit,
                                                    isStore && unit == "kw" ? "" : "lifetime_years"};
    return owner->find(keys[column]);
}

bool SizeTableModel::isTicked(int row) const {
    return rows_[row].owner->get(document_.current(), rows_[row].asset, *fieldAt(row, MostColumn)) != Value();
}

bool SizeTableModel::isExisting(int row) const {
    return rows_[row].owner->get(document_.current(), rows_[row].asset, rows_[row].owner->field("existing")) ==
           Value(true);
}

Qt::ItemFlags SizeTableModel::flags(const QModelIndex& index) const {
    const int column = index.column();
    const bool edits = column != EnteredColumn && fieldAt(index.row(), column) != nullptr &&
                       (column > StepColumn || isTicked(index.row()));
    return SheetModel::flags(index).setFlag(Qt::ItemIsEditable, edits);
}

QVariant SizeTableModel::data(const QModelIndex& index, int role) const {
    const Case& site = document_.current();
    const auto& [owner, asset, unit] = rows_[index.row()];
    if (asset >= owner->count(site))
        return {};
    const int column = index.column();

    if (column == AssetColumn) {
        const std::string name = owner->id(site, asset) +
                                 (owner->key != "storage" ? ""
                                  : unit == "kwh"         ? phrase(", capacity")
                                                          : phrase(", power")) +
                                 (isExisting(index.row()) ? phrase(" (existing)") : "");
        return role == Qt::DisplayRole      ? QVariant(qs(name))
               : role == Qt::CheckStateRole ? QVariant(isTicked(index.row()) ? Qt::Checked : Qt::Unchecked)
                                            : QVariant();
    }
    const Field* field = fieldAt(index.row(), column);
    if (field == nullptr || (column <= StepColumn && !isTicked(index.row())))
        return {};
    const Value value = owner->get(site, asset, *field);
    const Issue* problem = problemAt(document_, *owner, asset, *field);
    switch (role) {
    case Qt::DisplayRole:
        return value == Value() ? qphrase("any size")
                                : qs(displayText(*field, value) + " " + field->unitIn(site.currency));
    case Qt::EditRole: return qs(editText(*field, value));
    case Qt::ToolTipRole: return asTooltip(problem != nullptr ? inFormWords(problem->message) : field->help);
    case Qt::TextAlignmentRole: return QVariant::fromValue(Qt::AlignVCenter | Qt::AlignRight);
    case Qt::ForegroundRole:
        return problem != nullptr                            ? currentTheme().danger
               : column == EnteredColumn || value == Value() ? currentTheme().mutedText
                                                             : currentTheme().text;
    default: return {};
    }
}

QVariant SizeTableModel::headerData(int at, Qt::Orientation orientation, int role) const {
    const std::array titles{qphrase("Size this"),  qphrase("From"),       qphrase("To"),      qphrase("In units of"),
                            qphrase("As entered"), qphrase("Investment"), qphrase("Lifetime")};
    if (orientation == Qt::Vertical)
        return {};
    return role == Qt::DisplayRole ? QVariant(titles[at])
           : role == Qt::TextAlignmentRole
               ? QVariant::fromValue(Qt::AlignVCenter | (at > 0 ? Qt::AlignRight : Qt::AlignLeft))
               : QVariant();
}

void SizeTableModel::applyEdits(const std::vector<CellEdit>& edits) {
    document_.edit(qphrase("Change the design"), [&](Case& site) {
        for (const CellEdit& edit : edits)
            if (edit.row < countOf(rows_) && flags(index(edit.row, edit.column)).testFlag(Qt::ItemIsEditable))
                setFromText(site, *rows_[edit.row].owner, rows_[edit.row].asset, *fieldAt(edit.row, edit.column),
                            edit.text.toStdString(), decimalMarkOf(edits));
    });
}

void SizeTableModel::toggle(int row) {
    const SizeRow target = rows_[row];
    if (isExisting(row) && !isTicked(row))
        throw InputError(
            phrase("{} already exists, so it has no size to choose. Add a second asset for what may be built.",
                   target.owner->describe(document_.current(), target.asset)));
    Case suggested = document_.current();
    if (!isTicked(row)) {
        if (!isWellFormed(suggested))
            throwIfErrors(document_.problems());
        suggestSizing(suggested, target.owner->key, target.asset);
    }
    // A store's power is ticked with its capacity.
    const bool ticks = !isTicked(row);
    document_.edit(qphrase("Change the design"), [&](Case& site) {
        for (int at = row; at <= row + (target.unit == "kwh" ? 1 : 0); ++at)
            for (const int column : {LeastColumn, MostColumn, StepColumn}) {
                const Field& field = *fieldAt(at, column);
                target.owner->set(site, target.asset, field,
                                  ticks ? target.owner->get(suggested, target.asset, field) : field.fallback);
            }
    });
}

} // namespace mgs::ui
