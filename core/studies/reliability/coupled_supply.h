#pragma once

#include "core/simulation/dispatch_memory.h"
#include "core/simulation/site_balance.h"
#include "core/studies/reliability/supply.h"

namespace mgs {

/// The standby operator's dispatch on a site with converters, by-products, other carriers or loads that move. Its order
/// is the operator's own, as aims of one balance of the whole site. A fuel cell is the last of the generators, and
/// buffers and vehicles are filled from any spare power, as stores on standby are.
class CoupledSupply {
public:
    /// What the operator allows a store that is working.
    struct StoreOffer {
        double dischargeKw = 0;
        bool isCycled = false;   ///< It serves before the generators, or the boilers.
        double firmChargeKw = 0; ///< From any source.
        double chargeKw = 0;     ///< With what it takes of a surplus.
        int turn = 0;            ///< From 1, for the store that is drawn on first and charged last.
    };

    /// Its choices are entered in `dispatch`. All must outlive it.
    CoupledSupply(const Case& site, const Simulator& plant, const SupplyTables& tables, Dispatch& dispatch);

    /// For the plant's step. `up` has each element of the tables.
    void dispatch(const std::vector<char>& up, const std::vector<StoreOffer>& stores);
    /// For each load and then each flexible load, of any carrier.
    const Values& shedKw() const { return shedKw_; }
    double electricShedKw() const { return electricShedKw_; }

private:
    /// The most important first.
    enum class Aim {
        HeldOn,
        MissedExports,
        CriticalFirmLoads,
        CriticalLoads,
        FirmLoads,
        Loads,
        ElectricStandby,
        ElectricFirmCharge,
        LastResort,
        OtherStandby,
        MovableLoads,
        OtherFirmCharge,
        ElectricSources,
        ElectricCycled,
        ElectricCharge,
        OtherSources,
        OtherCycled,
        OtherCharge,
        Waste,
        Count
    };

    static Aim aimOf(UnitRole role);
    bool isDry(int fuel) const;
    bool hasSpareFuel(int fuel) const;
    void listLimits(const std::vector<char>& up, const std::vector<StoreOffer>& stores);
    void findNodes(const std::vector<char>& up);
    void addUnit(int unit, double turn);
    void addSources(const std::vector<char>& up);
    void addStore(int store, const StoreOffer& offer);
    void addNeeds(const std::vector<char>& up);
    void addNetwork(const std::vector<char>& up);
    void solve(const std::vector<char>& up, const std::vector<StoreOffer>& stores);
    void countShedding();

    const Case& site_;
    const Simulator& plant_;
    const SupplyTables& tables_;
    Dispatch& out_;
    SiteBalance balance_;
    const SiteLayout& layout_;
    Transport transport_;
    DispatchMemory memory_;
    std::vector<int> nodeOfBus_;
    std::vector<char> linesUp_; ///< Those for which the nodes were found.

    // The dispatch in hand.
    Values limits_; ///< All that it depends on, beside the step.
    std::vector<MovableLoad::Wants> wants_;
    std::vector<int> free_;
    Values shedKw_;
    double electricShedKw_ = 0;
};

} // namespace mgs
