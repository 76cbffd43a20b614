// Where each source stands in one step: the limit that holds it, or how it could set a price.
#pragma once

#include "core/scheduling/explain/lifting.h"
#include "core/summary/linked_prices.h"

namespace mgs {

/// To within what a solver leaves.
inline bool reaches(double value, double limit) {
    return value >= limit - 1e-3 - 1e-6 * std::abs(limit);
}

struct Standing {
    std::string name;
    int bus;
    std::optional<Cause> cause{}; ///< Why it gives no more, where a limit shows that.
    std::string limit{};          ///< In words, after its name.
    std::string marginal{};       ///< How it would set the price by itself, if it is free to move.
    OptionalNumber cost{};        ///< Its marginal cost, where it has one of its own.
    bool isIdle = false;          ///< A unit that is off, though no limit of this step holds it.
    /// Of a unit that joins several buses and runs, or could at once.
    std::optional<PriceLink> link{};
    bool isLinkFree = false; ///< No limit holds that unit, so its link may set a price.

    Standing heldBy(std::optional<Cause> reason, const std::string& words) const { return {name, bus, reason, words}; }
};

/// Generators, renewables, stores, connections, and each direction of each converter.
std::vector<Standing> standingsAt(const Result& result, int step);

} // namespace mgs
