#pragma once

#include "core/milp/interior/sparse_columns.h"

namespace mgs::interior {

/// For each node, those that it is joined to. A list may have repeats, and the node itself.
using Graph = std::vector<std::vector<int>>;

/// An order in which to eliminate the unknowns of a symmetric system, and the entries that its factor then has.
struct Elimination {
    std::vector<int> placeOf{}; ///< Of each node in that order.
    SparseColumns factor{};     ///< By places: zeros below the diagonal, each column's rows in order.
};

/// An order that keeps the factor sparse. Nothing if factorising looks like taking more than `mostWork`
/// multiplications.
std::optional<Elimination> orderByLeastDegree(Graph graph, double mostWork);

} // namespace mgs::interior
