#pragma once

#include "core/milp/interior/sparse_columns.h"

#include <queue>

#include <cstdint>

namespace mgs::interior {

struct Entry {
    int row;
    double value;
};
using SparseVector = std::vector<Entry>;

/// The inverse of a basis in product form: the identity, and then a list of steps that each replace one column. Solving
/// visits only the steps that the vector reaches, so a change within one day takes the same time on any horizon.
class BasisInverse {
public:
    explicit BasisInverse(int rowCount);

    /// Rewrites a column as a combination of the basis's columns.
    void solve(SparseVector& column);
    /// Puts a column, as solve() left it, in the place of the one at `pivot.row`.
    void replace(const SparseVector& column, Entry pivot);
    /// How many entries all solves have visited.
    std::int64_t work() const { return work_; }

private:
    void add(int row, double amount, int afterStep);

    SparseColumns steps_; ///< Without their pivots.
    std::vector<Entry> pivots_;
    std::vector<int> firstStepOfRow_, lastStepOfRow_, nextStepOfSameRow_; ///< -1 for none.

    Values sums_; ///< The vector being solved, in full.
    std::vector<char> isReached_;
    std::vector<int> reachedRows_;
    std::priority_queue<int, std::vector<int>, std::greater<>> dueSteps_;
    std::int64_t work_ = 0;
};

} // namespace mgs::interior
