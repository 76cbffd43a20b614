#include "core/milp/interior/symmetric_factor.h"

#include <utility>

namespace mgs::interior {
namespace {

/// What each term of a pivot may lose to rounding, as a share of their sizes. The pivot is raised by that much, so that
/// one which cancels keeps its sign and does not magnify the error.
constexpr double roundingPerTerm = 1e-16;

} // namespace

SymmetricFactor::SymmetricFactor(SparseColumns pattern)
    : lower_(std::move(pattern)), diagonal_(lower_.rowCount), rowStarts_(lower_.rowCount + 1),
      rowEntries_(lower_.rows.size()), column_(lower_.rowCount) {
    for (const int row : lower_.rows)
        ++rowStarts_[row + 1];
    std::partial_sum(rowStarts_.begin(), rowStarts_.end(), rowStarts_.begin());
    std::vector<int> next = rowStarts_;
    for (int column = 0; column < lower_.columnCount(); ++column)
        for (int at = lower_.starts[column]; at < lower_.starts[column + 1]; ++at)
            rowEntries_[next[lower_.rows[at]]++] = {column, at};
}

int SymmetricFactor::positionOf(int row, int column) const {
    const auto rows = lower_.rows.begin();
    return static_cast<int>(std::lower_bound(rows + lower_.starts[column], rows + lower_.starts[column + 1], row) -
                            rows);
}

/// From left to right: column j of L × D is that of the matrix, less L(j, k) × D(k) × column k of L for each k < j.
void SymmetricFactor::factorise() {
    const std::vector<int>& rows = lower_.rows;
    Values& entries = lower_.entries;
    for (int column = 0; column < lower_.columnCount(); ++column) {
        double pivot = diagonal_[column];
        double size = std::abs(pivot);
        for (int along = rowStarts_[column]; along < rowStarts_[column + 1]; ++along) {
            const auto [earlier, position] = rowEntries_[along];
            const double multiple = entries[position] * diagonal_[earlier];
            pivot -= multiple * entries[position];
            size += std::abs(multiple * entries[position]);
            for (int at = position + 1, end = lower_.starts[earlier + 1]; at < end; ++at)
                column_[rows[at]] += multiple * entries[at];
        }
        const int terms = 1 + rowStarts_[column + 1] - rowStarts_[column];
        diagonal_[column] = std::copysign(std::abs(pivot) + roundingPerTerm * terms * size, diagonal_[column]);
        const double inverse = 1 / diagonal_[column];
        for (int at = lower_.starts[column], end = lower_.starts[column + 1]; at < end; ++at)
            entries[at] = (entries[at] - std::exchange(column_[rows[at]], 0)) * inverse;
    }
}

void SymmetricFactor::solve(Values& vector) const {
    for (int column = 0; column < lower_.columnCount(); ++column) {
        const double known = vector[column];
        lower_.forEach(column, [&](int row, double entry) { vector[row] -= entry * known; });
    }
    for (int column = lower_.columnCount() - 1; column >= 0; --column) {
        double unknown = vector[column] / diagonal_[column];
        lower_.forEach(column, [&](int row, double entry) { unknown -= entry * vector[row]; });
        vector[column] = unknown;
    }
}

} // namespace mgs::interior
