#pragma once

#include "core/model/case.h"
#include "core/model/fuel.h"
#include "core/model/quantities.h"

namespace mgs {

/// A generator's rules in whole steps.
struct UnitRules {
    UnitRules(const Commitment& commitment, double minKw, double maxKw, const Series& availability, const Time& time);
    UnitRules(const Generator& unit, const Time& time)
        : UnitRules(unit.commitment, unit.minKw, unit.maxKw, unit.availability, time) {}

    /// Most output in the step before a stop into `step`. A trip has no limit.
    double stopLimitInto(int step) const { return step < steps && availableKw[step] > 0 ? stopLimitKw : infinity; }
    /// Whether a run from `first` to `last` may be that long; `first` is -1 for the run that began before step 1.
    bool allowsRun(int first, int last) const;

    int steps;
    Values availableKw; ///< 0 where the unit cannot run.
    std::vector<bool> forcedOn, forcedOff;
    int minUp, minDown, maxUp; ///< At least 1.
    int firstRunMost;          ///< Steps left to the run that began before step 1.
    bool initiallyOn;
    OptionalNumber initialKw;
    double rampUpKw, rampDownKw, startLimitKw, stopLimitKw;
};

/// What a start costs after this long off.
double startCostAfter(const Commitment& commitment, double hoursOff);

/// A polyline that never lies above c + bP + aP² and is exact at `points`: tangents if convex, chords if concave.
std::vector<CostPoint> polylineUnder(const Generator& unit, const Values& points);

/// What steers a unit besides its own running cost: its named fuel, and its ageing.
Rates extraRatesOf(const Case& site, const Generator& unit);
/// In kg, with its fuel's.
Rates emissionRatesOf(const Case& site, const Generator& unit);
} // namespace mgs
