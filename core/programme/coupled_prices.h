#pragma once

#include "core/programme/plant.h"

namespace mgs {

/// The cost of one more kWh of load, as [bus][step], on the best path of a coupled plant with the units' statuses held.
std::vector<Values> coupledPricesOf(const Case& site, const Plant& plant, const std::vector<Move>& moves);

} // namespace mgs
