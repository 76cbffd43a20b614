#pragma once

#include "core/studies/planning/sizes.h"

namespace mgs {

/// A range for each dimension.
struct SizeBox {
    Values least, most;

    bool isPoint() const { return least == most; }
};

/// The designs that a case allows. Nothing in it depends on the sizes that were entered, and its scales come from the
/// load and not from the ranges.
class SizeSpace {
public:
    /// The case must outlive this.
    explicit SizeSpace(const Case& site);

    const Case& site() const { return site_; }
    /// Every top is finite.
    const std::vector<Dimension>& dimensions() const { return dimensions_; }
    int count() const { return countOf(dimensions_); }
    SizeBox wholeBox() const;
    /// Whether it is the second dimension of an asset, and so comes straight after the first.
    bool followsItsAsset(int at) const { return at > 0 && dimensions_[at - 1].isOfSameAsset(dimensions_[at]); }

    double suggestedTop(size_t at) const { return suggestedTops_[at]; }
    /// Of what this dimension's asset delivers, in any step of the first year.
    double lowestLoadKw(int at) const { return lowestLoadsKw_[at]; }
    /// A size that is small beside the load, but not too small to tell.
    double smallSize(int at) const;
    /// The least size in the box that is not zero, as far as steps tell.
    double leastBuilt(const SizeBox& box, int at) const {
        return box.least[at] > 0 ? box.least[at] : dimensions_[at].step;
    }
    /// Whether its steps are so large that each makes another plant.
    bool isCoarse(int at) const;
    /// Those that leave a choice, but are not coarse.
    std::vector<int> fineDimensions() const;

    /// The box of the designs that need no investment, and so pay none of the project's own costs, if there are any.
    std::optional<SizeBox> boxOfNoInvestment() const;
    /// The boxes that leave out what turns another carrier into electricity. That changes how the renewable share is
    /// counted, so where it has a limit they are not bounded by a box that has such plant.
    std::vector<SizeBox> boxesOfOtherShareRules() const;
    /// Generators for the peak on an island, any boilers and converters, and as little else as will supply it.
    Values plainPlant() const;
    /// Plenty of everything.
    Values generousPlant() const;

    /// Where a move has brought an asset back in one of its two dimensions, it gets some of the other too.
    Values withWholeAssets(Values moved, const Values& before) const;
    /// The nearest design: within the ranges, in whole steps and in few digits. One that passes the budget has its fine
    /// dimensions cut in proportion, as far as that helps.
    Values allowed(const Values& sizes) const;
    /// The same, but no smaller if the budget allows, so that it can still run a schedule that was made for `sizes`.
    Values allowedUpwards(const Values& sizes) const;

private:
    double investmentIn(const Values& sizes) const;
    bool isWithinBudget(const Values& sizes) const;
    Values rounded(Values sizes, int digits, bool upwards) const;
    Values cutToBudget(const Values& sizes, int digits) const;

    const Case& site_;
    std::vector<Dimension> dimensions_;
    Values suggestedTops_, lowestLoadsKw_;
};

} // namespace mgs
