// The limit on survival as rows of the relaxed sizing problem.
#pragma once

#include "core/milp/problem.h"
#include "core/studies/design/size_factors.h"
#include "core/studies/steering/outage_need.h"
#include "core/studies/steering/outage_view.h"

namespace mgs {

/// If only a share of outages must be survived, the choice of which is not linear. There are then two sets of rows.
enum class CutUse {
    Bound, ///< Rows that every design within the limit obeys.
    Guide  ///< Rows for surviving the easiest outages, which lead to good sizes but prove nothing.
};

/// For one year. Rows are added only as solutions break them.
class SurvivalCuts {
public:
    /// `largest` has each generator's sets as one. `backupKwh` is the backup that its stores hold after each step.
    SurvivalCuts(const Case& largest, BehindConverters behind, SizeFactors sizes, Expressions backupKwh);

    bool mustSurviveAll() const { return mostFailedStarts(site_.limits.survivalShare) == 0; }
    /// Whether the rows that guide differ from those that bound.
    bool needsGuide() const { return !mustSurviveAll() || chanceThatAllStart(site_) < 1; }
    /// What bounds the sizes if not all must be survived. It adds columns, so it comes before any solve.
    void addStaircase(Problem& problem) const;
    /// Finds rows that these values of the columns break, and returns whether there were any.
    bool cutOff(const Values& columns, CutUse use);
    void addRowsTo(Problem& problem, CutUse use) const;

private:
    /// Linear in the sizes: a coefficient for each of their columns, and then a constant.
    using InSizes = Values;
    struct Cut {
        int start; ///< Of the outage that asks for it.
        Expression slack;
    };
    /// The outages as they are at some sizes.
    struct Outages {
        std::vector<InSizes> shortKw{}, drawnKw{}; ///< For each step.
        std::vector<OutageNeed> needs{};
    };

    int mostFailedStarts(double share) const;
    InSizes inSizes(const Expression& expression) const;
    static Expression expressionOf(const InSizes& form);
    Values sharesLeftOfGenerators(const Values& columns, bool doubtfulSetsStart) const;
    template <class Amount>
    Amount shortKwAt(int step, const std::vector<Amount>& generators, const std::vector<Amount>& renewables) const;
    std::vector<OutageNeed> needsAt(const Values& columns, const Values& sharesLeft) const;
    Outages outagesAt(const Values& columns, bool doubtfulSetsStart) const;
    InSizes drawnKwh(const Outages& outages, int start, Span elapsed) const;
    InSizes peakKw(const Outages& outages, int start) const;
    void chooseEasiestStarts(const Outages& outages, double share);
    bool cutOffChosen(const Outages& outages, const Values& columns);

    Case site_; ///< As electricity alone.
    SizeFactors sizes_;
    Expressions storedKwh_;
    Values criticalKw_;
    double roundTrip_ = 0;
    const bool losesLargestSet_;
    Expression capacityKwh_, chargeKw_, dischargeKw_;
    bool allRecharge_ = true;
    std::vector<bool> isChosen_; ///< For each start.
    std::vector<Cut> cuts_;
};

} // namespace mgs
