#pragma once

#include "core/scheduling/ac/flow_search.h"

namespace mgs {

/// For each step and each set of running units (a pattern), a cost that the step cannot fall below.
///
/// Stores, and every other rule that ties steps together, are replaced by their Lagrangian prices. The plant's constant
/// cost, the cost of switching and these costs therefore add up to a bound on any schedule with those patterns.
class PatternCosts {
public:
    /// The power flows are solved with the stores as in `outline`.
    PatternCosts(FlowSearch& shared, const ShadowPrices& prices, const Schedule& outline);
    PatternCosts(const PatternCosts&) = delete;
    PatternCosts& operator=(const PatternCosts&) = delete;

    /// A pattern has one bit for each of this plant's units.
    const Plant& plant() const { return plant_; }
    /// By step and pattern.
    const std::vector<Values>& costs() const { return costs_; }

    /// Whether no feasible flow was found for the pattern. That proves nothing, so its cost may still be low.
    bool hasFailed(int step, unsigned pattern) const { return contains(failed_[step], pattern); }
    /// The costs, with every pattern that has failed ruled out.
    std::vector<Values> costsToPlanBy() const;

    /// Solves the step's flow for this pattern, and for those that may be about as cheap. Returns by how much the
    /// pattern's cost has risen.
    double refineAround(int step, unsigned pattern);

private:
    void solvePattern(int step, unsigned pattern);
    bool isAllowed(int step, unsigned pattern) const;

    FlowSearch& shared_;
    const Schedule& outline_;
    const Case pricedSite_; ///< The plant points into it.
    const Plant plant_;
    double dearestSwitch_ = 0;
    Schedule trial_;
    std::vector<Values> costs_;
    std::vector<std::vector<bool>> isSolved_;
    std::vector<std::vector<unsigned>> failed_;
};

} // namespace mgs
