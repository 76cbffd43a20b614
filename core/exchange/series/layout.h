#pragma once

// Finds the table in a file: its separator, which rows are data, and what each column holds.

#include "core/exchange/delimited.h"
#include "core/exchange/series/stamps.h"
#include "core/exchange/value_text.h"
#include "core/weather/sun.h"

namespace mgs {

enum class StampMarks { Unknown, Start, End };

/// Whether values are the running total of a meter.
enum class Register { Unknown, Yes, No };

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
    int stepMinutes = 0; ///< For a file with no times, or with uneven ones.
    std::string unit{};
    std::string channel{}; ///< Its name, or a part that only it has.
    Register isRegister = Register::Unknown;
};

enum class Role { Ignored, Value, Stamp, Year, Month, Day, Hour, Minute, Period, Counter };

struct DataColumn {
    std::string name;
    Role role = Role::Ignored;
    bool isText = false;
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
    int preambleRows = 0;
    std::string preamble;    ///< All text above the header.
    bool isDayByRow = false; ///< The value columns are the steps of one day.

    const std::string& cell(int row, int column) const;
    std::vector<int> columnsWith(Role role) const;
};

/// The rows of a CSV, TSV, text or XLSX file, with nothing yet known about their meaning.
DataTable readRows(std::string_view bytes, const std::string& source, const ReadOptions& options);
/// The same, or of a known format, with its layout. Throws InputError naming the source.
DataTable readTable(std::string_view bytes, const std::string& source, const ReadOptions& options);

/// Gives each column its role, from its cells' `kinds` and its name.
void assignRoles(DataTable& table, const std::string& kinds, bool hasHeader);

/// With either decimal mark.
OptionalNumber anyNumber(const std::string& cell);
/// Whether the pattern, a regular expression, occurs in the text in either case.
bool mentionsPattern(const std::string& text, const char* pattern);
/// The pattern's first group; empty if it does not occur.
std::string capturedBy(const std::string& text, const char* pattern);
bool namesATotal(const std::string& text);
/// "", "-", "n/a" and the like.
bool isMissing(const std::string& cell);
/// A number's text without a unit or currency sign around it.
std::string_view bareNumber(std::string_view cell);

} // namespace mgs
