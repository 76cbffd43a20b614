// What a rule sees in one step, and the prices by which it chooses.
#pragma once

#include "core/model/tariff_calendar.h"
#include "core/simulation/simulator.h"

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
    double makeUpKw = 0; ///< The charge that keeps it at its floor, or at its backup.
    double chargeKw = 0, dischargeKw = 0;
    double price = 0;    ///< What the rule takes a kWh from it to cost.
    double spareKwh = 0; ///< Above its floor at the step's end, if it does nothing.
};

/// One island in one step, as its controller sees it; or the whole site, if that is balanced as one problem.
struct Situation {
    int step = 0;
    std::vector<UnitOption> units{};
    std::vector<StoreOption> stores{};
    std::vector<int> renewables{}, grids{}, loads{}, flexibleLoads{};
    int dumpBus = 0;
    double reserveKw = 0;
    Values fuelAllowed{};       ///< For each fuel: the most that this step may burn.
    bool keepsCharging = false; ///< Under cycle charging: a unit is on, and the stores are below their set point.
};

/// With the emissions that the objective prices.
class RulePrices {
public:
    RulePrices(const Case& site, const Simulator& plant);

    /// With its named fuel and its ageing, but not a converter's input.
    double costPerHour(int unit, double kw) const;
    /// The mean price of what it can give beyond its least output. 0 if that is nothing.
    double priceBeyondLeast(const UnitOption& option) const;
    double fullLoadPrice(const UnitOption& option) const {
        return costPerHour(option.unit, option.mostKw) / option.mostKw;
    }
    const ListedPrices& ofGrid(int grid) const { return grids_[grid]; }

private:
    const Simulator& plant_;
    std::vector<Rates> steering_; ///< For each unit.
    std::vector<ListedPrices> grids_;
};

/// An aggregator's customer is served exactly when the grid's price is within its bid. Nothing for any other load.
std::optional<bool> isWithinBid(const Case& site, const FlexibleLoad& load, int step);

} // namespace mgs
