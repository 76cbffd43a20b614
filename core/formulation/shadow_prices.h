#pragma once

#include "core/formulation/bill_prices.h"
#include "core/milp/solver.h"
#include "core/model/case.h"

#include <array>

namespace mgs {

/// What a linear problem would pay to ease each rule that ties steps together. Any such prices give a valid bound when
/// they stand in for those rules, and these give a close one.
struct ShadowPrices {
    std::vector<Values> energy;    ///< [store][step]: the worth of a kWh in it at the step's end.
    std::vector<Values> peak;      ///< [grid][step]: the cost of a kW more of exchange, through the contract.
    std::vector<Values> shifted;   ///< [flexible load][first step of a day]: the cost of a kWh of that day's energy.
    std::array<double, 2> share{}; ///< Of a kWh on each side of the renewable share.

    std::vector<Values> buffer{};    ///< [flexible load][step]: the worth of a kWh in its buffer at the step's end.
    std::vector<Values> sessions{};  ///< [flexible load][session]: the worth of a kWh that the session is given.
    std::vector<Values> fuel{};      ///< [fuel][step]: the worth of a unit in the tank, beyond its price.
    double fuelAllowance = 0;        ///< The most that the tanks could give, at that worth.
    std::vector<BillPrices> bills{}; ///< For each grid, with no prices where it has no tariff.

    /// `weight` of the other, and the rest of this.
    ShadowPrices blend(const ShadowPrices& other, double weight) const;
};

/// With no duals, all are zero.
ShadowPrices shadowPricesOf(const Case& site, const Problem& problem, const Values& duals);

} // namespace mgs
