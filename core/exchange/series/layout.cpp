#include "core/base/issue.h"
#include "core/base/text.h"
#include "core/exchange/series/dialects.h"
#include "core/exchange/series/shapes.h"
#include "core/exchange/series/source.h"

#include <QString>

namespace mgs {
namespace {

constexpr int mostPreambleRows = 100;
/// Captions may stand this many rows above the heading of their block.
constexpr int mostCaptionRows = 8;

bool isBlank(const std::vector<std::string>& row) {
    return std::all_of(row.begin(), row.end(), [](const std::string& cell) { return cell.empty(); });
}

/// A date may be written only on its day's first row, beside a column of times or hours.
void fillDownDates(TextRows& rows) {
    for (size_t row = 1; row < rows.size(); ++row)
        for (size_t column = 0; column < rows[row - 1].size() && rows[row].size() >= 2; ++column) {
            std::vector<std::string>& cells = rows[row];
            const std::vector<std::string>& above = rows[row - 1];
            if ((column < cells.size() && !cells[column].empty()) || above.size() < 3 || above[column].empty())
                continue;
            const Stamp date = parseStamp(above[column]).value_or(Stamp());
            const auto isTime = [](const std::string& cell) {
                const std::optional<Stamp> stamp = parseStamp(cell);
                return stamp && !stamp->hasDate();
            };
            const auto hasHour = [&](const std::vector<std::string>& each) {
                return std::any_of(each.begin(), each.end(), isTime) ||
                       (column + 2 < each.size() && each[column + 1].size() <= 2 && parseNumber(each[column + 1]));
            };
            if (!date.hasDate() || date.secondOfDay.value_or(0) != 0 || !hasHour(cells) || !hasHour(above))
                continue;
            cells.resize(std::max(cells.size(), column + 1));
            cells[column] = above[column];
        }
}

class LayoutFinder {
public:
    LayoutFinder(DataTable& table, int firstRow)
        : table_(table), firstRow_(std::clamp(firstRow - 1, 0, countOf(table.rows))) {
        kinds_ =
            (firstRow_ > 0 ? commonShape({table.rows.begin() + firstRow_, table.rows.end()}) : commonShape(table.rows))
                .kinds;
        if (kinds_.empty())
            throw InputError(
                phrase("no column of numbers was found. Check the separator (--separator) and the sheet (--sheet)."));
    }

    void find() {
        findRows();
        nameColumns();
        assignRoles(table_, kinds_, hasHeader_);
        labelBlocks();
    }

private:
    bool isData(int row) const {
        const size_t key = contains(kinds_, stampCell) ? kinds_.find(stampCell) : kinds_.find(numberCell);
        bool anyText = false;
        for (int column = 0; column < countOf(kinds_) && column <= static_cast<int>(key); ++column)
            anyText |= kindOfCell(table_.cell(row, column)) == textCell &&
                       (kinds_[column] != textCell || namesATotal(table_.cell(row, column)));
        const char kind = kindOfCell(table_.cell(row, static_cast<int>(key)));
        // A date may be missing beside a column of times.
        if (kind == missingCell && std::count(kinds_.begin(), kinds_.end(), stampCell) > 1)
            return kindOfCell(table_.cell(row, static_cast<int>(kinds_.find(stampCell, key + 1)))) == stampCell;
        return !anyText && (kind == kinds_[key] ||
                            (kind == missingCell && kinds_[key] == numberCell && !isBlank(table_.rows[row])));
    }

    /// A title that is a date or a year, or a heading of hour numbers, can pass for data. It stands before the true
    /// start.
    bool beginsData(int row) const {
        int numbers = 0;
        int texts = 0;
        for (int column = 0; column < countOf(kinds_); ++column) {
            const char kind = kindOfCell(table_.cell(row, column));
            numbers += kinds_[column] == numberCell &&
                               (kind == numberCell || (kind == missingCell && column < countOf(table_.rows[row])))
                           ? 1
                           : 0;
            texts += kinds_[column] == numberCell && (kind == textCell || kind == stampCell) ? 1 : 0;
        }
        int next = row + 1;
        while (next < countOf(table_.rows) && isBlank(table_.rows[next]))
            ++next;
        const bool hourNumbers =
            kinds_.size() >= 24 &&
            (table_.cell(row, 0).empty() || (anyNumber(table_.cell(row, 1)) == 1.0 &&
                                             anyNumber(table_.cell(row, 23)) == 23.0 && !contains(kinds_, stampCell)));
        return isData(row) && numbers > texts && !hourNumbers &&
               (next == countOf(table_.rows) || isData(next) || numbers > 1);
    }

    /// Words over every column of times and numbers.
    bool isHeading(int row) const {
        for (int column = 0; column < countOf(kinds_); ++column)
            if ((kinds_[column] == numberCell || kinds_[column] == stampCell) &&
                kindOfCell(table_.cell(row, column)) != textCell)
                return false;
        return contains(kinds_, stampCell) &&
               !mentionsPattern(table_.cell(row, static_cast<int>(kinds_.find(stampCell))), R"(\d[-./:]\d)");
    }

    bool leadsToHeading(int row) const {
        for (int at = row; at <= row + mostCaptionRows && at < countOf(table_.rows) && !isData(at); ++at) {
            if (isHeading(at))
                return true;
            if (kindOfCell(table_.cell(at, 0)) == stampCell ||
                (kindOfCell(table_.cell(at, static_cast<int>(kinds_.find(numberCell)))) == numberCell &&
                 mentionsPattern(table_.cell(at, 0), R"(^\d)")))
                return false;
        }
        return false;
    }

    /// Where the data comes in blocks, each row gets its block's heading and caption, which may tell channels apart.
    void labelBlocks() {
        const std::vector<int>& rows = table_.dataRows;
        const auto beginsBlock = [&](size_t at) {
            return at == 0 || (rows[at] > rows[at - 1] + 1 && isHeading(previousFilledRow(rows[at])));
        };
        std::vector<size_t> starts;
        for (size_t at = 0; at < rows.size() && hasHeader_; ++at)
            if (beginsBlock(at))
                starts.push_back(at);
        if (starts.size() < 2)
            return;
        std::array<std::string, 2> labels;
        for (size_t at = 0; at < rows.size(); ++at) {
            if (std::binary_search(starts.begin(), starts.end(), at)) {
                const int heading = previousFilledRow(rows[at]);
                const int caption = previousFilledRow(heading);
                labels = {table_.cell(heading, static_cast<int>(kinds_.find(numberCell))),
                          caption >= 0 && !isData(caption) ? trimmed(join(table_.rows[caption], " ")) : ""};
            }
            std::vector<std::string>& cells = table_.rows[rows[at]];
            cells.resize(kinds_.size());
            cells.insert(cells.end(), labels.begin(), labels.end());
        }
        table_.columns.push_back({phrase("Block heading"), Role::Ignored, true});
        table_.columns.push_back({phrase("Block caption"), Role::Ignored, true});
    }

    void findRows() {
        int first = firstRow_;
        while (firstRow_ == 0 && first < countOf(table_.rows) && !beginsData(first))
            ++first;
        // A stamped row of full width is data even if its value is spoilt, which must then be reported.
        const int stamp = contains(kinds_, stampCell) ? static_cast<int>(kinds_.find(stampCell)) : -1;
        while (firstRow_ == 0 && first > 0 && first < countOf(table_.rows) && stamp >= 0 &&
               table_.rows[first - 1].size() == table_.rows[first].size() &&
               !isMissing(table_.cell(first - 1, static_cast<int>(kinds_.rfind(numberCell)))) &&
               kindOfCell(table_.cell(first - 1, stamp)) == stampCell &&
               (table_.cell(first - 1, stamp).size() == table_.cell(first, stamp).size() ||
                (table_.isWorkbook && table_.cell(first, stamp).starts_with(table_.cell(first - 1, stamp)))) &&
               (stamp > 0 || isData(first - 1)))
            --first;
        int last = countOf(table_.rows) - 1;
        while (last >= first && !isData(last))
            --last;
        if (first > last)
            throw InputError(phrase("no rows of data were found. Say where they begin (--first-row)."));
        const auto aboveFirst = table_.rows.begin() + first;
        for (int row = first; row <= last; ++row) {
            const std::vector<std::string>& cells = table_.rows[row];
            if (isData(row)) {
                table_.dataRows.push_back(row);
                continue;
            }
            const auto lead =
                std::find_if(cells.begin(), cells.end(), [](const std::string& cell) { return !cell.empty(); });
            if (lead == cells.end() || namesATotal(*lead) || lead->starts_with('#') ||
                std::find(table_.rows.begin(), aboveFirst, cells) != aboveFirst || leadsToHeading(row))
                continue;
            throw InputError(phrase("line {}: \"{}\" does not fit the rows around it. Correct or remove it, or say "
                                    "where the data begins (--first-row).",
                                    row + 1, excerpt(join(cells, " "))));
        }
        // In a lone column, an empty line is a missing value if that makes whole days of them.
        const int span = last - first + 1;
        if (kinds_ == "n" && span % 24 == 0 && table_.dataRows.size() % 24 != 0 &&
            std::all_of(aboveFirst, aboveFirst + span,
                        [](const auto& row) { return isBlank(row) || kindOfCell(row[0]) != textCell; })) {
            table_.dataRows.resize(span);
            std::iota(table_.dataRows.begin(), table_.dataRows.end(), first);
        }
    }

    int previousFilledRow(int row) const {
        while (--row >= 0 && (isBlank(table_.rows[row]) || table_.cell(row, 0).starts_with("---"))) {
        }
        return row;
    }

    bool namesColumns(int row) const {
        for (int column = 0; row >= 0 && column < countOf(kinds_); ++column)
            if (kinds_[column] == numberCell && !table_.cell(row, column).empty())
                return !table_.cell(row, 0).ends_with(':');
        return false;
    }

    void nameColumns() {
        int header = previousFilledRow(table_.dataRows.front());
        int units = -1;
        const auto isUnit = [](const std::string& cell) {
            return cell.starts_with('[') || cell.starts_with('(') || (!cell.empty() && bareNumber(cell).empty()) ||
                   (contains(cell, '/') && cell.size() <= 8);
        };
        // A row of units leaves the times without a name, or ends in a unit.
        const int stamp = static_cast<int>(std::min(kinds_.find(stampCell), kinds_.size()));
        const auto leavesTimesUnnamed = [&] {
            return stamp < countOf(kinds_) &&
                   (isMissing(table_.cell(header, stamp)) || isUnit(table_.cell(header, stamp)) ||
                    mentionsPattern(table_.cell(header, stamp), "yy|hh:mm")) &&
                   !table_.cell(previousFilledRow(header), stamp).empty() &&
                   countOf(table_.rows[previousFilledRow(header)]) >= countOf(kinds_);
        };
        if (namesColumns(header) && namesColumns(previousFilledRow(header)) &&
            kindOfCell(table_.cell(previousFilledRow(header), static_cast<int>(kinds_.rfind(numberCell)))) !=
                numberCell &&
            (isUnit(table_.cell(header, countOf(kinds_) - 1)) || leavesTimesUnnamed()))
            units = std::exchange(header, previousFilledRow(header));
        hasHeader_ = namesColumns(header);
        const int preambleEnd = hasHeader_ ? header : table_.dataRows.front();
        for (int column = 0; column < countOf(kinds_); ++column) {
            std::string name =
                hasHeader_ ? trimmed(QString::fromStdString(table_.cell(header, column)).simplified().toStdString())
                           : "";
            if (units >= 0 && !isMissing(table_.cell(units, column)) && !name.ends_with(table_.cell(units, column)))
                name += " " + table_.cell(units, column);
            table_.columns.push_back({name.empty() ? phrase("Column {}", column + 1) : name});
        }
        for (int row = 0; row < std::min(preambleEnd, mostPreambleRows); ++row)
            table_.preamble += join(table_.rows[row], " ") + "\n";
        table_.preambleRows = std::min(preambleEnd, mostPreambleRows);
    }

    DataTable& table_;
    int firstRow_;
    std::string kinds_;
    bool hasHeader_ = false;
};

} // namespace

const std::string& DataTable::cell(int row, int column) const {
    static const std::string empty;
    return row < countOf(rows) && column < countOf(rows[row]) ? rows[row][column] : empty;
}

std::vector<int> DataTable::columnsWith(Role role) const {
    std::vector<int> found;
    for (int column = 0; column < countOf(columns); ++column)
        if (columns[column].role == role)
            found.push_back(column);
    return found;
}

DataTable readTable(std::string_view bytes, const std::string& source, const ReadOptions& options) try {
    DataTable table = readRows(bytes, source, options);
    rewriteDialect(table);
    fillDownDates(table.rows);
    LayoutFinder(table, options.firstRow > 0 ? options.firstRow : knownFirstRow(table)).find();
    return table;
} catch (const InputError& error) {
    throw InputError(source + ": " + error.what());
}

} // namespace mgs
