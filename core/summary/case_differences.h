#pragma once

#include "core/exchange/table.h"

namespace mgs {

/// The fields in which the cases differ, a row each, with a column for each case.
Table differenceTable(const std::vector<Case>& cases, const std::vector<std::string>& names);

} // namespace mgs
