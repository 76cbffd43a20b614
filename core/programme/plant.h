#pragma once

#include "core/formulation/unit_rules.h"
#include "core/model/topology.h"

#include <cstdint>

namespace mgs {

/// What a port puts into its bus in one step: `fixedKw`, and then up to `inKw` more or up to `outKw` less.
struct Terms {
    double fixedKw = 0;
    double inKw = 0;
    double inPrice = 0; ///< Paid for each kWh more.
    double outKw = 0;
    double outPrice = 0; ///< Earned for each kWh less. Above `inPrice`, the choice of direction is not convex.
};

/// Anything whose steps do not depend on each other.
struct Port {
    enum class Role { Load, Flexible, Renewable, Grid, Spill, StandIn };

    Role role;
    int asset;
    int bus;
    bool firm = false; ///< What it gives is taken from the reserve.
    std::vector<Terms> terms{};
};

struct PlantUnit {
    int asset;
    const Generator* generator;
    int bus;
    UnitRules rules;
    /// Its cost over its range, split where the slope falls. It never lies above the true cost.
    std::vector<std::vector<CostPoint>> stretches{};
    std::vector<Rates> extra{}; ///< On top of that, in each step.
    bool isFree = false;        ///< Being on costs nothing and binds nothing, so it is held on.
    bool isTwin = false;        ///< It can change places with the unit before it.
    bool startsWarm = false;    ///< Every start costs what the cheapest does.
};

/// The most output this many steps, from 1, into a run or from its end.
inline double reachKw(double limitKw, double rampKw, int steps) {
    return steps == 0 ? infinity : steps == 1 ? limitKw : limitKw + (steps - 1) * rampKw;
}

/// With no store, everything here is zero.
struct Reservoir {
    int bus = 0;
    double floorKwh = 0, ceilingKwh = 0, initialKwh = 0, finalKwh = 0;
    double kept = 1; ///< Of its energy, over one step.
    double lossKw = 0;
    double chargeEfficiency = 1, dischargeEfficiency = 1, wearPrice = 0;
    Values chargeKw, dischargeKw;
    Values leastKwh; ///< At each step's end: the floor, with any backup.
};

struct ReserveNeed {
    bool isHeadroom = true;
    double shortfallPrice = infinity;
    double kwPerKwh = 0; ///< Of the energy above the store's floor.
    Values neededKw;
    Values countedKw;              ///< The capacity that counts besides running units and the store.
    std::vector<bool> coversUnits; ///< Whether each running unit's capacity is needed, if that is more.
    Values lossKw;                 ///< The same for the largest connection.
    Values perLoadKw;              ///< How much more is needed for one more kW of load.
};

/// A case as the programme sees it: units, ports and one store, with no limits on lines, and ramps only at the ends of
/// a run.
struct Plant {
    int steps = 0;
    double hours = 1;
    std::vector<PlantUnit> units;
    std::vector<Port> ports;
    Reservoir store;
    ReserveNeed reserve;
    std::vector<Islands> layouts;
    std::vector<int> layoutOfStep;
    double constantCost = 0;
    Values deliveryPrices; ///< What a kWh of load adds to the price of the renewable share, in each step.

    const Islands& islands(int step) const { return layouts[layoutOfStep[step]]; }
    /// The energy that a step takes out of the store at this net discharge.
    double drawnKwh(double netKw) const {
        return hours *
               (store.lossKw + (netKw > 0 ? netKw / store.dischargeEfficiency : netKw * store.chargeEfficiency));
    }
    double netKw(double drawnKwh) const {
        const double kw = drawnKwh / hours - store.lossKw;
        return kw > 0 ? kw * store.dischargeEfficiency : kw / store.chargeEfficiency;
    }
};

/// Which units are on, a bit each, and how near each is to the ends of its run, in two bits each.
struct Pattern {
    std::uint64_t on = 0;
    std::uint64_t starting = 0; ///< 1 in a run's first step, 2 in its second... while that limits output; else 0.
    std::uint64_t stopping = 0; ///< The same, from its last step.

    bool isOn(int unit) const { return (on >> unit & 1) != 0; }
    int stepsFromStart(int unit) const { return static_cast<int>(starting >> 2 * unit & 3); }
    int stepsToStop(int unit) const { return static_cast<int>(stopping >> 2 * unit & 3); }
    bool operator==(const Pattern&) const = default;
};

/// A source's headroom and its output add up to its capacity, so covering its loss is holding that much in all.
inline double largestLossKw(const Plant& plant, int step, const Pattern& pattern) {
    double kw = plant.reserve.lossKw[step];
    for (int unit = 0; plant.reserve.coversUnits[step] && unit < countOf(plant.units); ++unit)
        kw = std::max(kw, pattern.isOn(unit) ? plant.units[unit].rules.availableKw[step] : 0);
    return kw;
}

/// What the programme decides in one step.
struct Move {
    Pattern pattern{};
    int branch = 0;       ///< Which convex part of the step's cost.
    double netKw = 0;     ///< The store's discharge less its charge.
    double energyKwh = 0; ///< At the step's end.
    double heldKw = 0;    ///< The reserve that this energy can sustain.
};

} // namespace mgs
