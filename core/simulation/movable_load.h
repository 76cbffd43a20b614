#pragma once

#include "core/model/charging.h"

namespace mgs {

/// A deferrable or a charging load through time: what it must draw now, and what it could.
///
/// A buffer must be filled only once it would run out. Vehicles must charge only once the rest of their stay, at full
/// power and within any cap on the fleet, is just enough. Their timetable is known, but no other load is.
class MovableLoad {
public:
    /// Steady powers for the rest of the step.
    struct Wants {
        double firmKw = 0;     ///< What it does not get of this, it misses.
        double mostKw = 0;     ///< With what it could draw ahead.
        double hopelessKw = 0; ///< What it misses anyway, since it cannot draw so fast.

        double missedKw(double drawnKw) const { return hopelessKw + std::max(0.0, firmKw - drawnKw); }
    };

    /// The load must outlive this.
    MovableLoad(const FlexibleLoad& load, const Time& time);

    /// As the case begins.
    void restart() { levelKwh_ = initialKwh(); }
    /// From now on it misses energy sooner than let its buffer fall below where it began.
    void keepInitialLevel() { keptKwh_ = initialKwh(); }
    void beginStep(int step);
    Wants wants(double hoursLeft) const;
    /// Lets some of the step's remaining hours pass. Returns the power that it misses meanwhile.
    double advance(double drawnKw, double hours, double hoursLeft);

    double levelKwh() const { return levelKwh_; }

private:
    /// A session in one step.
    struct Stay {
        int session;
        double mostKw;
        double laterKwh; ///< What it can count on getting afterwards.
    };

    double initialKwh() const { return FlexibleLoad::initialFill * load_.storageKwh.value_or(0); }
    void listStays(const Time& time);
    double dueKw(const Stay& stay, double hoursLeft) const;
    void chargeVehicles(double aheadKw, double hours, double hoursLeft);

    const FlexibleLoad& load_;
    ChargingSessions sessions_;
    std::vector<std::vector<Stay>> staysAt_; ///< For each step, with those that leave first in front.
    double keptKwh_ = 0;

    int step_ = 0;
    double levelKwh_ = 0;
    Values owedKwh_; ///< To each session that is under way. What it has missed is no longer owed.
};

} // namespace mgs
