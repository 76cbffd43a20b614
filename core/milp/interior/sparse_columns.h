#pragma once

#include "core/milp/matrix.h"

namespace mgs::interior {

/// A sparse matrix, column after column.
struct SparseColumns {
    int rowCount = 0;
    std::vector<int> starts{0};
    std::vector<int> rows{};
    Values entries{};

    int columnCount() const { return countOf(starts) - 1; }
    int lengthOf(int column) const { return starts[column + 1] - starts[column]; }

    void add(int row, double entry) {
        rows.push_back(row);
        entries.push_back(entry);
    }
    void endColumn() { starts.push_back(countOf(rows)); }

    /// Calls `visit(row, entry)` down one column.
    template <class Visit>
    void forEach(int column, const Visit& visit) const {
        for (int at = starts[column], end = starts[column + 1]; at < end; ++at)
            visit(rows[at], entries[at]);
    }

    /// Each of its columns has its rows in order.
    SparseColumns transposed() const;
};

/// The transpose of a problem's matrix.
SparseColumns rowsAsColumns(const Matrix& matrix);

/// Calls `visit(column, entry)` along one row.
template <class Visit>
void forEachInRow(const Matrix& matrix, int row, const Visit& visit) {
    for (int at = matrix.rowStarts[row], end = matrix.rowStarts[row + 1]; at < end; ++at)
        visit(matrix.entryColumns[at], matrix.entryValues[at]);
}

/// Each row's sum at these values of the columns.
Values activitiesAt(const Matrix& matrix, const Values& values);
/// cost − Aᵀ × duals
Values reducedCosts(const Matrix& matrix, Values cost, const Values& duals);

/// A value for each column, and a dual for each row.
struct Point {
    Values values{}, duals{};
};

} // namespace mgs::interior
