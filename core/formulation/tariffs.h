#pragma once

#include "core/formulation/amount.h"
#include "core/formulation/relief.h"

namespace mgs {

/// The kinds of row by which one month's bill depends on another's.
inline constexpr const char* ratchetRowKind = "tariff_ratchet";
inline constexpr const char* surplusRowKind = "tariff_surplus";

/// Adds the bill of a connection's tariff for these imports and exports to the cost.
void addTariff(Model& model, int grid, const std::vector<Amount>& importKw, const std::vector<Amount>& exportKw,
               const ReliefMeter& relief);

} // namespace mgs
