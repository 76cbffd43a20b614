// The triangle grows from both ends. A column with one open row can go last, and the only open column of a row can go
// first. When there is neither, the longest open column is left out, as it is the likeliest to tie the others together.
#include "core/milp/interior/triangle.h"

#include <utility>

namespace mgs::interior {
namespace {

/// A pivot below this share of its column's largest entry would magnify rounding errors.
constexpr double leastShareOfColumn = 0.05;

class TriangleSearch {
public:
    TriangleSearch(const SparseColumns& columns, const SparseColumns& rows, std::vector<char> isWanted)
        : columns_(columns), rows_(rows), isColumnOpen_(std::move(isWanted)), isRowOpen_(columns.rowCount, 1),
          openInColumn_(columns.columnCount()), openInRow_(columns.rowCount) {}

    std::vector<Pivot> run() {
        std::vector<int> longestFirst;
        for (int column = 0; column < columns_.columnCount(); ++column) {
            if (isColumnOpen_[column] == 0)
                continue;
            openInColumn_[column] = columns_.lengthOf(column);
            (openInColumn_[column] == 1 ? singleColumns_ : longestFirst).push_back(column);
            columns_.forEach(column, [&](int row, double) { ++openInRow_[row]; });
        }
        for (int row = 0; row < columns_.rowCount; ++row)
            if (openInRow_[row] == 1)
                singleRows_.push_back(row);
        takeSingles();

        std::erase_if(longestFirst, [&](int column) { return isColumnOpen_[column] == 0; });
        std::stable_sort(longestFirst.begin(), longestFirst.end(),
                         [&](int one, int other) { return openInColumn_[one] > openInColumn_[other]; });
        for (const int column : longestFirst) {
            closeColumn(column);
            takeSingles();
        }
        front_.insert(front_.end(), back_.rbegin(), back_.rend());
        return std::move(front_);
    }

private:
    void takeSingles() {
        while (!singleColumns_.empty() || !singleRows_.empty()) {
            for (const int column : std::exchange(singleColumns_, {}))
                columns_.forEach(column, [&](int row, double entry) { take({row, column, entry}, back_); });
            if (!singleColumns_.empty())
                continue;
            for (const int row : std::exchange(singleRows_, {}))
                rows_.forEach(row, [&](int column, double entry) { take({row, column, entry}, front_); });
        }
    }

    void take(const Pivot& pivot, std::vector<Pivot>& end) {
        if (isRowOpen_[pivot.row] == 0 || isColumnOpen_[pivot.column] == 0)
            return;
        closeColumn(pivot.column);
        double largest = 0;
        columns_.forEach(pivot.column, [&](int, double entry) { largest = std::max(largest, std::abs(entry)); });
        if (std::abs(pivot.entry) <= leastShareOfColumn * largest)
            return;
        end.push_back(pivot);
        isRowOpen_[pivot.row] = 0;
        rows_.forEach(pivot.row, [&](int column, double) {
            if (isColumnOpen_[column] != 0 && --openInColumn_[column] == 1)
                singleColumns_.push_back(column);
        });
    }

    void closeColumn(int column) {
        if (std::exchange(isColumnOpen_[column], 0) == 0)
            return;
        columns_.forEach(column, [&](int row, double) {
            if (--openInRow_[row] == 1 && isRowOpen_[row] != 0)
                singleRows_.push_back(row);
        });
    }

    const SparseColumns& columns_;
    const SparseColumns& rows_;
    std::vector<char> isColumnOpen_, isRowOpen_;
    std::vector<int> openInColumn_, openInRow_;
    std::vector<int> singleColumns_, singleRows_;
    std::vector<Pivot> front_, back_;
};

} // namespace

std::vector<Pivot> findTriangle(const SparseColumns& columns, const SparseColumns& rows, std::vector<char> isWanted) {
    return TriangleSearch(columns, rows, std::move(isWanted)).run();
}

} // namespace mgs::interior
