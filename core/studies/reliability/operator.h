#pragma once

#include "core/studies/reliability/coupled_supply.h"

namespace mgs {

/// How stores are used while nothing has failed. Once something has, they are kept for what nothing else can serve.
enum class StoreRule {
    Standby,      ///< Always so, and charged from any spare power.
    BatteryFirst, ///< Before generators and the grid, down to the backup, and charged from renewables.
    Scheduled     ///< On standby, but never fuller than a schedule has them.
};

/// The adequacy study's policy over the simulator. It serves the loads from what is working now, and knows nothing of
/// later steps or failures. It works in continuous time: a dispatch holds until a step ends, something fails or is
/// repaired, or a store or a tank reaches a limit.
///
/// Sources are drawn on in this order: what flows anyway (preset imports, the minimum output of units that are held on,
/// and renewables); stores, if they are being cycled; grids; generators in merit order; and stores. On all but
/// a site of AC electricity and plain loads, CoupledSupply does that.
class StandbyOperator {
public:
    /// `planned` is for StoreRule::Scheduled alone. It and the case must outlive this.
    StandbyOperator(const Case& site, StoreRule rule, const Schedule* planned);

    const SupplyTables& tables() const { return tables_; }
    /// Whether what happens in a step can depend on earlier ones. If not, pass() does nothing.
    bool hasMemory() const { return hasMemory_; }
    /// Every dispatch from now on is added to this blank schedule, but for the flows on lines.
    void recordInto(Schedule& schedule);

    bool isUp(int element) const { return up_[element] != 0; }
    void setUp(int element, bool up);

    /// Goes back to the case's initial state, and begins the first step.
    void restart();
    void beginStep(int step);
    /// Sets the powers for a row of the tables. Returns a unit whose start has failed, if any, and the dispatch is
    /// then void. `startFails` is asked, with the element and its chance, for each start that may.
    std::optional<int> dispatch(int row, const std::function<bool(int, double)>& startFails);
    /// Lets up to this many hours pass at those powers, or fewer if a store or a tank reaches a limit, but at least
    /// `leastHours`. Returns how many.
    double pass(double hours, double leastHours);

    PlantState stateAtStepEnd() const { return plant_.stateAtStepEnd(); }
    /// Of electricity.
    double totalShedKw() const { return totalShedKw_; }
    /// For each load of any carrier, and then for each flexible load if some of those can miss energy.
    const Values& shedKw() const { return coupled_ ? coupled_->shedKw() : out_.unservedKw; }
    bool shedsAnyCarrier() const { return totalShedKw_ > 0 || (coupled_ && maxOf(coupled_->shedKw()) > 0); }

private:
    /// The levels between which a store is worked. They are compared with what it would hold at the step's end.
    struct StoreLevels {
        double floorKwh, backupKwh, ceilingKwh;
    };

    /// A generator or a converter whose starts may fail.
    struct DoubtfulUnit {
        int element, unit;
    };

    void followPlan(int step);
    void dispatchCoupled(CoupledSupply& supply);
    void dispatchInMeritOrder(int row);
    std::optional<int> failedStart(const std::function<bool(int, double)>& startFails);
    void openSources(int row);
    /// Serves `demandKw_` from what these elements have left.
    void draw(Span elements, Values& leftKw);
    void drawWhatFlowsAnyway();
    void drawGridsAndUnits();
    void drawStores(double StoreLevels::*downTo);
    void serve(Span needs, const double* needsKw);
    void shed(Span needs, const double* needsKw);
    /// Returns how much of this power the store gets.
    double charge(int store, double wantedKw, void (StandbyOperator::*drawOn)());
    double chargeWantedKw(int store, double levelKwh) const;
    void chargeStores();
    void setUnitsAndStores();
    void setRecordedPowers(const double* needsKw);
    double hoursUntilStoreLimit(int store) const;
    double hoursUntilTankLimit(int fuel) const;

    const Case& site_;
    const StoreRule rule_;
    const Schedule* planned_;
    Simulator plant_;
    const SupplyTables tables_;
    Transport transport_;
    Dispatch out_;
    std::optional<CoupledSupply> coupled_;
    std::vector<StoreLevels> levels_;
    std::vector<DoubtfulUnit> doubtfulUnits_;
    std::vector<char> gridsAreIn_; ///< For each step: whether every electric connection is scheduled to be there.
    bool hasMemory_ = false;
    bool isRecording_ = false;
    bool forcesOutput_ = false; ///< Some import is preset, or some unit is held on.

    std::vector<char> up_; ///< For each element.
    int failed_ = 0;       ///< How many are not.
    bool zonesAreStale_ = false;

    // The dispatch in hand.
    bool cyclesStores_ = false;
    std::vector<int> storeOrder_;        ///< In which they are drawn on.
    Values forcedKw_, spareKw_, usedKw_; ///< For each source: left of what flows anyway, left beyond that, and taken.
    Values supplyKw_, unsentKw_, demandKw_; ///< For each zone.
    double totalDemandKw_ = 0;
    double totalShedKw_ = 0;
    std::vector<CoupledSupply::StoreOffer> offers_; ///< For each store.
    Values missedExportKw_;                         ///< For each grid.
    std::vector<int> started_; ///< The units whose starts have succeeded, in dispatches that another's failure voided.
};

} // namespace mgs
