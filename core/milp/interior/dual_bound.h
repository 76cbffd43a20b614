#pragma once

#include "core/milp/interior/sparse_columns.h"

namespace mgs::interior {

/// What any duals y prove about a scaled problem, whether or not they are optimal. For every solution x,
///
///     cost × x = y × (A × x) + (cost − Aᵀ × y) × x
///
/// and no term on the right can be less than it is at one of its row's or column's limits.
class DualBound {
public:
    /// The matrix must outlive this.
    explicit DualBound(const Matrix& matrix);

    /// Without the objective's constant. It is −infinity if the duals lean on a limit that a column lacks.
    double at(const Values& duals) const;
    /// Whether these duals bound even a cost of zero above zero.
    bool provesInfeasible(const Values& duals) const;

private:
    bool inferLimits(int row);
    double leastCost(const Values& cost, Values duals) const;

    const Matrix& matrix_;
    Values lower_, upper_; ///< The columns' limits, and where they have none, any that the rows imply.
};

} // namespace mgs::interior
