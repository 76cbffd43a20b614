#pragma once

#include "core/milp/interior/sparse_columns.h"

namespace mgs::interior {

struct Pivot {
    int row, column;
    double entry;
};

/// As many of the wanted columns as it readily finds, each with a row of its own, in an order in which none has an
/// entry in the row of an earlier one. Such columns are their own product form, with no new entries. `rows` is the
/// transpose of `columns`.
std::vector<Pivot> findTriangle(const SparseColumns& columns, const SparseColumns& rows, std::vector<char> isWanted);

} // namespace mgs::interior
