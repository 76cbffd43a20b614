#pragma once

#include "core/formulation/amount.h"
#include "core/model/tariff_calendar.h"

namespace mgs {

/// The energy charge of a month in which each period of `month.energy` is billed these kWh.
Amount addEnergyCharge(Model& model, int grid, const BillingMonth& month, const std::vector<Amount>& billedKwh,
                       const Amount& billingKw);
/// Whether a higher billing demand can make energy cheaper.
bool rewardsDemand(const Tariff& tariff);
bool hasTiersByDemand(const Tariff& tariff);
/// Makes the model exact at the schedule's mix of periods and tiers. Returns whether it was not.
bool refineTiers(Refinements& refinements, const Case& site, const Schedule& schedule, double gap);

} // namespace mgs
