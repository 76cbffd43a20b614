#include "ui/editors/size_table.h"

#include "core/exchange/value_text.h"
#include "core/model/asset_kinds.h"
#include "core/model/carriers.h"
#include "core/model/sets.h"
#include "core/model/size_ranges.h"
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

/// What follows an asset's name where it has two rows.
std::string quantityInWords(const Case& site, const Section& owner, int asset, const std::string& unit) {
    if (owner.key == "generators" && !isElectric(site, site.generators[asset].bus))
        return unit == "count" ? phrase(", number") : phrase(", size of one");
    if (owner.key == "storage")
        return unit == "kwh" ? phrase(", capacity") : phrase(", power");
    if (owner.key == "generators")
        return unit == "count" ? phrase(", number of sets") : phrase(", size of a set");
    return {};
}

std::string enteredSizeKey(const Section& owner, const std::string& unit) {
    if (owner.key == "storage")
        return unit == "kwh" ? "capacity_kwh" : "max_discharge_kw";
    return unit == "count" ? "count" : "max_kw";
}

/// Enough sets of the size entered to make up the most that is suggested for one, and a spare.
void suggestCountRange(Generator& unit) {
    const double sets = unit.maxKw > 0 ? std::ceil(unit.sizing.most.value_or(0) / unit.maxKw) + 1 : 1;
    unit.countSizing = {0, std::clamp<double>(std::max<double>(sets, unit.count), 1, mostSets), {}};
}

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
            for (const RangeFields& range : sizeRangesOf(section(kind.key)))
                if (isEquipment(assets[index]))
                    rows.push_back({&section(kind.key), index, range.quantity});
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
    const bool isAssetsFirstRow = unit == sizeRangesOf(*owner).front().quantity;
    const std::array<std::string, SizeColumns> keys{"",
                                                    "sizing.min_" + unit,
                                                    "sizing.max_" + unit,
                                                    "sizing.step_" + unit,
                                                    enteredSizeKey(*owner, unit),
                                                    "investment_per_" + unit,
                                                    isAssetsFirstRow ? "lifetime_years" : ""};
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
        const std::string name = owner->id(site, asset) + quantityInWords(site, *owner, asset, unit) +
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
    const bool isOpen = isNoTop(*field, value);
    switch (role) {
    case Qt::DisplayRole:
        return value == Value() ? qphrase("any size")
               : isOpen         ? qs(displayText(*field, value))
                                : qs(trimmed(displayText(*field, value) + " " + field->unitIn(site.currency)));
    case Qt::EditRole: return isOpen ? QString() : qs(editText(*field, value));
    case Qt::ToolTipRole: return asTooltip(problem != nullptr ? inFormWords(problem->message) : field->help);
    case Qt::TextAlignmentRole: return QVariant::fromValue(Qt::AlignVCenter | Qt::AlignRight);
    case Qt::ForegroundRole:
        return problem != nullptr                                      ? currentTheme().danger
               : column == EnteredColumn || value == Value() || isOpen ? currentTheme().mutedText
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
        for (const CellEdit& edit : edits) {
            if (edit.row >= countOf(rows_) || !flags(index(edit.row, edit.column)).testFlag(Qt::ItemIsEditable))
                continue;
            // Only its tick takes a range away.
            const bool hasNoTop = edit.column == MostColumn && edit.text.trimmed().isEmpty();
            setFromText(site, *rows_[edit.row].owner, rows_[edit.row].asset, *fieldAt(edit.row, edit.column),
                        hasNoTop ? noTopText : edit.text.toStdString(), decimalMarkOf(edits));
        }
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
        if (target.unit == "count")
            suggestCountRange(suggested.generators[target.asset]);
    }
    // A store's power is ticked with its capacity.
    const bool ticks = !isTicked(row);
    document_.edit(qphrase("Change the design"), [&](Case& site) {
        for (int at = row; at <= row + (target.unit == "kwh" ? 1 : 0); ++at)
            for (const int column : {LeastColumn, MostColumn, StepColumn})
                if (const Field* field = fieldAt(at, column))
                    target.owner->set(site, target.asset, *field,
                                      ticks ? target.owner->get(suggested, target.asset, *field) : field->fallback);
    });
}

} // namespace mgs::ui
