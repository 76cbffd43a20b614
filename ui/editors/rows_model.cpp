#include "ui/editors/rows_model.h"

#include "core/base/issue.h"
#include "core/exchange/value_text.h"
#include "core/model/date_rules.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"

namespace mgs::ui {

namespace {

QString cellText(const TableColumn& column, double number) {
    if (column.key == "month" && number >= 1 && number <= 12)
        return qs(monthName(static_cast<int>(number)));
    return qs(column.choices.empty() ? formatExact(number) : column.choices.at(static_cast<size_t>(number)).label);
}

bool isBlank(const QStringList& line) {
    return line.join("").trimmed().isEmpty();
}

} // namespace

RowsModel::RowsModel(const Field& field, const Rows& rows, QStringList buses)
    : field_(field), buses_(std::move(buses)) {
    reset(rows);
}

void RowsModel::reset(const Rows& rows) {
    beginResetModel();
    lines_.clear();
    for (const Values& numbers : rows) {
        QStringList& line = lines_.emplace_back();
        for (size_t at = 0; at < numbers.size(); ++at)
            line << (field_.columns[at].type == FieldType::Bus    ? qs(rows.busIn(numbers[at]))
                     : numbers[at] == field_.columns[at].fallback ? QString()
                                                                  : cellText(field_.columns[at], numbers[at]));
        if (isBlank(line))
            line.front() = cellText(field_.columns.front(), numbers.front());
    }
    endResetModel();
}

Rows RowsModel::rows() const {
    Rows rows;
    for (int line = 0; line < countOf(lines_); ++line) {
        if (isBlank(lines_[line]))
            continue;
        Values& row = rows.emplace_back();
        for (int at = 0; at < countOf(field_.columns); ++at) {
            const std::string text = lines_[line][at].toStdString();
            try {
                if (trimmed(text).empty() && !field_.columns[at].fallback)
                    throw InputError(phrase("it is empty. Give a value, or clear the row."));
                row.push_back(parseCell(field_.columns[at], text, rows));
            } catch (const InputError& error) {
                throw InputError(
                    phrase("{}, row {}, {}: {}", field_.label, line + 1, field_.columns[at].label, error.what()));
            }
        }
    }
    return rows;
}

QVariant RowsModel::data(const QModelIndex& index, int role) const {
    const TableColumn& column = field_.columns[index.column()];
    const bool isFilled = index.row() < countOf(lines_) && !isBlank(lines_[index.row()]);
    const QString text = isFilled ? lines_[index.row()][index.column()] : QString();
    QStringList choices = column.type == FieldType::Bus ? buses_ : QStringList();
    for (const Named& choice : column.choices)
        choices << qs(choice.label);
    switch (role) {
    case Qt::DisplayRole:
        return isFilled && text.isEmpty() && column.fallback ? cellText(column, *column.fallback) : text;
    case Qt::EditRole: return text;
    case Qt::ForegroundRole: return text.isEmpty() ? currentTheme().mutedText : currentTheme().text;
    case Qt::TextAlignmentRole: return QVariant::fromValue(Qt::Alignment(Qt::AlignCenter));
    case choicesRole: return choices;
    default: return {};
    }
}

QVariant RowsModel::headerData(int at, Qt::Orientation orientation, int role) const {
    return orientation == Qt::Horizontal && role == Qt::DisplayRole ? qs(field_.columns[at].label)
                                                                    : SheetModel::headerData(at, orientation, role);
}

void RowsModel::applyEdits(const std::vector<CellEdit>& edits) {
    for (const CellEdit& edit : edits) {
        if (edit.row >= countOf(lines_)) {
            beginInsertRows({}, countOf(lines_) + 1, edit.row + 1);
            lines_.resize(edit.row + 1, QStringList(countOf(field_.columns)));
            endInsertRows();
        }
        lines_[edit.row][edit.column] = edit.text;
        Q_EMIT dataChanged(index(edit.row, 0), index(edit.row, countOf(field_.columns) - 1));
    }
    if (onEdit)
        onEdit();
}

} // namespace mgs::ui
