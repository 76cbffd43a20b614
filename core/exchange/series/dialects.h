// Formats that are not one table with a row for each time.
#pragma once

#include "core/exchange/series/layout.h"

namespace mgs {

/// If the rows are of such a format, makes an ordinary table of them, with what it states in a preamble.
void rewriteDialect(DataTable& table);

bool isNem12(std::string_view text);
bool isXml(std::string_view text);
/// Throws InputError for any other XML.
TextRows greenButtonRows(const std::string& xml);

} // namespace mgs
