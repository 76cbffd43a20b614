#pragma once

#include "core/model/schedule.h"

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

    /// Energy short of the target costs more than energy beyond it earns.
    struct EnergyLeft {
        double targetKwh;
        double shortPrice;
        double sparePrice;
    };
    // What the rest of the horizon would pay for how this window ends. All are empty at the true end.
    std::vector<EnergyLeft> energyLeft; ///< For each store.
    std::vector<EnergyLeft> fuelLeft;   ///< For each fuel, in its own unit.
    Values runningWorth;                ///< For each generator, of being on.

    /// In place of a tariff's demand charges: each step's import beyond `kw` has a price.
    struct PeakLimit {
        Values kw{}, pricePerKw{};
    };
    std::vector<PeakLimit> peakLimits; ///< For each grid; empty where there is none.

    /// What the rest of the horizon pays for this schedule: for how it ends, and for new peaks.
    double costOfEnding(const Schedule& schedule) const;
    Calendar calendar() const { return Calendar(time, skippedSteps); }
    /// Some of its steps, with the initial and final conditions as they were, and nothing inherited.
    Instance slice(Span span) const;
};

} // namespace mgs
