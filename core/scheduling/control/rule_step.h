#pragma once

#include "core/formulation/unit_rules.h"
#include "core/model/tariff_calendar.h"

namespace mgs {

/// What a unit may do in this step.
struct UnitOption {
    int unit = 0;
    bool mayRun = false, mayRest = true;
    double leastKw = 0, mostKw = 0;
};

/// What a store can do in this step, at its bus.
struct StoreOption {
    int store = 0;
    double forcedChargeKw = 0; ///< To stay at its floor.
    double chargeKw = 0, dischargeKw = 0;
    double price = 0;    ///< What the rule takes a kWh from it to cost.
    double spareKwh = 0; ///< Above its floor, if it does nothing.
};

/// One island in one step, as its controller sees it.
struct Situation {
    int step = 0;
    std::vector<UnitOption> units;
    std::vector<StoreOption> stores;
    std::vector<int> renewables, grids, loads, flexibleLoads;
    int dumpBus = 0;
    double reserveKw = 0;
    Values fuelAllowed; ///< For each fuel.
    bool keepsCharging = false;
};

/// Chooses the units and their outputs for one step by the case's rule, and enters them in a schedule.
class RuleStep {
public:
    RuleStep(const Case& site, Schedule& schedule);
    void decide(const Situation& now);

private:
    struct Offer {
        int rank; ///< Comes before the price.
        double price, kw;
        double* entry;
    };
    /// Compared in this order.
    struct Score {
        double breach = 0, shedKw = 0, cost = 0;
        bool isBelow(const Score& other) const;
    };

    double costPerHour(int unit, double kw) const;
    /// Enters the dispatch for the running units, with this much more shed for the sake of reserve.
    Score dispatch(const Situation& now, const std::vector<bool>& runs, double shedKw);
    Score dispatchWithReserve(const Situation& now, const std::vector<bool>& runs);
    /// Enters what is not a choice, and returns the demand that is left.
    double collectOffers(const Situation& now, const std::vector<bool>& runs);
    /// Returns what could not be placed.
    double placeSurplus(const Situation& now, double forcedKw, Score& score);
    void chargeFromUnits(const Situation& now, const std::vector<bool>& runs);
    double reserveShortfallKw(const Situation& now, const std::vector<bool>& runs) const;

    const Case& site_;
    Schedule& schedule_;
    std::vector<Rates> extra_, burns_;
    std::vector<int> fuels_;
    std::vector<ListedPrices> prices_;
    std::vector<Offer> offers_;
    Values cutKw_, burnt_;
    std::vector<bool> runs_, best_;
    std::vector<int> free_;
};

} // namespace mgs
