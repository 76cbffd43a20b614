#pragma once

#include "core/base/basics.h"

namespace mgs {

/// The numbers of a minimisation, by rows: all that a solver needs.
struct Matrix {
    Values columnLower, columnUpper, cost;
    Values rowLower, rowUpper;
    std::vector<int> rowStarts{0};
    std::vector<int> entryColumns;
    Values entryValues;
    std::vector<int> integers;
    Values hints; ///< A suggested value for each of `integers`.
    double constant = 0;
};

} // namespace mgs
