// The level of each fuel's tank, and its deliveries.
#pragma once

#include "core/exchange/table.h"
#include "core/scheduling/result.h"

namespace mgs {

/// In the fuel's own unit.
struct FuelDelivery {
    int step; ///< It is there as this step begins.
    double levelBefore;
    double amount;
};
/// None for a fuel with no tank.
std::vector<FuelDelivery> deliveriesOf(const Result& result, int fuel);

Table tankTable(const Result& result);
Table deliveryTable(const Result& result);

} // namespace mgs
