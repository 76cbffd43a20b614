// A case as the dynamic programme sees it, and what the programme decides in each step.
#pragma once

#include "core/formulation/unit_rules.h"
#include "core/model/topology.h"

#include <cstdint>

namespace mgs {

struct Interval {
    double low = -infinity;
    double high = infinity;
};

/// What a port puts into its bus in one step: `fixedKw`, and then up to `inKw` more or up to `outKw` less.
///
/// A load of 10 kW that may be shed has `fixedKw` = −10 and `inKw` = 10, at the price of shedding. A grid connection
/// has its import limit as `inKw` and its export limit as `outKw`.
struct Terms {
    double fixedKw = 0;
    double inKw = 0;
    double inPrice = 0; ///< Paid for each kWh more.
    double outKw = 0;
    double outPrice = 0; ///< Earned for each kWh less. Above `inPrice`, the choice of direction is not convex.
};

/// What an item puts into another bus than its own: a converter's input, which is negative, or a by-product.
struct SideFlow {
    int bus;
    Values kwPerKw; ///< In each step, for each kW that the item puts into its own bus.
    double kwWhileOn = 0;
};

/// Anything whose steps do not depend on each other, so that the programme needs no state for it.
struct Port {
    /// A stand-in takes the place of what the programme cannot follow, such as a second store. A converter's
    /// reverse direction is a port, since it has no status.
    enum class Role { Load, Flexible, Renewable, Grid, Spill, Reverse, StandIn };

    Role role;
    int asset; ///< Its position among the case's assets of that kind.
    int bus;
    bool firm = false;          ///< Its headroom counts as reserve, so what it gives is taken from the reserve.
    std::vector<Terms> terms{}; ///< For each step.
    std::vector<SideFlow> sides{};
};

/// A generator or a converter, which the programme switches on and off.
struct PlantUnit {
    int asset; ///< Its number among the case's units.
    const Generator* generator;
    int bus;
    UnitRules rules;
    /// Its cost curve, split into convex stretches wherever the slope falls. It never lies above the true cost.
    std::vector<std::vector<CostPoint>> stretches{};
    /// What it pays on top of that curve in each step: for fuel, ageing and emissions, and any Lagrangian prices.
    std::vector<Rates> extraRates{};
    std::vector<SideFlow> sides{};
    bool firm = true;          ///< As a port's. A converter is not, since it only passes reserve on.
    bool isFreeToRun = false;  ///< Being on costs nothing and binds nothing, so it is held on.
    bool isTwin = false;       ///< It is identical to the unit before it, so the two can change places.
    bool startsWarm = false;   ///< As a relaxation, every start costs what the cheapest does.
    bool switchesFree = false; ///< Its starts and stops are not counted, or are counted elsewhere.
    /// As a relaxation, it may be any fraction on, and all its capacity counts as reserve. It has one stretch.
    bool isFractional = false;

    bool flowsWhileOn() const {
        return std::any_of(sides.begin(), sides.end(), [](const SideFlow& side) { return side.kwWhileOn != 0; });
    }
    /// Whether its status is never a choice.
    bool isAlwaysForced() const {
        for (int step = 0; step < rules.steps; ++step)
            if (!rules.forcedOn[step] && !rules.forcedOff[step])
                return false;
        return true;
    }
};

/// The most output in the nth step from the start of a run, or from its end: the start or stop limit, and one ramp for
/// each further step. Steps count from 1, and 0 stands for a step that is far from that end of the run.
inline double rampedLimitKw(double limitKw, double rampKw, int nthStep) {
    if (nthStep == 0)
        return infinity;
    if (nthStep == 1)
        return limitKw;
    return limitKw + (nthStep - 1) * rampKw;
}

/// The one store whose energy is a state of the programme. With no store, its energies and powers are zero.
struct Reservoir {
    std::vector<int> assets; ///< The positions of the case's stores that it is made of.
    int bus = 0;
    double floorKwh = 0;
    double ceilingKwh = 0;
    double initialKwh = 0;
    double finalKwh = 0;  ///< The least that it may end with.
    double retention = 1; ///< The share of its energy that self-discharge leaves after one step.
    double standingLossKw = 0;
    double chargeEfficiency = 1;
    double dischargeEfficiency = 1;
    double wearPrice = 0; ///< For each kWh discharged.
    Values mostChargeKw;
    Values mostDischargeKw;
    Values leastKwh;         ///< At each step's end: the floor, with any backup.
    double closingPrice = 0; ///< Earned for each kWh that it ends with.
    /// Lets it begin with any energy from its initial one up, for each kWh of which it pays this.
    OptionalNumber openingPrice;
};

/// A direction of a converter that can pass reserve; see ReservePath.
struct PlantPath {
    int unit;                       ///< The converter's position among the plant's units.
    std::optional<int> reversePort; ///< Its position among the ports, if it has a reverse direction.
    bool isReverse;
    int pool; ///< That it draws on.
    Values efficiency{};
};

/// The operating reserve that each step asks for.
struct ReserveNeed {
    bool isHeadroom = true;           ///< Otherwise the capacity rule holds.
    double shortfallPrice = infinity; ///< Infinite if the reserve must be held.
    double kwPerKwh = 0;              ///< The reserve that each kWh above the store's floor can sustain.
    Values neededKw;                  ///< Under the capacity rule, this includes the demand.
    Values countedKw;                 ///< The capacity that counts besides running units and the store.
    std::vector<bool> coversUnits;    ///< Whether the loss of any running unit must be covered.
    Values largestGridKw;             ///< The import limit of the largest connection whose loss must be covered.
    Values perLoadKw;                 ///< How much more is needed for one more kW of load.

    // Spare power is summed in pools. The first holds the reserve, and each other is a bus behind a converter.
    static constexpr int noPool = -1;
    std::vector<int> poolOfBus;
    std::vector<Values> countedBehindKw; ///< [pool − 1][step]
    std::vector<PlantPath> paths;

    int poolCount() const { return 1 + countOf(countedBehindKw); }
    Values& countedIn(int pool) { return pool == 0 ? countedKw : countedBehindKw[pool - 1]; }
    bool allowsShortfall() const { return std::isfinite(shortfallPrice); }
};

/// A line whose limit the programme keeps, on the store's island.
struct LimitedLine {
    double limitKw;
    std::vector<Values> factors{}; ///< [layout][bus]: its flow for each kW that the bus injects.
};

/// A case as the programme sees it: units, ports, one store and some lines, with ramps only at the ends of a run.
struct Plant {
    int steps = 0;
    double hours = 1; ///< Of one step.
    std::vector<PlantUnit> units;
    std::vector<Port> ports;
    Reservoir store;
    ReserveNeed reserve;
    std::vector<Islands> layouts; ///< One for each set of closed lines that occurs.
    std::vector<int> layoutOfStep;
    std::vector<LimitedLine> lines;
    std::vector<std::vector<int>> linesAtRisk; ///< For each step, those that could reach their limits.
    bool hasLoops = false;                     ///< Known only if there are lines.
    double constantCost = 0;                   ///< The part of the objective that no decision changes.
    /// Makes it a later part of a horizon, in which the units begin in any state. Such a plant gives only a bound.
    bool hasOpenPast = false;
    /// It has converters, by-products or other carriers than AC. Each step is then one problem of all the islands.
    bool isCoupled = false;
    double ampleKw = 0;                                           ///< If so: more than could ever reach one bus.
    std::shared_ptr<const std::vector<Generator>> converterUnits; ///< What the converters' `generator` points at.
    Values deliveryPrices; ///< What a kWh of load costs through the price of the renewable share, in each step.

    const Islands& islands(int step) const { return layouts[layoutOfStep[step]]; }
    bool isCongested(int step) const { return isCoupled || (!lines.empty() && !linesAtRisk[step].empty()); }
    const Values& factorsOf(int line, int step) const { return lines[line].factors[layoutOfStep[step]]; }
    /// The items are the units and then the ports.
    int busOfItem(int item) const { return item < countOf(units) ? units[item].bus : ports[item - units.size()].bus; }
    /// The position among the units of the converter whose reverse direction this is. The converters come last.
    int forwardUnitOf(const Port& reverse) const { return countOf(units) - countOf(*converterUnits) + reverse.asset; }
    const std::vector<SideFlow>& sidesOfItem(int item) const {
        return item < countOf(units) ? units[item].sides : ports[item - units.size()].sides;
    }
    /// The pool in which its headroom counts, if any.
    int poolOfItem(int item) const {
        const bool firm = item < countOf(units) ? units[item].firm : ports[item - units.size()].firm;
        return firm ? reserve.poolOfBus[busOfItem(item)] : ReserveNeed::noPool;
    }

    /// The energy that a step takes out of the store at this net discharge, so that E′ = retention × E − drawn.
    ///   drawn = Δ × (standing loss + discharge / η_d − η_c × charge)
    double drawnKwh(double netKw) const {
        const double internalKw = netKw > 0 ? netKw / store.dischargeEfficiency : netKw * store.chargeEfficiency;
        return hours * (store.standingLossKw + internalKw);
    }
    /// The inverse of drawnKwh().
    double netKw(double drawnKwh) const {
        const double internalKw = drawnKwh / hours - store.standingLossKw;
        return internalKw > 0 ? internalKw * store.dischargeEfficiency : internalKw / store.chargeEfficiency;
    }
};

/// All that the cost of one step needs to know of the commitment: which units are on, and how near each is to the ends
/// of its run.
struct Pattern {
    static constexpr int bitsPerCount = 2;
    /// The most steps from either end of a run that a count can hold.
    static constexpr int largestCount = (1 << bitsPerCount) - 1;
    static constexpr int mostUnits = 64 / bitsPerCount;

    std::uint64_t on = 0; ///< One bit for each unit.
    /// A count for each unit: 1 in a run's first step, 2 in its second, and 0 once the start no longer limits output.
    std::uint64_t starting = 0;
    std::uint64_t stopping = 0; ///< The same, counted back from the run's last step.

    bool isOn(int unit) const { return ((on >> unit) & 1) != 0; }
    int stepsFromStart(int unit) const { return static_cast<int>((starting >> (bitsPerCount * unit)) & largestCount); }
    int stepsToStop(int unit) const { return static_cast<int>((stopping >> (bitsPerCount * unit)) & largestCount); }
    /// Enters a unit that has not been entered yet.
    void enter(int unit, bool isRunning, int fromStart, int toStop) {
        on |= static_cast<std::uint64_t>(isRunning) << unit;
        starting |= static_cast<std::uint64_t>(fromStart) << (bitsPerCount * unit);
        stopping |= static_cast<std::uint64_t>(toStop) << (bitsPerCount * unit);
    }
    bool operator==(const Pattern&) const = default;
};

/// The reserve that covers the loss of the largest source. Losing a source takes both its output and its headroom,
/// which add up to its capacity, so that is how much reserve must be held in all.
inline double largestLossKw(const Plant& plant, int step, const Pattern& pattern) {
    double kw = plant.reserve.largestGridKw[step];
    if (!plant.reserve.coversUnits[step])
        return kw;
    for (int unit = 0; unit < countOf(plant.units); ++unit)
        if (pattern.isOn(unit) && !plant.units[unit].isFractional && plant.poolOfItem(unit) == 0)
            kw = std::max(kw, plant.units[unit].rules.availableKw[step]);
    return kw;
}

/// The capacity in one pool, besides the store's.
inline double capacityKw(const Plant& plant, int pool, int step, const Pattern& pattern) {
    double kw = pool == 0 ? plant.reserve.countedKw[step] : plant.reserve.countedBehindKw[pool - 1][step];
    for (int unit = 0; unit < countOf(plant.units); ++unit)
        if (pattern.isOn(unit) && plant.poolOfItem(unit) == pool)
            kw += plant.units[unit].rules.availableKw[step];
    return kw;
}

inline double ratingKw(const Plant& plant, const PlantPath& path, int step, const Pattern& pattern) {
    if (path.isReverse)
        return plant.ports[path.reversePort.value_or(0)].terms[step].inKw;
    return pattern.isOn(path.unit) ? plant.units[path.unit].rules.availableKw[step] : 0;
}

/// What the programme decides in one step. The merit order gives every other output from it.
struct Move {
    Pattern pattern{};
    int branch = 0;         ///< Which convex part of the step's cost it lies on; see StepOffers.
    double netKw = 0;       ///< The store's discharge less its charge.
    double energyKwh = 0;   ///< In the store, at the step's end.
    double sustainedKw = 0; ///< The reserve that this energy can sustain.
};

} // namespace mgs
