#pragma once

#include "core/powerflow/optimal_flow.h"
#include "core/scheduling/ac/ac_plant.h"

namespace mgs {

/// What a store may do in one step. Powers are net discharge.
struct StoreTerms {
    /// It may move by up to `kw` from the fixed power, either way, and each kWh of that costs `price`.
    struct Change {
        double kw;
        double price;
    };

    double fixedKw = 0;
    std::vector<Change> changes{};
};

/// What the other steps leave open to one step.
struct StepTerms {
    std::vector<StoreTerms> stores{};
    std::vector<Interval> unitKw{}; ///< For each generator while it runs. Empty if its own limits are all that binds.
    std::vector<Interval> gridKw{}; ///< The same for each grid's net import.
};

/// The optimal power flow of one island.
struct IslandFlow {
    int step;
    Reference reference;
    NetworkPrices prices;
    double lossesKw;
    bool isFeasible;
};

/// The prices in one step between which a store's terms are placed.
struct StepPrices {
    double belowEverySource; ///< A store that pays this takes only what would be thrown away.
    double belowShedding;    ///< One that asks this gives only what no other source can.
    double aboveAll;         ///< One that asks this gives only what keeps the step feasible.
};

/// Dispatches single steps of an AC case on the true network, once the units' statuses are known.
class StepFlows {
public:
    /// With a `followed` schedule, shiftable loads do as in it, and exchange stays within its peaks.
    StepFlows(const Instance& source, double gap, const Schedule* followed = nullptr);

    /// Fills in one step of a schedule, but for the stored energy. A status may be a fraction. Where a cost is not
    /// convex, the powers that the step held say which part of it to stay on. Returns whether the step is feasible, and
    /// shows `visit` each flow that converged.
    bool dispatch(Schedule& schedule, int step, const StepTerms& terms,
                  const std::function<void(const IslandFlow&)>& visit = {});

    StepPrices pricesOf(int step) const;
    /// The size of the system's flows.
    double typicalKva() const { return typicalKva_; }
    const Plant& plant() const { return plant_; }
    const Network& networkOf(int step, int referenceBus);

    const Instance& site;
    const BusIndex buses;
    const bool hasReactiveRanges;

private:
    class Island;

    Plant plant_;
    double typicalKva_;
    double typicalPrice_;
    std::map<std::pair<int, int>, Network> networks_; ///< By the plant's layout and the reference's bus.
};

} // namespace mgs
