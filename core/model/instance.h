#pragma once

#include "core/model/charging.h"

namespace mgs {

/// The problem that is put to a solver: a case, or a window of one with what it inherits from the rest of the horizon.
/// A Case holds only what the user entered; whatever a method adds to it belongs here.
struct Instance : Case {
    /// The whole horizon, which inherits nothing.
    explicit Instance(Case whole);

    int skippedSteps = 0;             ///< It begins this many steps after `time.start`.
    Values owedKwh;                   ///< For each flexible load: energy that earlier windows left to the first day.
    std::vector<Values> paidPeaksKw;  ///< [grid][billing period]: the peak that is paid for anyway.
    double renewableAllowanceKwh = 0; ///< How far the whole horizon's renewable target lets this window lag.

    Values backupKwh; ///< Its part of the whole horizon's backupNeedKwh().

    std::vector<ChargingSessions> sessions; ///< For each flexible load, with what earlier windows have left owing.
    /// What a deferrable load's buffer begins with, and the least that it may end with.
    struct Buffer {
        double initialKwh, finalKwh;
    };
    std::vector<Buffer> buffers; ///< For each flexible load.
    Values mostFinalKwh;         ///< For each store, so that the last window can close a cycle. Otherwise empty.

    /// Energy short of the target costs more than energy beyond it earns.
    struct EnergyLeft {
        double targetKwh;
        double shortPrice;
        double sparePrice;

        double costOf(double kwh) const { return (targetKwh - kwh) * (kwh < targetKwh ? shortPrice : sparePrice); }
    };
    // What the rest of the horizon would pay for how this window ends. All are empty at the true end.
    std::vector<EnergyLeft> energyLeft; ///< For each store.
    std::vector<EnergyLeft> fuelLeft;   ///< For each fuel, in its own unit.
    std::vector<EnergyLeft> bufferLeft; ///< For each flexible load.
    Values runningWorth;                ///< For each unit, of being on.

    /// In place of a tariff's demand charges: each step's import beyond `kw` has a price.
    struct PeakLimit {
        Values kw{}, pricePerKw{};
    };
    std::vector<PeakLimit> peakLimits; ///< For each grid; empty where there is none.

    /// What the rest of the horizon pays for this schedule: for how it ends, and for new peaks.
    double costOfEnding(const Schedule& schedule) const;
    Calendar calendar() const { return Calendar(time, skippedSteps); }
    /// Some of its steps, with the initial and final conditions as they were, and nothing inherited. A session that
    /// it cuts needs its energy in proportion.
    Instance slice(Span span) const;
};

/// Enters what each charging load misses, from what it draws.
void settleMissedCharging(const Instance& site, Schedule& schedule);

/// The case with each cyclic store beginning where it does in this schedule, and ending no lower.
Case withCyclesOpened(Case site, const Schedule& schedule);

} // namespace mgs
