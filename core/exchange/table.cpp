#include "core/exchange/table.h"

#include "core/base/text.h"

namespace mgs {
namespace {

int displayWidth(const std::string& text) {
    return static_cast<int>(std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xc0) != 0x80; }));
}

std::string aligned(std::vector<std::vector<std::string>> lines, const std::vector<bool>& flushRight) {
    std::vector<int> widths(flushRight.size());
    for (auto& line : lines)
        for (size_t column = 0; column < line.size(); ++column) {
            // A name must not be able to steer the terminal.
            std::replace_if(
                line[column].begin(), line[column].end(), [](char byte) { return byte >= 0 && byte < ' '; }, ' ');
            widths[column] = std::max(widths[column], displayWidth(line[column]));
        }
    std::string text;
    for (const auto& line : lines) {
        for (size_t column = 0; column < line.size(); ++column) {
            const std::string padding(widths[column] - displayWidth(line[column]), ' ');
            text += "  " + (flushRight[column] ? padding + line[column] : line[column] + padding);
        }
        text.erase(text.find_last_not_of(' ') + 1);
        text += '\n';
    }
    return text;
}

} // namespace

std::string Table::text(int row, int column) const {
    const Cell& cell = rows[row][column];
    const int decimals = columns[column].decimals;
    if (const auto* number = std::get_if<double>(&cell))
        return decimals == Column::significant ? formatNumber(*number) : formatFixed(*number, decimals);
    if (const auto* moment = std::get_if<Moment>(&cell))
        return formatTime(moment->wallClock);
    return std::holds_alternative<std::string>(cell) ? std::get<std::string>(cell) : "";
}

bool Table::isNumeric(int column) const {
    return std::any_of(rows.begin(), rows.end(),
                       [&](const auto& row) { return std::holds_alternative<double>(row[column]); });
}

Table& Table::dropEmptyColumns() {
    for (int column = countOf(columns) - 1; column > 0; --column) {
        const bool empty = std::all_of(rows.begin(), rows.end(), [&](const auto& row) {
            const auto* number = std::get_if<double>(&row[column]);
            return number != nullptr ? std::abs(*number) < 1e-9 && !columns[column].showsZeros
                                     : row[column] == Cell() || row[column] == Cell(std::string());
        });
        if (!empty)
            continue;
        columns.erase(columns.begin() + column);
        for (auto& row : rows)
            row.erase(row.begin() + column);
    }
    return *this;
}

std::string toText(const Table& table) {
    std::vector<std::vector<std::string>> lines(table.rows.size() + 1);
    std::vector<bool> flushRight;
    for (int column = 0; column < countOf(table.columns); ++column) {
        flushRight.push_back(table.isNumeric(column));
        lines[0].push_back(table.columns[column].title);
        for (int row = 0; row < countOf(table.rows); ++row)
            lines[row + 1].push_back(table.text(row, column));
    }
    return table.title + "\n" + aligned(lines, flushRight) + (table.note.empty() ? "" : "  " + table.note + "\n");
}

std::string toText(const std::vector<Figure>& figures) {
    std::vector<std::vector<std::string>> lines;
    lines.reserve(figures.size());
    for (const Figure& figure : figures)
        lines.push_back({figure.label, figure.value, figure.unit, figure.detail});
    return aligned(lines, {false, true, false, false});
}

std::string csvText(const std::string& text, char separator) {
    const bool formula = !text.empty() && contains(std::string_view("=+-@\t\r'"), text.front());
    std::string safe = formula ? "'" + text : text;
    if (safe.find_first_of(std::string("\"\r\n;") + separator) == std::string::npos)
        return safe;
    return '"' + join(split(safe, '"'), "\"\"") + '"';
}

std::string toCsv(const Table& table, char separator) {
    std::string text;
    const auto addRow = [&](const std::vector<Cell>& row) {
        for (size_t column = 0; column < row.size(); ++column) {
            if (column > 0)
                text += separator;
            if (const auto* number = std::get_if<double>(&row[column]))
                text += formatExact(*number);
            else if (const auto* moment = std::get_if<Moment>(&row[column]))
                text += formatTime(moment->wallClock);
            else if (const auto* words = std::get_if<std::string>(&row[column]))
                text += csvText(*words, separator);
        }
        text += "\r\n";
    };
    std::vector<Cell> heading;
    heading.reserve(table.columns.size());
    for (const Column& column : table.columns)
        heading.emplace_back(column.csvTitle.empty() ? column.title : column.csvTitle);
    addRow(heading);
    for (const auto& row : table.rows)
        addRow(row);
    return text;
}

void Table::addTotal(const std::vector<int>& summed) {
    if (rows.size() < 2)
        return;
    std::vector<Cell> total(columns.size());
    total[0] = phrase("Total");
    for (const int column : summed) {
        double sum = 0;
        for (const auto& row : rows)
            if (const auto* number = std::get_if<double>(&row[column]))
                sum += *number;
        total[column] = sum;
    }
    rows.push_back(total);
    endsInTotal = true;
}

} // namespace mgs
