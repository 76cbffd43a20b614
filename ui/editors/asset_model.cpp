#include "ui/editors/asset_model.h"

#include "core/model/catalogue.h"
#include "core/model/editing.h"
#include "core/model/sets.h"
#include "core/summary/form_words.h"
#include "ui/editors/field_use.h"
#include "ui/style/widgets.h"

namespace mgs::ui {

namespace {

bool holdsNumbers(const Field& field) {
    return field.isNumeric() || field.type == FieldType::Integer;
}

} // namespace

const Issue* problemAt(const Document& document, const Section& owner, int index, const Field& field) {
    for (const Issue& issue : document.problems())
        if (issue.field == field.key && issue.section == owner.key &&
            issue.asset == owner.id(document.current(), index))
            return &issue;
    return nullptr;
}

DecimalMark decimalMarkOf(const std::vector<CellEdit>& edits) {
    for (const CellEdit& edit : edits)
        if (const std::string text = edit.text.toStdString();
            parseLocalNumber(text, DecimalMark::Unknown) && mgs::decimalMarkOf(text) != DecimalMark::Unknown)
            return mgs::decimalMarkOf(text);
    const bool anyComma =
        std::any_of(edits.begin(), edits.end(), [](const CellEdit& edit) { return edit.text.contains(','); });
    return anyComma && QLocale().decimalPoint() == "," ? DecimalMark::Comma : DecimalMark::Unknown;
}

AssetModel::AssetModel(Document& document, const Section& owner)
    : document_(document), owner_(owner), rows_(owner.count(document.current())) {
    connect(&document, &Document::inputsChanged, this, &AssetModel::refresh);
}

void AssetModel::refresh() {
    Q_EMIT headerDataChanged(Qt::Horizontal, 0, columnCount() - 1);
    if (const int rows = owner_.count(document_.current()); rows != rows_) {
        beginResetModel();
        rows_ = rows;
        endResetModel();
    } else if (rows_ > 0) {
        Q_EMIT dataChanged(index(0, 0), index(rows_ - 1, columnCount() - 1));
    }
}

QVariant AssetModel::data(const QModelIndex& index, int role) const {
    const Case& site = document_.current();
    if (index.row() >= owner_.count(site))
        return {};
    const Field& field = owner_.fields[index.column()];
    const Value value = owner_.get(site, index.row(), field);
    const auto problem = [&] { return problemAt(document_, owner_, index.row(), field); };
    switch (role) {
    case Qt::DisplayRole:
        return isWorthShowing(site, owner_, index.row(), field) ? qs(shownText(field, value)) : QString();
    case Qt::EditRole: return qs(typedText(field, value));
    case Qt::ToolTipRole: return asTooltip(problem() != nullptr ? inFormWords(problem()->message) : "");
    case Qt::TextAlignmentRole:
        return QVariant::fromValue(Qt::AlignVCenter | (holdsNumbers(field) ? Qt::AlignRight : Qt::AlignLeft));
    case Qt::ForegroundRole:
        if (problem() != nullptr)
            return problem()->severity == Severity::Error ? currentTheme().danger : currentTheme().warning;
        return value == field.fallback && !field.required ? currentTheme().mutedText : currentTheme().text;
    case Qt::DecorationRole:
        if (problem() != nullptr)
            return problem()->severity == Severity::Error ? icon("error", &Theme::danger)
                                                          : icon("warning", &Theme::warning);
        if (index.column() > 0 || contains(std::array{"buses", "lines", "loads"}, owner_.key))
            return {};
        return icon(owner_.key);
    case sortRole:
        if (const auto* series = std::get_if<Series>(&value))
            return series->values ? maxOf(*series->values) * series->scale : series->constant;
        if (holdsNumbers(field))
            return std::holds_alternative<double>(value) ? std::get<double>(value) : infinity;
        return qs(displayText(field, value));
    case choicesRole: {
        QStringList choices =
            field.type == FieldType::Flag ? QStringList{qphrase("yes"), qphrase("no")} : QStringList();
        for (const Named& choice : field.choices)
            choices << qs(choice.label);
        for (int bus = 0; field.type == FieldType::Bus && bus < countOf(site.buses); ++bus)
            choices << qs(site.buses[bus].id);
        return choices;
    }
    default: return {};
    }
}

QVariant AssetModel::headerData(int at, Qt::Orientation orientation, int role) const {
    if (orientation == Qt::Vertical)
        return role == Qt::DisplayRole ? QVariant(at + 1) : QVariant();
    const Field& field = owner_.fields[at];
    if (role == Qt::DisplayRole) {
        // Broken at the space nearest the middle, so that more columns fit.
        QString label = qs(field.label);
        const qsizetype space = label.indexOf(' ', label.size() / 2 - 2);
        if (const qsizetype gap = space >= 0 ? space : label.lastIndexOf(' '); gap >= 0)
            label[gap] = '\n';
        else
            label += '\n';
        return label + "\n" + qs(field.unitIn(document_.current().currency));
    }
    if (role == Qt::TextAlignmentRole)
        return QVariant::fromValue(Qt::AlignTop | (holdsNumbers(field) ? Qt::AlignRight : Qt::AlignLeft));
    return role == Qt::ToolTipRole ? asTooltip(field.help) : QVariant();
}

void AssetModel::applyEdits(const std::vector<CellEdit>& edits) {
    const DecimalMark mark = decimalMarkOf(edits);
    document_.edit(edits.size() == 1 ? qphrase("Change {}", owner_.fields[edits.front().column].label)
                                     : qphrase("Change {} cells", edits.size()),
                   [&](Case& site) {
                       for (const CellEdit& edit : edits) {
                           while (owner_.count(site) <= edit.row)
                               addStarterAsset(site, owner_);
                           const Field& field = owner_.fields[edit.column];
                           std::string text = edit.text.toStdString();
                           // Several rows given one name are numbered, as when a pasted row copies one that exists.
                           if (field.key == "id" && edits.size() > 1 && text != owner_.id(site, edit.row))
                               text = unusedName(text, takenNames(site, owner_));
                           setFromText(site, owner_, edit.row, field, asTyped(field, text), mark);
                       }
                   });
}

} // namespace mgs::ui
