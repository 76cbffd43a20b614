// Where a horizon falls in a tariff: its months, periods and demand windows. Nothing here works out a charge.
#pragma once

#include "core/model/calendar.h"

#include <map>
#include <set>

namespace mgs {

/// A step, or a part of one.
struct Portion {
    int step;
    double weight;
};
using Portions = std::vector<Portion>;

inline double weightedSum(const Portions& portions, const Values& values) {
    double sum = 0;
    for (const auto& [step, weight] : portions)
        sum += weight * values[step];
    return sum;
}

struct EnergyPeriod {
    int number = 1;
    Portions hours{};
    /// The period of the next month that takes its net-metered surplus: itself if it recurs, and else the one that has
    /// most of its hours of the day.
    int heir = 1;
};

struct DemandWindow {
    Portions shares{};          ///< They add up to 1.
    std::vector<int> periods{}; ///< The demand periods in which it lies.
};

struct BillingMonth {
    Span steps;
    int month = 1;    ///< Of the year.
    int days = 0;     ///< Of the whole month.
    double share = 1; ///< How much of it the horizon covers.
    std::vector<EnergyPeriod> energy{};
    std::vector<DemandWindow> windows{};
    std::vector<int> lookedBackOn{}; ///< The positions of the months whose peaks set its ratchet.
    double pastPeakKw = 0;           ///< The highest such peak from before the horizon.
    bool settles = false;            ///< A net-metered surplus is paid out at its end.
    bool endsYear = false;           ///< A yearly minimum is made up in it.
};

/// `otherwise` where no rule applies.
int periodAt(const std::vector<PeriodRule>& rules, int month, bool weekend, double hour, int otherwise);
/// The periods that some time of some year is in.
std::set<int> periodsInUse(const std::vector<PeriodRule>& rules, int otherwise);
/// The tariff must be valid.
std::vector<BillingMonth> billingMonths(const Tariff& tariff, const Time& time, int skippedSteps = 0);

/// The months' positions, from just after a settlement. A whole year carries a surplus round its own end.
std::vector<int> meteringOrder(const std::vector<BillingMonth>& months);

/// A tariff's rates in each step, before tax.
struct ListedRates {
    Values firstTier, leastTier;
    Values credit; ///< For an export. Under net metering, the first tier's rate.
};
ListedRates listedRates(const Tariff& tariff, const Time& time, int skippedSteps = 0);

/// What a kWh bought and a kWh sold are listed at in each step: the connection's prices and fees, and its tariff's
/// first tier with tax.
struct ListedPrices {
    Values buy, sell;
};
ListedPrices listedPrices(const Grid& connection, const Time& time, int skippedSteps = 0);

/// Whether the bill is simply a fixed sum and a price on each step's import and export.
bool isStepwise(const Grid& connection);
/// The same, if its demand charges are left aside.
bool isStepwiseButForDemand(const Grid& connection);
/// Whether there is a tax, and a month's bill could be negative and so escape it.
bool taxesOnlyPositiveBills(const Grid& connection);
bool hasTariff(const Case& site);

} // namespace mgs
