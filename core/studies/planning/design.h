#pragma once

#include "core/studies/planning/cash_flow.h"
#include "core/studies/planning/sizes.h"

namespace mgs {

/// Sizes that have been priced.
struct PricedSizes {
    Values sizes;
    double netPresentCost = infinity; ///< Infinite where there is no schedule.
    double excess = 0;                ///< How far it is outside the limits, about 1 for wholly; 0 within them.
};

/// A design's first year under the better of load following and cycle charging, less the same under optimal control.
struct RulePenalty {
    std::string rule; ///< Its label.
    double cost = 0;  ///< With ageing and penalties.
    double unservedKwh = 0;
};

/// What designing a case found, besides the best design's first year. It is kept in that result's details.
struct DesignRecord {
    std::vector<Dimension> dimensions{}; ///< Only their sections, ids and isPower are kept.
    Values sizes{};
    std::vector<YearFigures> years{};
    OptionalNumber bound{};    ///< On net present cost, where the problem is linear.
    std::string whySearched{}; ///< Empty if it was proven, or there was nothing to choose.
    int trials = 0;
    std::vector<PricedSizes> near{};        ///< Other designs close to the best, cheapest first.
    std::optional<RulePenalty> underRule{}; ///< For an island that was designed for optimal control.

    /// In other dimensions; 0 in those that it did not have.
    Values sizesFor(const Values& own, const std::vector<Dimension>& wanted) const;
};

/// The sizes with the least net present cost that meet the case's limits, as the result of their first year. With no
/// such sizes, the outcome says so. The case's time limit is for the whole design.
Result design(Case site, const SolveOptions& options);
/// The case as it is, in each of its sample years, with a record that has no sizes.
Result appraiseYears(Case site, const SolveOptions& options);
/// Nothing unless the result is whole, and came from one of those.
std::optional<DesignRecord> recordOf(const ResultSummary* result);

/// In words, each limit that these years break. `excess` gets how far.
std::vector<std::string> brokenLimits(const Case& site, const std::vector<YearFigures>& years,
                                      double* excess = nullptr);

} // namespace mgs
