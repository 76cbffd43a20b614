// Stand-ins for a tariff, for methods that see only a step or a window at a time.
#pragma once

#include "core/model/instance.h"

namespace mgs {

/// A tariff's bill as a fixed sum and prices on each step's exchange.
struct BillPrices {
    Values buy{}, sell{}; ///< For each kWh.
    Values demand{};      ///< For each kWh bought, through demand charges.
    double fixed = 0;
    /// Otherwise they hold near one schedule only, and give no bound.
    bool neverExceedBill = true;

    /// Tiers may be priced as if the site shed nothing and ran no generator, with a rebate for each kWh of that relief.
    /// `fixed` has the most that those rebates could come to taken off it. A method that instead grants them in each
    /// step may add the allowance back, which gives a far tighter bound.
    Values reliefRebate{}; ///< Empty where there is none.
    double reliefAllowance = 0;

    /// `weight` of the other, if it has any prices and gives a bound, and the rest of this.
    BillPrices blend(const BillPrices& other, double weight) const;
};

/// The first tiers, and the fixed charges. For a stepwise tariff they are exact.
BillPrices listedBillPrices(const Tariff& tariff, const Time& time);

/// The imports that would leave the demand charges of `plan` as they are, and what a kW more would cost.
Instance::PeakLimit peakLimitOf(const Tariff& tariff, const GridSchedule& plan, const Time& time);

} // namespace mgs
