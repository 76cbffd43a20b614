#pragma once

#include "core/formulation/model.h"
#include "core/studies/design/size_space.h"
#include "core/studies/design/survival_cuts.h"
#include "core/studies/design/wear_lines.h"
#include "core/studies/steering/ageing.h"

namespace mgs {

/// Whether the problem is the closer to the truth, the higher the least size of this generator is.
bool hasPartLoadCosts(const Generator& unit);
/// A horizon that repeats may settle at another charge than was entered, and one that holds charge back at a higher.
InitialCharge initialChargeOf(const Case& site);

/// How the limits on a year's totals are written. A problem with no solution is slow to prove so, and the first two
/// always have one.
enum class LimitForm {
    Priced,     ///< They may be broken at a high price, which still gives a bound.
    Overriding, ///< They may be broken, but at a price beside which no other cost counts.
    Strict
};

/// Sizes and schedules together as one linear problem, for a box of sizes with finite tops. Every design in the box
/// that meets the limits is one of its solutions, at no more than its net present cost.
class SizingProblem {
public:
    /// The cost of running counts `runningWeight` times. Only at 1 is the problem a bound.
    SizingProblem(const SizeSpace& space, const SizeBox& box, const WearLines& wear, double runningWeight);

    /// With the rows for survival that have been found so far. Nothing if it plainly has no solution.
    std::optional<Problem> problem(CutUse use, LimitForm form) const;
    /// The part of the objective that is paid for breaking limits.
    double breachCostAt(const Values& columns) const { return breachCost_.valueAt(columns); }
    /// Returns whether the columns break any more of those rows.
    bool cutOff(const Values& columns, CutUse use);
    /// Whether the rows that guide differ from those that bound.
    bool needsGuide() const;
    /// The columns at these sizes, with every other at zero.
    Values columnsAt(const Values& sizes) const;
    /// Whether some size is free, so that only a tie-break keeps it down.
    bool hasFreeSize() const { return tieBreaks_ > 0; }

    double netPresentCostOf(double objective) const { return presentWorth_ * objective - tieBreaks_; }
    /// They need not be whole steps.
    Values sizesAt(const Values& columns) const;
    /// From the marginal cost of each asset's use.
    AgeingWeights ageingWeightsAt(const Values& duals) const;

private:
    /// The prices of one size of an asset, at its largest.
    struct Owned {
        Expression factor;
        double investment = 0;
        double presentCost = 0;
    };
    /// The row that adds up an asset's use in a year, and what a unit of use would cost at the full weight of ageing.
    struct UseRow {
        std::string id;
        int row;
        double fullPrice;
    };

    void openSizes();
    void addYears(double runningWeight);
    void addSurvival(const Case& year, const Expressions& backupKwh);
    void addLimit(const Expression& overshoot, double weight);
    std::vector<Owned> ownedParts() const;
    void addOwnership();
    void addWear(const std::string& id, const Expression& use, const Expression& factor, double replacement,
                 double life);
    void addWear();

    const SizeSpace& space_;
    const SizeBox box_;
    const WearLines& wear_;
    Case largest_; ///< Each generator's sets are one.
    std::vector<OpenSize> open_;
    SizeFactors factors_;
    Values leastSetKw_; ///< For each generator.
    Problem problem_; ///< Its objective is net present cost over presentWorth_, which keeps prices near their own size.
    double presentWorth_ = 0;                ///< Of 1 paid in each horizon of the project.
    double tieBreaks_ = 0;                   ///< The most that they add to net present cost.
    Expressions runningKwh_, dischargedKwh_; ///< For each unit and each store, in the mean year.
    Expression breachCost_;
    std::vector<UseRow> useRows_;
    std::vector<SurvivalCuts> survival_; ///< For each block of years, and each view of an outage.
};

} // namespace mgs
