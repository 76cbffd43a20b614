#pragma once

#include "core/milp/problem.h"

#include <optional>

namespace mgs {

/// A linear problem whose first few columns are given, as they are in Benders' decomposition. A row that has just one
/// other column becomes a bound of that column, so that it costs the solver nothing.
class ParametricProblem {
public:
    ParametricProblem(const Matrix& whole, int parameters);

    /// It has the same columns as the whole. Nothing if some bounds then cross.
    std::optional<Problem> at(const Values& parameters) const;
    /// A subgradient of the optimum there, from the duals of that problem.
    Values slopes(const Values& parameters, const Values& duals) const;

    /// lower ≤ Σ factor × parameter + coefficient × column ≤ upper
    struct Link {
        Values factors;
        int column = -1; ///< None for a row of parameters alone.
        double coefficient = 0, lower = 0, upper = 0;

        double shiftAt(const Values& parameters) const {
            return std::inner_product(factors.begin(), factors.end(), parameters.begin(), 0.0);
        }
    };
    const std::vector<Link>& rowsOfParameters() const { return ownRows_; }

private:
    /// The column's range under this link.
    static std::pair<double, double> rangeOf(const Link& link, const Values& parameters);

    Matrix rest_;
    std::vector<Link> bounds_, ownRows_;
};

} // namespace mgs
