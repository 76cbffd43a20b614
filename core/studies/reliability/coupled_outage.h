#pragma once

#include "core/simulation/dispatch_memory.h"
#include "core/simulation/site_balance.h"

namespace mgs {

/// How the units with a tank are run in an outage, and those that draw on a store, such as a fuel cell. An operator
/// would not know how long it will last, nor which of these suits it. But each can be carried out, so the best of them
/// is a time that the plant can truly last.
enum class FuelUse {
    Free,       ///< As if there were no tank, until it is dry.
    Recharging, ///< For the critical load and the stores.
    LoadOnly    ///< Only for what the critical load would otherwise lack. A fuel cell then waits for the batteries.
};

/// One step of an outage on a site with converters, by-products or other carriers. The critical loads of every carrier
/// must be served. The order is OutagePolicy's own, as aims of one balance of the whole site.
class CoupledOutage {
public:
    struct Terms {
        double hours; ///< Of the step, or of its first part.
        double toleranceKw;
        FuelUse fuelUse;
        const std::vector<int>& failedStarts;
        const std::vector<int>& islandOfBus;
    };

    /// Its choices are entered in `dispatch`. All must outlive it.
    CoupledOutage(const Case& site, const Simulator& plant, Dispatch& dispatch);

    bool hasLastResort() const;
    /// False if it falls short. For a part of a step it only tells that, and enters nothing.
    bool serve(const Terms& terms);

private:
    /// The most important first.
    enum class Aim {
        HeldOn,
        SavedLastResort,
        ElectricDischarge,
        SparedUnits,
        ElectricCharge,
        LastResort,
        OtherDischarge,
        OtherCharge,
        Fuel,
        Running, ///< A power plant stays on, since it may not be able to start again.
        Ramping, ///< One with a ramp keeps as high as it can.
        Waste,
        Count
    };
    struct StoreLimits {
        double dischargeKw, chargeKw;
        int turn; ///< From 1, for the store that is drawn on first and charged last.
    };

    void findLimits(const Terms& terms);
    void weighPassage(int column, UnitRole role, FuelUse use);
    void addUnit(int unit, FuelUse use);
    void addSourcesAndStores();
    void addLoadsAndDumps();
    void pose(const Terms& terms);

    const Case& site_;
    const Simulator& plant_;
    Dispatch& out_;
    SiteBalance balance_;
    const SiteLayout& layout_;
    DispatchMemory memory_;
    Values mostFuelPerHour_; ///< For each fuel: with every unit at its rating.

    // The step in hand.
    Values mostKw_;              ///< For each unit; 0 if it cannot run.
    std::vector<char> isSpared_; ///< For each unit: it is off, and has a maximum up time.
    std::vector<StoreLimits> stores_;
    Values fuelPerHour_; ///< That may be burnt.
    Values limits_;      ///< All of those, by which its dispatch is recalled.
    Values otherServedKw_;
    std::vector<int> free_, storeOrder_;
};

} // namespace mgs
