#pragma once

#include "core/scheduling/control/rule_reserve.h"

namespace mgs {

/// Chooses the units and their outputs for one step by the case's rule, on a site with converters, by-products, other
/// carriers or loads that move. Its ranks are those of RuleStep, as aims of one balance of the whole site.
///
/// Demand is served first, at the least price within those ranks, so that recovered heat is used before a boiler burns.
/// With what is bought held there, the surplus then goes to buffers and vehicles, to electric stores, to other stores
/// and to the grid.
class CoupledRuleStep {
public:
    /// Its choices are entered in `dispatch`.
    CoupledRuleStep(const Case& site, const Simulator& plant, const RulePrices& prices, Dispatch& dispatch);
    const SiteLayout& layout() const { return balance_.layout(); }
    void decide(const Situation& now, const std::vector<int>& islandOfBus);

private:
    enum class Aim {
        // What is drawn on only for want of anything else, the worst first.
        ReserveGap,
        Reluctant, ///< A store sinks below its floor, or gives up what a unit needs to finish its minimum time on.
        Shed,
        LastResort,
        SparedStores, ///< While cycle charging is filling them.

        Worth,     ///< The prices, with stored electricity at what it will save.
        Consumers, ///< The converters that turn electricity into other carriers, which Worth rations.
        Prices,    ///< All but the renewables', which come first whatever they cost.
        Bought,    ///< The part of those that is for sources. A surplus may not add to it.
        AllPrices,

        Engines,  ///< What cycle charging raises.
        Recharge, ///< What it raises them for.

        // Where a surplus goes.
        MovableLoads,
        ElectricStores,
        OtherStores,
        Exports
    };

    bool isSwitched(int unit) const;
    double storedWorthPerKwh(const Situation& now) const;
    void price(int column, double pricePerKwh);
    void buy(int column, double pricePerKwh);
    void weighPassage(int column, UnitRole role, double pricePerKwh);

    void addRenewables(const Situation& now);
    void addUnit(const UnitOption& option);
    void addStores(const Situation& now);
    void addGrids(const Situation& now);
    void addLoads(const Situation& now);
    void addFlexibleLoad(int index);
    void addDumps();
    void keepForOwedTime(const Situation& now, int bus);

    bool serveDemand(const Situation& now);
    bool defiesRule(const Situation& now) const;
    bool runsPowerPlant() const;
    void tryForDemand(const Situation& now);
    void tryWithSurplus(const Situation& now, double leastBought);
    void rechargeFromEngines();
    void startConvertersForSurplus(const Situation& now);

    const Case& site_;
    const Simulator& plant_;
    const RulePrices& prices_;
    Dispatch& out_;
    SiteBalance balance_;
    RuleReserve reserve_;
    std::vector<bool> isSwitched_; ///< For each unit.
    bool storesGivePower_ = false, hasElectricGrids_ = false;

    // The step in hand.
    RuleColumns columns_;
    double worthPerKwh_ = 0;
    double makeUpKw_ = 0;
    Values leastCostsPerHour_;     ///< For each unit: of running at its least output.
    Values fullLoadPrices_;        ///< For each unit.
    std::vector<int> free_, idle_; ///< The units that may run or rest; and the converters of those that rest.
    std::vector<int> storeOrder_;
};

} // namespace mgs
