#pragma once

#include "core/formulation/amount.h"
#include "core/model/tariff_calendar.h"

namespace mgs {

/// What a month is billed for.
struct BilledEnergy {
    std::vector<Amount> periodKwh; ///< For each period of `month.energy`.
    Amount totalKwh;               ///< Its range may be narrower than the sum of theirs.

    void add(const Amount& kwh) {
        periodKwh.push_back(kwh);
        totalKwh.add(kwh);
    }
};

Amount addEnergyCharge(Model& model, int grid, const BillingMonth& month, const BilledEnergy& billed,
                       const Amount& billingKw);
/// With the month's adjustment, and before tax.
double firstTierPrice(const Tariff& tariff, const BillingMonth& month, int period);
/// Whether a higher billing demand can make energy cheaper.
bool rewardsDemand(const Tariff& tariff);
bool hasTiersByDemand(const Tariff& tariff);
/// Whether some tier changes the price by more in one period than in another.
bool hasUnevenTiers(const Instance& site);
/// Makes the model exact at the schedule's mix of periods and tiers. Returns whether it was not.
bool refineTiers(Refinements& refinements, const Case& site, const Schedule& schedule, double gap);

} // namespace mgs
