#pragma once

#include "core/model/calendar.h"

#include <variant>

namespace mgs {

/// A wall-clock time, which spreadsheets get as a real date.
struct Moment {
    Seconds wallClock;
    bool operator==(const Moment&) const = default;
};

using Cell = std::variant<std::monostate, std::string, double, Moment>;

inline Cell cellOf(OptionalNumber number) {
    return number && std::isfinite(*number) ? Cell(*number) : Cell();
}

struct Column {
    static constexpr int significant = -1; ///< As `decimals`: about six significant digits.
    std::string title;
    int decimals = significant;
    std::string csvTitle{};  ///< Where scripts know the column by another heading.
    bool showsZeros = false; ///< It is not empty for having only zeros.
};

/// Figures ready to show, whether in a terminal, the studio, a report or a spreadsheet.
struct Table {
    std::string title;
    std::vector<Column> columns{};
    std::vector<std::vector<Cell>> rows{};
    std::string note{};
    bool endsInTotal = false;
    std::string rowAction{}; ///< What a click at the end of a row does, where a screen offers that.

    std::string text(int row, int column) const;
    /// Numbers are set flush right.
    bool isNumeric(int column) const;
    /// Removes columns, after the first, that hold nothing but blanks and zeros.
    Table& dropEmptyColumns();
    /// Appends a row that sums these columns, if there are several rows.
    void addTotal(const std::vector<int>& summed);
};

/// A headline figure.
struct Figure {
    std::string label;
    std::string value;
    std::string unit{};
    std::string detail{};
    bool alarming = false;
};

std::string toText(const Table& table);
std::string toText(const std::vector<Figure>& figures);

/// RFC 4180 with a decimal point. Text that a spreadsheet would take for a formula is led by an apostrophe.
std::string toCsv(const Table& table, char separator = ',');
std::string csvText(const std::string& text, char separator);

} // namespace mgs
