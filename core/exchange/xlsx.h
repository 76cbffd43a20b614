#pragma once

#include "core/exchange/delimited.h"
#include "core/exchange/table.h"

namespace mgs {

/// What stands for a formula that was saved without its result.
inline constexpr const char* uncalculatedCell = "#UNCALCULATED FORMULA";

struct Worksheet {
    std::vector<std::string> sheetNames;
    std::string name;
    /// Numbers have a decimal point that cannot be taken for a thousands mark, dates are ISO text, and percentages end
    /// in %.
    TextRows rows;
};

/// The named sheet, or else the one with the most content. Throws InputError.
Worksheet readXlsx(std::string_view bytes, const std::string& sheetName);

struct OutputSheet {
    std::string name;
    std::vector<Table> tables; ///< One below another. A table with no columns is just its title and note.
};

/// Numbers and dates are written as such, and text always as text. Throws InputError, leaving any old file as it was.
void writeXlsx(const std::vector<OutputSheet>& sheets, const std::string& path);

} // namespace mgs
