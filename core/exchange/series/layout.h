#pragma once

// Finds the table in a file: its separator, which rows are data, and what each column holds.

#include "core/exchange/delimited.h"
#include "core/exchange/series/stamps.h"
#include "core/exchange/value_text.h"

namespace mgs {

enum class StampMarks { Unknown, Start, End };

/// The separators that a user can choose from, in the order in which they are offered.
inline constexpr std::string_view separatorChoices = "\t;,| \n";

/// What the user says about a file. Anything left unset is detected.
struct ReadOptions {
    std::string sheet{};
    std::optional<char> separator{}; ///< A line feed means that there is only one column.
    int firstRow = 0;                ///< The first row of data, from 1.
    std::string column{};            ///< A name, or a number from 1.
    DecimalMark decimalMark = DecimalMark::Unknown;
    DateOrder dateOrder = DateOrder::Unknown;
    StampMarks stampMarks = StampMarks::Unknown;
    std::string timeZone{};
    int stepMinutes = 0; ///< For a file with no times.
    std::string unit{};
};

enum class Role { Ignored, Value, Stamp, Year, Month, Day, Hour, Minute, Period, Counter };

struct DataColumn {
    std::string name;
    Role role = Role::Ignored;
};

struct Site {
    OptionalNumber latitude, longitude, utcOffsetHours;
};

struct DataTable {
    std::string source{};
    TextRows rows;
    bool isWorkbook = false;
    std::vector<std::string> sheetNames;
    std::string sheet{};
    char separator = ',';
    std::vector<int> dataRows;
    std::vector<DataColumn> columns;
    std::string preamble; ///< All text above the header.
    Site site;
    bool isDayByRow = false; ///< The value columns are the steps of one day.

    const std::string& cell(int row, int column) const;
    std::vector<int> columnsWith(Role role) const;
};

/// The rows of a CSV, TSV, text or XLSX file, with nothing yet known about their meaning.
DataTable readRows(std::string_view bytes, const std::string& source, const ReadOptions& options);
/// The same, EPW too, with its layout. Throws InputError naming the source.
DataTable readTable(std::string_view bytes, const std::string& source, const ReadOptions& options);

/// "", "-", "n/a" and the like.
bool isMissing(const std::string& cell);
/// A number's text without a unit or currency sign around it.
std::string_view bareNumber(std::string_view cell);

} // namespace mgs
