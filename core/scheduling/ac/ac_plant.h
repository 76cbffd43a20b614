#pragma once

#include "core/programme/plant_of.h"

namespace mgs {

/// An AC case's plant, with no network. It may dump at every bus, and no unit is held on just because that is free: a
/// unit that runs may become the reference, and keeps its island from going dark.
Plant acPlantOf(const Case& site, double gap, const Decoupling& decoupling = {});

/// What the objective pays for each kWh lost, beyond its supply.
inline double lossPriceOf(const Case& site) {
    return site.settings.objective == Objective::Combined ? site.settings.lossPricePerKwh : 0;
}

inline double slopeBetween(const CostPoint& left, const CostPoint& right) {
    return (right.costPerHour - left.costPerHour) / (right.kw - left.kw);
}

/// What a kW of a load's or a flexible load's port draws in kvar; 0 for any other port.
double kvarPerKwOf(const Case& site, const Port& port, int step);

} // namespace mgs
