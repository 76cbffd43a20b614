#include "core/base/issue.h"
#include "core/base/text.h"
#include "core/exchange/series/shapes.h"

#include <QString>

namespace mgs {
namespace {

bool isBlank(const std::vector<std::string>& row) {
    return std::all_of(row.begin(), row.end(), [](const std::string& cell) { return cell.empty(); });
}

bool startsWithAny(const std::string& text, const char* stems) {
    const std::vector<std::string> list = split(stems, '|');
    return std::any_of(list.begin(), list.end(),
                       [lower = lowerCase(text)](const std::string& stem) { return lower.starts_with(stem); });
}

bool namesATotal(const std::string& text) {
    return startsWithAny(
        text, "total|sum|subtotal|grand total|gesamt|average|mean|avg|mittel|min|max|daily total|somme|totaal");
}

OptionalNumber anyNumber(const std::string& cell) {
    return parseLocalNumber(cell, decimalMarkOf(cell) == DecimalMark::Comma ? DecimalMark::Comma : DecimalMark::Point);
}

/// Gives an EPW file a header and hours that begin at 0, so that it reads like any other table.
void rewriteEpw(DataTable& table) {
    struct EpwColumn {
        int position;
        const char* name;
        double missing;
    };
    constexpr std::array<EpwColumn, 9> kept{{{6, "Temperature (°C)", 99.9},
                                             {7, "Dew Point (°C)", 99.9},
                                             {8, "Relative Humidity (%)", 999},
                                             {9, "Pressure (Pa)", 999999},
                                             {13, "GHI (W/m²)", 9999},
                                             {14, "DNI (W/m²)", 9999},
                                             {15, "DHI (W/m²)", 9999},
                                             {20, "Wind Direction (°)", 999},
                                             {21, "Wind Speed (m/s)", 999}}};
    table.site = {anyNumber(table.cell(0, 6)), anyNumber(table.cell(0, 7)), anyNumber(table.cell(0, 8))};
    double stepMinutes = 60;
    int header = -1;
    for (int at = 0; at < countOf(table.rows); ++at) {
        if (lowerCase(table.cell(at, 0)) == "data periods")
            stepMinutes = 60 / std::clamp(anyNumber(table.cell(at, 2)).value_or(1), 1.0, 60.0);
        std::vector<std::string> row;
        if (const OptionalNumber hour = anyNumber(table.cell(at, 3)); hour && anyNumber(table.cell(at, 0))) {
            const double minute =
                stepMinutes < 60 ? std::fmod(anyNumber(table.cell(at, 4)).value_or(0) + 60 - stepMinutes, 60) : 0;
            row = {table.cell(at, 1), table.cell(at, 2), formatExact(*hour - 1), formatExact(minute)};
            for (const EpwColumn& column : kept)
                row.push_back(anyNumber(table.cell(at, column.position)) >= column.missing
                                  ? ""
                                  : table.cell(at, column.position));
            if (header < 0)
                header = at - 1;
        }
        table.rows[at] = std::move(row);
    }
    if (header < 0)
        return;
    table.rows[header] = {"Month", "Day", "Hour", "Minute"};
    for (const EpwColumn& column : kept)
        table.rows[header].emplace_back(column.name);
}

/// From "Latitude: 35.1", from a row of names over a row of values, or from the first line of a TMY3 file.
void findSite(DataTable& table, int header) {
    if (table.rows[0].size() >= 7 && header == 1 && startsWithAny(table.cell(1, 0), "date (mm/dd/yyyy)"))
        table.site = {anyNumber(table.cell(0, 4)), anyNumber(table.cell(0, 5)), anyNumber(table.cell(0, 3))};
    for (int row = 0; row < std::min(header, 60); ++row)
        for (int column = 0; column < countOf(table.rows[row]); ++column) {
            const std::string name = lowerCase(table.cell(row, column));
            OptionalNumber value = anyNumber(trimmed(name.substr(name.rfind(':') + 1)));
            if (!value)
                value = anyNumber(table.cell(row, column + 1));
            if (!value && row + 1 < header)
                value = anyNumber(table.cell(row + 1, column));
            if (value && (name.find("deg w") != std::string::npos || name.find("deg s") != std::string::npos))
                value = -*value;
            OptionalNumber* known = startsWithAny(name, "latitude|lat (|lat:")     ? &table.site.latitude
                                    : startsWithAny(name, "longitude|long (|lon:") ? &table.site.longitude
                                    : name == "time zone"                          ? &table.site.utcOffsetHours
                                                                                   : nullptr;
            if (known != nullptr && !*known)
                *known = value;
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
        for (int column = 0; column < countOf(kinds_); ++column)
            table_.columns[column].role = roleOf(column);
        findDayByRow();
    }

private:
    bool isData(int row) const {
        const size_t key = contains(kinds_, stampCell) ? kinds_.find(stampCell) : kinds_.find(numberCell);
        bool anyText = false;
        for (int column = 0; column < countOf(kinds_) && column <= static_cast<int>(key); ++column)
            anyText |= kindOfCell(table_.cell(row, column)) == textCell &&
                       (kinds_[column] != textCell || namesATotal(table_.cell(row, column)));
        const char kind = kindOfCell(table_.cell(row, static_cast<int>(key)));
        // A date may be written only on its day's first row, beside a column of times.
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

    void findRows() {
        int first = firstRow_;
        while (firstRow_ == 0 && first < countOf(table_.rows) && !beginsData(first))
            ++first;
        // A stamped row of full width is data even if its value is spoilt, which must then be reported.
        while (firstRow_ == 0 && first > 0 && first < countOf(table_.rows) && kinds_.starts_with(stampCell) &&
               table_.rows[first - 1].size() == table_.rows[first].size() &&
               !isMissing(table_.rows[first - 1].back()) && kindOfCell(table_.cell(first - 1, 0)) == stampCell &&
               table_.cell(first - 1, 0).size() == table_.cell(first, 0).size() && isData(first - 1))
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
                std::find(table_.rows.begin(), aboveFirst, cells) != aboveFirst)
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
        if (namesColumns(header) && namesColumns(previousFilledRow(header)) &&
            isUnit(table_.cell(header, countOf(kinds_) - 1)))
            units = std::exchange(header, previousFilledRow(header));
        hasHeader_ = namesColumns(header);
        const int preambleEnd = hasHeader_ ? header : table_.dataRows.front();
        for (int column = 0; column < countOf(kinds_); ++column) {
            std::string name =
                hasHeader_ ? trimmed(QString::fromStdString(table_.cell(header, column)).simplified().toStdString())
                           : "";
            if (units >= 0 && !table_.cell(units, column).empty())
                name += " " + table_.cell(units, column);
            table_.columns.push_back({name.empty() ? phrase("Column {}", column + 1) : name});
        }
        for (int row = 0; row < std::min(preambleEnd, 100); ++row)
            table_.preamble += join(table_.rows[row], " ") + "\n";
        findSite(table_, preambleEnd);
    }

    /// Up to 200 numbers from the top of a column; empty unless all are numbers.
    Values sample(int column) const {
        Values numbers;
        for (int at = 0; at < std::min(200, countOf(table_.dataRows)); ++at) {
            const OptionalNumber number = anyNumber(table_.cell(table_.dataRows[at], column));
            if (!number)
                return {};
            numbers.push_back(*number);
        }
        return numbers;
    }

    Role roleOf(int column) const {
        if (kinds_[column] != numberCell)
            return kinds_[column] == stampCell ? Role::Stamp : Role::Ignored;
        const Values numbers = sample(column);
        if (numbers.empty() || std::count(kinds_.begin(), kinds_.end(), numberCell) < 2)
            return Role::Value;
        const std::string lower = lowerCase(table_.columns[column].name);
        const std::string name = trimmed(lower.substr(0, lower.find_first_of("([")));
        const bool whole =
            std::all_of(numbers.begin(), numbers.end(), [](double number) { return number == std::floor(number); });
        for (const auto& [role, names] :
             {std::pair{Role::Year, "year|yr|jahr|año|année"},
              {Role::Month, "month|mo|mon|monat|mes|mois"},
              {Role::Day, "day|dy|tag|día|dia|jour"},
              {Role::Hour, "hour|hours|hr|he|hour ending|hour_ending|hourending|hour of day|stunde|hora|heure"},
              {Role::Minute, "minute|min"},
              {Role::Period, "period|settlement period|settlement_period|interval"}})
            if (whole && contains(split(names, '|'), name))
                return role;
        // Unix time, and a spreadsheet's day numbers.
        const bool sorted =
            std::is_sorted(numbers.begin(), numbers.end()) || std::is_sorted(numbers.rbegin(), numbers.rend());
        const bool timeLike =
            startsWithAny(name, "time|date|datum|zeit|unix|epoch|utc") || (!hasHeader_ && column == 0);
        if (timeLike && sorted && !contains(kinds_, stampCell) &&
            (minOf(numbers) > 3e8 || (minOf(numbers) > 25'000 && maxOf(numbers) < 80'000)))
            return Role::Stamp;
        const bool counts = numbers.size() > 2 && whole &&
                            std::adjacent_find(numbers.begin(), numbers.end(), [](double left, double right) {
                                return std::abs(right - left) != 1;
                            }) == numbers.end();
        return (counts && column == 0) || startsWithAny(name, "unnamed: 0") ? Role::Counter : Role::Value;
    }

    void findDayByRow() {
        std::vector<int> values = table_.columnsWith(Role::Value);
        const auto isStep = [&](int column) {
            return !hasHeader_ || (!namesATotal(table_.columns[column].name) &&
                                   table_.columns[column].name.find_first_of("0123456789") != std::string::npos);
        };
        std::erase_if(values, [&](int column) { return !isStep(column); });
        const std::vector<int> stamps = table_.columnsWith(Role::Stamp);
        const bool timed =
            !table_.columnsWith(Role::Hour).empty() || std::any_of(stamps.begin(), stamps.end(), [&](int column) {
                return parseStamp(table_.cell(table_.dataRows[std::min<size_t>(1, table_.dataRows.size() - 1)], column))
                           .value_or(Stamp())
                           .secondOfDay.value_or(0) != 0;
            });
        table_.isDayByRow = !timed && contains(std::array{24, 48, 96, 144, 288}, countOf(values));
        for (const int column : table_.isDayByRow ? table_.columnsWith(Role::Value) : std::vector<int>())
            if (!isStep(column))
                table_.columns[column].role = Role::Ignored;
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
    if (table.cell(0, 0) == "LOCATION")
        rewriteEpw(table);
    LayoutFinder(table, options.firstRow).find();
    return table;
} catch (const InputError& error) {
    throw InputError(source + ": " + error.what());
}

} // namespace mgs
