#pragma once

#include "core/programme/plant_of.h"
#include "core/scheduling/exact/optimiser.h"

namespace mgs {

/// Finds, for each spell between deliveries, the price of fuel at which the programme burns just what the tank allows.
/// The relaxation shares fuel between spells, and `decoupling` has its prices. The plan has only the units' statuses,
/// and prices that give a bound.
Plan rationFuel(const Case& site, const Plan& relaxation, Decoupling decoupling, const Budget& budget);

} // namespace mgs
