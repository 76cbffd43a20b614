#pragma once

#include "core/model/fuel.h"
#include "core/studies/reliability/supply.h"

namespace mgs {

/// How stores are used while nothing has failed. Once something has, they are kept for what nothing else can serve.
enum class StoreRule {
    Standby,      ///< Always so, and charged from any spare power.
    BatteryFirst, ///< Before generators and the grid, down to the backup, and charged from renewables.
    Scheduled     ///< On standby, but never fuller than a schedule has them.
};

/// Serves the loads from what is working now. It knows nothing of later steps or failures.
class StandbyOperator {
public:
    /// `planned` is for StoreRule::Scheduled alone, and must outlive this.
    StandbyOperator(const Case& site, const SupplyTables& tables, StoreRule rule, const Schedule* planned);

    /// With stores and tanks as they begin the horizon.
    void restart();
    /// Whether what happens in a step can depend on earlier ones.
    bool hasMemory() const { return hasMemory_; }
    /// Delivers fuel, and brings the stores to their schedule if they have one.
    void beginStep(int step);
    /// Sets the powers for a row of the tables. Returns a generator whose start has failed, or else -1.
    /// `startFails` is asked, with the element and its chance, for each start that may.
    int dispatch(int row, const std::function<bool(int, double)>& startFails);
    /// Lets up to this many hours pass at those powers, or fewer if a store or a tank reaches a limit. Returns how
    /// many.
    double pass(double hours);

    std::vector<char> up; ///< For each element.
    int failed = 0;       ///< How many are not.
    Values shedKw;        ///< For each need.
    double totalShedKw = 0;

private:
    struct Unit {
        Rates burns;
        int tank = -1;
        double minKw = 0, startFailure = 0;
        bool wasOn = false, startsOn = false;
    };
    struct Store {
        double floorKwh, ceilingKwh, backupKwh, initialKwh, chargeKw, chargeEfficiency, dischargeEfficiency, decay,
            lossKw;
        double energyKwh = 0, chargingKw = 0;
    };

    /// Takes from the elements of one kind, and returns what is still wanted.
    double draw(SupplyTables::Kind kind, int bus, double kw);

    void followPlan(int step);
    void charge(const double* powers, bool fromAll);

    const Case& site_;
    const SupplyTables& tables_;
    const StoreRule rule_;
    const Schedule* planned_;
    const int firstUnit_, firstStore_, firstLine_;
    Transport transport_;
    std::vector<Unit> units_;
    std::vector<Store> stores_;
    Values tanks_, burning_;
    std::vector<std::vector<bool>> deliveries_;
    Values spareKw_, usedKw_;
    bool hasMemory_ = false;
    bool cycles_ = false;
};

} // namespace mgs
