#pragma once

#include "core/scheduling/control/rule_situation.h"

namespace mgs {

/// Chooses the units and their outputs for one step by the case's rule, on an island of AC electricity alone.
///
/// Each set of units that may run is dispatched in merit order: whatever can give more power, or take less, makes an
/// offer, and offers are taken by rank and then by price until demand is met. The best set is kept.
class RuleStep {
public:
    /// Its choices are entered in `dispatch`.
    RuleStep(const Case& site, const Simulator& plant, const RulePrices& prices, Dispatch& dispatch);
    void decide(const Situation& now);

private:
    enum class Rank {
        Renewable,
        LeadingStore, ///< Under battery first.
        Priced,
        SparedStore, ///< While cycle charging is filling it.
        Shedding,
        SkippedMakeUp ///< A store then sinks below its floor by its own losses.
    };
    struct Offer {
        Rank rank;
        double price, kw;
        double* entry; ///< What is taken is added here.
        /// Of offers at one price, the larger comes first. Stores all count as the largest of them, and take turns.
        double sizeKw = kw;
        int turn = 0;
    };
    /// Of a dispatch. The members are compared in this order.
    struct Score {
        double breach = 0; ///< The power that does not balance, with the fuel and the reserve that are missing.
        double shedKw = 0;
        double skippedMakeUpKw = 0;
        bool defiesRule = false; ///< The rule wants a unit on, or none, and this does otherwise.
        double costPerHour = 0;
        bool isBelow(const Score& other) const;
    };
    using Running = std::vector<bool>; ///< For each of the situation's units.

    // Each of these enters what is not a choice, adds its offers, and returns the demand that it adds.
    double offerRenewables(const Situation& now);
    double offerUnits(const Situation& now, const Running& runs);
    double offerStores(const Situation& now);
    double offerGrids(const Situation& now);
    double offerLoads(const Situation& now);

    /// Enters the dispatch for the running units, with this much shed in advance for the sake of reserve.
    Score dispatch(const Situation& now, const Running& runs, double shedKw);
    Score dispatchWithReserve(const Situation& now, const Running& runs);
    void placeSurplus(const Situation& now, double forcedKw, Score& score);
    void scoreUnits(const Situation& now, const Running& runs, Score& score);
    void chargeFromUnits(const Situation& now, const Running& runs);
    double reserveNeededKw(const Situation& now, const Running& runs) const;
    double reserveHeldKw(const Situation& now, const Running& runs) const;
    double reserveShortfallKw(const Situation& now, const Running& runs) const;

    const Case& site_;
    const Simulator& plant_;
    Dispatch& out_;
    const RulePrices& prices_;

    // Kept between calls only to spare allocations.
    std::vector<Offer> offers_;
    Values cutKw_, skippedKw_, burnt_;
    Running runs_, best_;
    std::vector<int> free_, storeOrder_;
};

} // namespace mgs
