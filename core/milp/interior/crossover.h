#pragma once

#include "core/milp/interior/sparse_columns.h"

namespace mgs::interior {

enum class Status : char { Basic, AtLower, AtUpper, AtZero };

struct Vertex {
    Point point{};
    std::vector<Status> statuses{}; ///< Of the columns, and then of the rows' sums.
};

/// An optimal vertex of a scaled problem, from an optimal point inside it. It is as accurate as that point.
Vertex crossOver(const Matrix& matrix, const Point& optimum);

} // namespace mgs::interior
