// The programme has no state for a tank. A spell runs from one delivery to the next. It is allowed a ration, and in
// place of that limit its fuel costs an extra price λ. At any such prices,
//
//     the least of (cost + Σ λ × fuel burnt)  −  the most of Σ λ × fuel that the tanks could give
//
// is a lower bound on the optimum.
#pragma once

#include "core/formulation/shadow_prices.h"
#include "core/model/fuel.h"

namespace mgs {

/// Where a fuel costs next to nothing, its price is searched for as if it cost this.
inline constexpr double leastFuelPrice = 0.1;

/// What one spell may burn of one tank, in the fuel's own unit.
struct Ration {
    int fuel;
    TankSpell spell;
    double allowed = 0;

    double priceIn(const ShadowPrices& prices) const { return prices.fuel[fuel][spell.steps.begin]; }
};

/// By fuel, and then in order of time. Each spell gets at least what a relaxed schedule burns in it.
std::vector<Ration> rationsOf(const Case& site, const Schedule& relaxed);
/// The most that one spell can have, while every other has what it is allowed.
double mostFor(const Case& site, const std::vector<Ration>& rations, size_t which);
/// Before each step of the ration's spell, and at its end.
Values burntSoFar(const Case& site, const Schedule& schedule, const Ration& ration);
/// The most of Σ λ × fuel that the tanks could give.
double worthOfTanks(const Case& site, std::vector<Ration> rations, const ShadowPrices& prices);

} // namespace mgs
