#pragma once

#include "core/milp/interior/sparse_columns.h"

namespace mgs::interior {

/// Factorises symmetric matrices of one pattern as L × D × Lᵀ, again and again. The matrices must be quasi-definite:
/// positive definite in some unknowns and negative definite in the rest. Any order of pivots then works, and each pivot
/// has the sign of its diagonal entry.
class SymmetricFactor {
public:
    /// `pattern` has every entry of L below the diagonal.
    explicit SymmetricFactor(SparseColumns pattern);

    /// Where an entry below the diagonal is kept in `below()`.
    int positionOf(int row, int column) const;
    /// The matrix is written into these two, and factorise() overwrites it.
    Values& below() { return lower_.entries; }
    Values& diagonal() { return diagonal_; }

    void factorise();
    /// Replaces a right-hand side by the solution.
    void solve(Values& vector) const;

private:
    /// An entry of L, as it is met along its row.
    struct RowEntry {
        int column, position;
    };

    SparseColumns lower_;
    Values diagonal_;
    std::vector<int> rowStarts_;
    std::vector<RowEntry> rowEntries_;
    Values column_; ///< The one being worked out, in full. It is all zeros in between.
};

} // namespace mgs::interior
