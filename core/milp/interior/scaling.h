#pragma once

#include "core/milp/interior/sparse_columns.h"

namespace mgs::interior {

/// A problem in units that bring its entries, and its typical cost and limit, near to 1. One set of tolerances then
/// suits any problem. The factors are powers of two, so scaling rounds nothing.
class Scaling {
public:
    explicit Scaling(Matrix matrix);

    const Matrix& scaled() const { return scaled_; }
    Point unscale(Point point) const;
    /// An objective is this times the scaled one.
    double objectiveUnit() const { return objectiveUnit_; }

private:
    void equilibrate();
    void normalise();

    Matrix scaled_;
    Values columnUnits_; ///< A value is this times the scaled one.
    Values rowFactors_;  ///< A scaled row is this times the row.
    double objectiveUnit_ = 1;
};

} // namespace mgs::interior
