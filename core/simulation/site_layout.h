// Where each asset stands, and what each unit is for, as a policy reads them in every step.
#pragma once

#include "core/model/carriers.h"

namespace mgs {

/// What a generator, or one direction of a converter, does for the electric supply.
enum class UnitRole {
    PowerPlant, ///< Makes electricity from a fuel, or from a bus that has a supply of its own.
    LastResort, ///< Makes it from a bus that has only what was stored there, as a fuel cell does.
    Inverter,   ///< Passes it between electric buses.
    Consumer,   ///< Turns it into another carrier.
    Other
};

struct SiteLayout {
    /// What a unit puts into a bus, for each hour on and each kW of its output. What it draws is negative.
    struct Flow {
        int bus;
        Rates rates;
    };

    explicit SiteLayout(const Case& site);

    /// The position of each asset's bus. A converter is a unit on the bus that it delivers to.
    std::vector<int> units, stores, renewables, grids, loads, flexibleLoads;
    std::vector<int> inputs;                   ///< For each converter: the bus that it draws on.
    std::vector<std::vector<Flow>> byProducts; ///< For each unit.
    /// For each unit: whether any flow or rule depends on its being on, rather than on its output.
    std::vector<bool> hasStatus;
    std::vector<UnitRole> roles;        ///< For each unit.
    std::vector<UnitRole> reverseRoles; ///< For each converter.
    std::vector<bool> isElectric;       ///< For each bus.
    std::vector<bool> hasOwnSupply;     ///< For each bus: whether a generator or a connection stands on it.
};

} // namespace mgs
