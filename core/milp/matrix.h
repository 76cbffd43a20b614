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
    /// Slight costs that are no part of the objective. A solver may use them to choose among optima.
    std::vector<int> tieBreakColumns;
    Values tieBreakCosts;
    /// For a long horizon, the stretch of time, from 0, that each column and row belongs to. A solver may start from
    /// solving those in turn.
    std::vector<int> columnStages, rowStages;
};

} // namespace mgs
