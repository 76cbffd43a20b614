#pragma once

#include "core/milp/interior/ordering.h"
#include "core/milp/interior/symmetric_factor.h"

namespace mgs::interior {

/// Solves the equations of a Newton step, for one matrix A and ever new positive weights W:
///
///     Aᵀ × dy − dx / W = dual side
///     A × dx + regularisation × dy = primal side
///
/// Each short column's dx is substituted, which gives the normal equations A × W × Aᵀ. A long column, such as a size
/// or a peak, would fill those in, so its dx stays an unknown beside the dy.
class NewtonSystem {
public:
    /// Nothing if a factorisation would take more than this many multiplications.
    static std::optional<NewtonSystem> of(const SparseColumns& columns, double mostWork);

    void factorise(const Values& weights, double regularisation);
    /// `change` gets dx as its values and dy as its duals.
    void solve(const Values& dualSide, const Values& primalSide, Point& change);

private:
    /// A column that stays an unknown.
    struct LongColumn {
        int column, place;
    };
    /// A term of the matrix below its diagonal: a product of two entries of a short column, times its weight.
    struct Product {
        int column, position;
        double entries;
    };

    NewtonSystem(const SparseColumns& columns, Elimination elimination);

    SymmetricFactor factor_;
    std::vector<int> placeOfRow_;
    SparseColumns shortColumns_; ///< Their rows are places in the factor. The long ones are empty here.
    std::vector<LongColumn> longColumns_;
    std::vector<Product> products_;
    Values longEntries_; ///< The matrix below its diagonal, without the products.
    Values weights_, unknowns_;
};

} // namespace mgs::interior
