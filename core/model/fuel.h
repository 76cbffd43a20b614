#pragma once

#include "core/model/calendar.h"
#include "core/model/schedule.h"

namespace mgs {

/// So much for each hour on, and so much more for each kWh.
struct Rates {
    double perHour = 0;
    double perKwh = 0;

    double at(double kw, double on = 1) const { return perHour * on + perKwh * kw; }
    Rates plus(const Rates& other, double factor) const {
        return {perHour + factor * other.perHour, perKwh + factor * other.perKwh};
    }
};

/// The position of the unit's fuel, or -1.
inline int fuelIndexOf(const Case& site, const Generator& unit) {
    return unit.fuel.empty() ? -1 : indexOfId(site.fuels, unit.fuel);
}
/// The least-squares line through its fuel curve, or through the origin if that line would pass below it.
Rates fuelRatesOf(const Generator& unit);

inline bool hasTankInUse(const Case& site) {
    return std::any_of(site.generators.begin(), site.generators.end(), [&](const Generator& unit) {
        const int fuel = fuelIndexOf(site, unit);
        return fuel >= 0 && site.fuels[fuel].tank;
    });
}

/// A stretch of steps with no delivery but at its start.
struct TankSpell {
    Span steps;
    bool delivered = false;
};
std::vector<TankSpell> tankSpells(const Fuel& fuel, const Time& time, int skippedSteps = 0);
/// At the end of each step; below zero where more is burnt than the tank holds.
Values tankLevels(const Case& site, int fuel, const Schedule& schedule, int skippedSteps = 0);

/// The unit of every fuel that is burnt; empty if they differ, or there are none.
std::string fuelUnitOf(const Case& site);

} // namespace mgs
