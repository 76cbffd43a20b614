#pragma once

// The one simulator of a plant through time. It holds the state (units, stores, tanks, buffers and vehicles), tells a
// policy what that state allows, and advances it under the dispatch that the policy chooses. The controllers' rules,
// the adequacy study and the survival study are policies over it, and have no equations of their own.

#include "core/model/fuel.h"
#include "core/simulation/movable_load.h"

namespace mgs {

struct UnitState {
    bool on = false;
    double hours = 0;      ///< In that status.
    bool owesTime = false; ///< False until its first change, if the case does not say how long the status has lasted.
    OptionalNumber kw{};
};

/// As at the boundary between two steps.
struct PlantState {
    std::vector<UnitState> units;
    Values storedKwh;
    Values fuel; ///< In each tank. Infinite for a fuel that has none.
};

/// What every asset does for a while, in the case's order. The units are the generators and then the converters.
struct Dispatch {
    /// All off.
    explicit Dispatch(const Case& site);

    std::vector<char> on;
    Values unitKw, chargeKw, dischargeKw, flexibleKw;
    // These move no state. They need be set only while a schedule is recorded.
    Values reverseKw, renewableKw, importKw, exportKw, unservedKw, spillKw;

    /// Calls `visit` with each of its arrays, always in the same order.
    void forEachArray(const auto& visit) {
        visit(on);
        for (Values* values : {&unitKw, &chargeKw, &dischargeKw, &flexibleKw, &reverseKw, &renewableKw, &importKw,
                               &exportKw, &unservedKw, &spillKw})
            visit(*values);
    }
};

/// What a unit may do in a whole step.
struct UnitLimits {
    bool mayRun = false;   ///< By its availability, its pins, and its minimum time off or maximum time on.
    bool isHeldOn = false; ///< By a pin, or because it must run.
    bool mayStop = true;   ///< By its minimum time on and its stop limit.
    double leastKw = 0;    ///< If it runs: by its minimum output and its ramp down.
    double mostKw = 0;     ///< If it runs: by its availability, and its ramp up or its start limit.
};

enum class Deliveries { Arrive, Stopped };

class Simulator {
public:
    /// A unit's data, in the form in which it is read at each step.
    struct Unit {
        Values availableKw; ///< 0 where it is out of service, pinned off, or derated below its minimum output.
        std::vector<char> isHeldOn;
        Rates burns;
        int tank = -1; ///< The position of its fuel, if that has a tank.
    };

    /// The case must outlive this.
    explicit Simulator(const Case& site);

    /// As the case begins.
    const PlantState& initialState() const { return initial_; }
    /// Starts from a state, with buffers as the case begins. beginStep() comes next.
    void restart(const PlantState& state);
    /// From now on, advance() adds the means of each step to this schedule, which must begin blank. What vehicles
    /// miss is entered as it becomes certain, and settleMissedCharging() moves it to where the checker expects it.
    void recordInto(Schedule* schedule) { record_ = schedule; }

    /// Closes the step in hand, if there is one, and opens this one.
    void beginStep(int step, Deliveries deliveries = Deliveries::Arrive);
    /// Lets some or all of the step's hours pass under a dispatch.
    void advance(const Dispatch& dispatch, double hours);
    /// The state once the step in hand is over.
    PlantState stateAtStepEnd() const;

    int step() const { return step_; }
    double hoursLeft() const { return stepHours_ - elapsedHours_; }

    int unitCount() const { return countOf(units_); }
    const Unit& unit(int index) const { return units_[index]; }
    /// A generator, or a converter as one.
    const Generator& generator(int index) const { return generators_[index]; }
    const UnitState& unitState(int index) const { return state_.units[index]; }
    UnitLimits unitLimits(int index) const;
    /// If it runs in this step: for how many more its minimum time on will bind it. None if it is held on anyway.
    double laterStepsOwed(int index) const;
    /// The most that a unit can give for these hours on this much fuel. Below 0 if it cannot even idle.
    double fuelledKw(int index, double fuel, double hours) const;

    double fuelLeft(int fuel) const { return state_.fuel[fuel]; }
    /// What units that are held on must burn at their minimum outputs after this step, and before the next delivery.
    double fuelHeldForLater(int fuel) const { return tanks_[fuel].heldAfterStep[step_]; }
    /// What they must burn in each hour of this step.
    double heldFuelPerHour(int fuel) const { return tanks_[fuel].heldPerHour[step_]; }
    /// What is left beyond all that they must burn from now on. If the tank cannot keep them on until the delivery
    /// anyway, nothing is held back.
    double spareFuel(int fuel) const;

    /// What a store will hold this many hours into the step, if it neither charges nor discharges from now on:
    ///     E(τ) = E(0) × (1 − self-discharge)^τ − standing loss × τ + what has been added so far.
    /// What is added in a step begins to decay in the next. At the step's end this is the equation of the schedule.
    double restingKwh(int store, double hoursIntoStep) const;
    double restingKwhAtStepEnd(int store) const {
        const Store& data = stores_[store];
        return state_.storedKwh[store] * data.keptOverStep - data.lostKwhOverStep + addedKwh_[store];
    }
    /// What it held as the step began.
    double storedKwh(int store) const { return state_.storedKwh[store]; }
    /// That, and what has been added since, with none of this step's losses.
    double heldKwh(int store) const { return state_.storedKwh[store] + addedKwh_[store]; }
    /// Lowers what it held as the step began. For a policy that follows a schedule.
    void limitStoredKwh(int store, double mostKwh) {
        state_.storedKwh[store] = std::min(state_.storedKwh[store], mostKwh);
    }
    /// The rate at which a dispatch changes its energy, losses aside.
    double gainKw(int store, const Dispatch& dispatch) const {
        const Storage& data = site_.storage[store];
        return dispatch.chargeKw[store] * data.chargeEfficiency -
               dispatch.dischargeKw[store] / data.dischargeEfficiency;
    }
    /// By its ratings and its availability in this step.
    double mostChargeKw(int store) const { return stores_[store].mostChargeKw[step_]; }
    double mostDischargeKw(int store) const { return stores_[store].mostDischargeKw[step_]; }
    /// Puts the stores with the most hours left at full power first. Drawing on them in that order, and charging them
    /// in the opposite one, keeps the most power at hand for longest, and needs no foresight.
    void sortByHoursLeft(std::vector<int>& stores) const;
    /// The steady charge, within its rating, that brings it to a level by the step's end.
    double chargeToReachKw(int store, double levelKwh) const;
    /// The steady discharge, within its rating, that brings it down to a level after this many hours.
    double dischargeToReachKw(int store, double levelKwh, double hours) const;

    /// Of a deferrable or a charging load, by its position among the flexible loads.
    MovableLoad::Wants wantsOf(int load) const { return movableLoads_[load].wants(hoursLeft()); }
    /// For a schedule that must leave each buffer no emptier than it began.
    void keepBuffers();

private:
    struct Store {
        double keptOverStep = 1;
        double lostKwhOverStep = 0;
        Values mostChargeKw, mostDischargeKw;
    };
    struct Tank {
        std::vector<char> isDelivered;
        Values heldPerHour, heldAfterStep;
    };

    Tank tankOf(int fuel) const;
    void advanceMovableLoads(const Dispatch& dispatch, double hours);
    void record(const Dispatch& dispatch, double hours);
    void recordConverters(const Dispatch& dispatch, double shareOfStep);

    const Case& site_;
    const double stepHours_;
    const std::vector<Generator> generators_;
    std::vector<Unit> units_;
    std::vector<Store> stores_;
    std::vector<Tank> tanks_;
    PlantState initial_;

    PlantState state_;                      ///< Its stored energies are those at the step's start.
    Values addedKwh_;                       ///< To each store since then.
    std::vector<MovableLoad> movableLoads_; ///< For each flexible load, unless none of them is such a one.
    int step_ = 0;
    bool isStepOpen_ = false;
    double elapsedHours_ = 0;
    Schedule* record_ = nullptr;
};

inline double floorKwh(const Storage& store) {
    return store.minSoc * store.capacityKwh;
}
inline double ceilingKwh(const Storage& store) {
    return store.maxSoc * store.capacityKwh;
}

inline bool hasMovableLoads(const Case& site) {
    return std::any_of(site.flexibleLoads.begin(), site.flexibleLoads.end(),
                       [](const FlexibleLoad& load) { return load.mayMiss(); });
}
/// Of an island's buses, the one at which dumping is cheapest; the first, if none of them may dump.
int dumpBusAmong(const Case& site, const std::vector<int>& buses);
/// What each store keeps above its floor for the case's backup. One that cannot give electricity keeps nothing.
Values standingBackupKwh(const Case& site);

} // namespace mgs
