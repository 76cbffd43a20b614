// A horizon stands for a year by being repeated. Whatever it is given at its start, it is then given at every repeat.
#pragma once

#include "core/model/case.h"

namespace mgs {

inline constexpr double hoursPerYear = 8760;
/// A horizon that is shorter than this misses a part of the seasons.
inline constexpr double nearlyYearHours = 360 * 24;

/// The case whose horizon, times 8,760 / its hours, costs what a year does:
/// - Monthly charges, of contracts and of tariffs, come twelve times a year.
/// - In a short horizon, a tank gives only the horizon's share of a year's supply.
/// - Over a year, deliveries on dates must also leave in the tank what it began with.
/// - A store begins with the charge that it must end with. A cyclic one does so anyway.
/// It changes prices, tanks and states of charge, whatever the sizes. Apply it once only.
Case asRepeatedHorizon(Case site);

bool hasMonthlyContract(const Grid& connection);
/// What the deliveries to a tank bring in a year, or what it holds at the start if that is more.
double yearlySupplyOf(const Fuel& fuel, const Time& time);
/// Whether it has the power to charge, and the site has something to charge it from.
bool canRecharge(const Case& site, const Storage& store);

} // namespace mgs
