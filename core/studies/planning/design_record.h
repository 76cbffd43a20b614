// What designing a case found, and the form in which its result keeps that.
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

/// The nearer to the limits is the better, and within them the cheaper. With no schedule, a plant is most likely too
/// small, so the larger is the better. That also settles every tie.
inline bool isBetterDesign(const PricedSizes& left, const PricedSizes& right) {
    if (left.excess != right.excess || left.netPresentCost != right.netPresentCost)
        return std::pair(left.excess, left.netPresentCost) < std::pair(right.excess, right.netPresentCost);
    return std::isfinite(left.netPresentCost) ? left.sizes < right.sizes : left.sizes > right.sizes;
}

/// A design's first year under the better of load following and cycle charging, less the same under optimal control.
struct RulePenalty {
    std::string rule; ///< Its label.
    double cost = 0;  ///< With ageing and penalties.
    double unservedKwh = 0;
};

/// What designing a case found, besides the best design's first year. It is kept in that result's details.
struct DesignRecord {
    std::vector<Dimension> dimensions{}; ///< Only their sections, ids and measures are kept.
    Values sizes{};
    std::vector<YearFigures> years{};
    OptionalNumber bound{};     ///< No design within the ranges and the limits has a lower net present cost.
    std::string whyNotProven{}; ///< Empty if the bound is within the gap.
    int trials = 0;
    std::vector<PricedSizes> near{};               ///< Other designs close to the best, cheapest first.
    std::optional<RulePenalty> underRule{};        ///< For an island that was designed for optimal control.
    std::map<std::string, double> ageingWeights{}; ///< By asset: those that its schedules were made with.
    std::vector<FormCost> split{};                 ///< See splitCosts().

    /// In other dimensions; 0 in those that it did not have.
    Values sizesFor(const Values& own, const std::vector<Dimension>& wanted) const;
};

/// For a result's details.
std::string detailsOf(const DesignRecord& record);
/// Nothing unless the result is whole, and came from design() or appraiseYears().
std::optional<DesignRecord> recordOf(const ResultSummary* result);
/// That of its record. Empty for a result that has none.
std::vector<FormCost> splitKeptIn(const ResultSummary& result);

} // namespace mgs
