#pragma once

#include "core/exchange/series/layout.h"

namespace mgs {

/// The column that is wanted, or the only one that varies. Throws InputError.
int chooseColumn(const DataTable& table, const std::string& wanted);
DecimalMark findDecimalMark(const DataTable& table, const std::vector<int>& wanted);
/// NaN for a gap. Throws InputError.
double valueAt(const DataTable& table, int row, int column, DecimalMark mark);

} // namespace mgs
