#pragma once

#include "core/summary/source_standings.h"

namespace mgs {

struct PriceSetters {
    std::vector<std::string> lines; ///< One for each group of buses of one carrier that share a price.
    /// The units that set the price of their own main output through a link.
    std::vector<std::string> marginalUnits;
};

/// The result must have prices.
PriceSetters priceSettersAt(const Result& result, int step, const std::vector<Standing>& sources);

} // namespace mgs
