#pragma once

#include "core/base/basics.h"

namespace mgs {

using TextRows = std::vector<std::vector<std::string>>;

/// Splits CSV-like text. Quoted cells may hold separators, doubled quotes and line breaks. A space as the separator
/// means any run of blanks. Throws InputError beyond the limits on columns and cells.
TextRows splitDelimited(std::string_view text, char separator, size_t mostRows = std::string::npos);

/// Undoes the apostrophe that keeps text from being taken for a formula.
std::string withoutFormulaGuard(const std::string& cell);

} // namespace mgs
