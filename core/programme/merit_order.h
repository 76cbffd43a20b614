#pragma once

#include "core/model/calendar.h"
#include "core/programme/piecewise.h"
#include "core/programme/supply_curve.h"

namespace mgs {

/// A corner of Bellman's equation in the reserve zone; see StepCost.
struct Corner {
    double x;
    double cost;      ///< Of this step and all later ones.
    double energyKwh; ///< E′
};

/// The economic dispatch of one step: the cheapest way to balance it, given the running units and the store's power.
///
/// On the store's island, let F be what the firm items inject, N what the others inject, and n the store's net
/// discharge. The balance is
///   F + N + n = 0
/// Let `spare` be the firm capacity less the reserve that is needed. The store adds to the reserve the lesser of what
/// its energy can sustain and its most discharge less n, so the headroom rule sets two limits:
///   F ≤ spare + sustained               the energy limit
///   N ≥ −spare − most discharge         the power limit, with n taken from the balance
/// Every other island balances alone, and only adds its cost.
///
/// Call beginStep(), then commit(), and then the rest for as many branches as are wanted.
class MeritOrder {
public:
    explicit MeritOrder(const Plant& plant) : plant_(plant), offers_(plant), supply_(plant.reserve.shortfallPrice) {}

    void beginStep(int step);
    /// Returns the number of branches on the store's island, or 0 if these units cannot serve the step.
    int commit(const Pattern& pattern);

    /// The step's cost as a function of the energy that it draws from the store. It is convex on either side of idle.
    /// False if no power of the store balances the step.
    bool costFunction(int branch, double sustainedKw, Function& out);
    /// The `sustainedKw` beyond which more is of no use, or 0 if the energy limit cannot bind. It must follow a call of
    /// costFunction() with an infinite one. `lowestKwh` is the least that the store can hold before the step.
    double usefulReserveKw(double lowestKwh) const;
    /// The values of `sustainedKw` at which the shape of costFunction() changes, in rising order.
    void reserveKinks(int branch, Values& kinksKw);

    /// Gives the move the cheapest of these branches, and shifts its net discharge by up to `slackKw` to fit that.
    /// Returns the step's cost, which is infinite if no branch fits.
    double settle(Move& move, Span branches, double slackKw);

    struct Dispatch {
        Values kw; ///< Of each unit and then each port, without a port's fixed part.
        /// For each island, the prices at which its firm items, and its others, would choose to stay as they are.
        std::vector<Interval> firmPrices, otherPrices;
        int storeIsland = 0;
        // How far each rule of the reserve is from binding. A shortfall is negative.
        double energyRoomKw = infinity;
        double powerRoomKw = infinity;
        double capacityRoomKw = infinity;
    };
    /// Every item's output in a settled move. It commits the move's units itself.
    void dispatch(const Move& move, Dispatch& out);

    // What has been committed, for CongestedStep.
    int step() const { return step_; }
    const StepOffers& offers() const { return offers_; }
    void selectOnStoreIsland(int branch) { offers_.select(offers_.storeIsland(), branch); }
    bool needsHeadroom() const { return needsHeadroom_; }
    double neededKw() const { return neededKw_; }
    double spareKw() const { return spareKw_; }
    double sideCostPerHour() const { return sideCostPerHour_; }

private:
    struct BestBranch {
        int branch = 0;
        double costPerHour = infinity;
    };

    double mostChargeKw() const { return plant_.store.mostChargeKw[step_]; }
    double mostDischargeKw() const { return plant_.store.mostDischargeKw[step_]; }
    bool buildSupply(double netKw, double sustainedKw);
    BestBranch balanceAlone(int island);
    double stepCost(double netKw, double supplyCostPerHour) const;
    void appendCosts(double leastNetKw, double mostNetKw, Function& out) const;
    double snappedToKink(double netKw, double slackKw) const;
    void allocate(double kw, Dispatch& out) const;
    void narrowPrices(int island, Dispatch& out) const;
    void measureReserveRoom(const Move& move, Dispatch& out) const;

    const Plant& plant_;
    int step_ = 0;
    StepOffers offers_;
    SupplyCurve supply_;

    // These follow from the committed pattern.
    double neededKw_ = 0;
    double spareKw_ = 0;
    bool needsHeadroom_ = false;
    double sideCostPerHour_ = 0; ///< Of the other islands, and of a shortfall under the capacity rule.

    Values firmKinksKw_, otherKinksKw_; ///< Working space of reserveKinks().
};

} // namespace mgs
