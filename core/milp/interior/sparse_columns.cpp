#include "core/milp/interior/sparse_columns.h"

namespace mgs::interior {

SparseColumns SparseColumns::transposed() const {
    SparseColumns result{columnCount(), std::vector<int>(rowCount + 1), std::vector<int>(rows.size()),
                         Values(rows.size())};
    for (const int row : rows)
        ++result.starts[row + 1];
    std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
    std::vector<int> next = result.starts;
    for (int column = 0; column < columnCount(); ++column)
        forEach(column, [&](int row, double entry) {
            result.rows[next[row]] = column;
            result.entries[next[row]++] = entry;
        });
    return result;
}

SparseColumns rowsAsColumns(const Matrix& matrix) {
    return {countOf(matrix.cost), matrix.rowStarts, matrix.entryColumns, matrix.entryValues};
}

Values activitiesAt(const Matrix& matrix, const Values& values) {
    Values activities(matrix.rowLower.size());
    for (int row = 0; row < countOf(activities); ++row)
        forEachInRow(matrix, row, [&](int column, double entry) { activities[row] += entry * values[column]; });
    return activities;
}

Values reducedCosts(const Matrix& matrix, Values cost, const Values& duals) {
    for (int row = 0; row < countOf(duals); ++row)
        forEachInRow(matrix, row, [&](int column, double entry) { cost[column] -= entry * duals[row]; });
    return cost;
}

} // namespace mgs::interior
