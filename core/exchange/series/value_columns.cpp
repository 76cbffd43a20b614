#include "core/exchange/series/value_columns.h"

#include "core/base/issue.h"
#include "core/base/text.h"

namespace mgs {
namespace {

constexpr double largestValue = 1e15;
constexpr std::array gapCodes{-999.0, -9999.0};

} // namespace

int chooseColumn(const DataTable& table, const std::string& wanted) {
    std::vector<int> columns = table.columnsWith(Role::Value);
    std::vector<std::string> names;
    names.reserve(columns.size());
    for (const int column : columns)
        names.push_back(table.columns[column].name);
    if (wanted.empty()) {
        // A meter's number, or a quality flag, is the same in every row.
        const auto isConstant = [&](int column) {
            return std::all_of(table.dataRows.begin(), table.dataRows.end(), [&](int row) {
                return table.cell(row, column) == table.cell(table.dataRows.front(), column);
            });
        };
        if (columns.size() > 1)
            std::erase_if(columns, isConstant);
        if (columns.size() == 1)
            return columns.front();
        throw InputError(
            phrase("it has {} columns of numbers. Choose one (--column): {}.", names.size(), join(names, "; ")));
    }
    // By its whole name, then by its name without the unit, and then by its number.
    for (const bool bare : {false, true})
        for (int column = 0; column < countOf(table.columns); ++column) {
            const std::string name = lowerCase(table.columns[column].name);
            if (trimmed(bare ? name.substr(0, name.find_first_of("([")) : name) == lowerCase(trimmed(wanted)))
                return column;
        }
    for (int column = 0; column < countOf(table.columns); ++column)
        if (wanted == std::to_string(column + 1))
            return column;
    throw InputError(
        phrase("there is no column \"{}\". Did you mean \"{}\"?", excerpt(wanted), nearest(wanted, names)));
}

DecimalMark findDecimalMark(const DataTable& table, const std::vector<int>& wanted) {
    std::string doubtful;
    for (const std::vector<int>& columns : {wanted, table.columnsWith(Role::Value)}) {
        for (const int row : table.dataRows)
            for (const int column : columns) {
                const std::string_view cell = bareNumber(table.cell(row, column));
                if (!parseLocalNumber(cell, DecimalMark::Point) && !parseLocalNumber(cell, DecimalMark::Comma))
                    continue;
                if (decimalMarkOf(cell) != DecimalMark::Unknown)
                    return decimalMarkOf(cell);
                if (doubtful.empty() && cell.find_first_of(".,") != std::string_view::npos)
                    doubtful = cell;
            }
        if (doubtful.empty())
            return DecimalMark::Point;
    }
    // Files with semicolons come from countries with decimal commas, and files with commas do not.
    if (contains(doubtful, ',') == (table.separator == ';'))
        return contains(doubtful, ',') ? DecimalMark::Comma : DecimalMark::Point;
    throw InputError(phrase("in \"{}\" and its like, the mark could be decimal or for thousands. Say which is decimal "
                            "(--decimal point or comma).",
                            doubtful));
}

double valueAt(const DataTable& table, int row, int column, DecimalMark mark) {
    const std::string& cell = table.cell(row, column);
    if (isMissing(cell))
        return std::nan("");
    // A workbook's real numbers and its numbers typed as text may have different marks.
    const DecimalMark own = table.isWorkbook ? decimalMarkOf(bareNumber(cell)) : DecimalMark::Unknown;
    const OptionalNumber number = parseLocalNumber(bareNumber(cell), own != DecimalMark::Unknown ? own : mark);
    if (!number || std::abs(*number) > largestValue)
        throw InputError(phrase(
            "line {}, column {}: \"{}\" is not a number like the others. Correct it, or leave it empty as a gap.",
            row + 1, column + 1, excerpt(cell)));
    return contains(gapCodes, *number) ? std::nan("") : *number;
}

} // namespace mgs
