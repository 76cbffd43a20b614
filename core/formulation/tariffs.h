#pragma once

#include "core/formulation/amount.h"

namespace mgs {

/// Adds the bill of a connection's tariff for these imports and exports to the cost.
void addTariff(Model& model, int grid, const std::vector<Amount>& importKw, const std::vector<Amount>& exportKw);

} // namespace mgs
