#pragma once

#include "core/base/basics.h"

#include <string>
#include <tuple>

namespace mgs {

enum class Days { All, Weekdays, Weekends };

// The rows of a tariff's tables. cells() lists the members in the order of the table's columns.

/// Months count from 1 and include both ends; `toHour` is left out. Either range may wrap around, and a later rule
/// overrides an earlier one.
struct PeriodRule {
    int period = 1;
    int fromMonth = 1;
    int toMonth = 12;
    Days days = Days::All;
    double fromHour = 0;
    double toHour = 24;

    auto cells() { return std::tie(period, fromMonth, toMonth, days, fromHour, toHour); }
    bool operator==(const PeriodRule&) const = default;
};

enum class TierUnit { Kwh, KwhPerDay, KwhPerKw, KwhPerKwDay };

/// The price of what a month uses beyond `above`.
struct EnergyRate {
    int period = 1;
    double pricePerKwh = 0;
    double above = 0;
    TierUnit unit = TierUnit::Kwh;

    auto cells() { return std::tie(period, pricePerKwh, above, unit); }
    bool operator==(const EnergyRate&) const = default;
};

enum class ChargedPer { Month, Day };

/// On the month's highest demand at any hour.
struct MonthlyDemandRate {
    double pricePerKw = 0;
    double aboveKw = 0;
    int fromMonth = 1;
    int toMonth = 12;
    ChargedPer per = ChargedPer::Month;

    auto cells() { return std::tie(pricePerKw, aboveKw, fromMonth, toMonth, per); }
    bool operator==(const MonthlyDemandRate&) const = default;
};

/// On the month's highest demand within one period.
struct PeriodDemandRate {
    int period = 1;
    double pricePerKw = 0;
    double aboveKw = 0;
    ChargedPer per = ChargedPer::Month;

    auto cells() { return std::tie(period, pricePerKw, aboveKw, per); }
    bool operator==(const PeriodDemandRate&) const = default;
};

/// A value for one period, or one month of the year.
struct Keyed {
    int key = 1;
    double value = 0;

    auto cells() { return std::tie(key, value); }
    bool operator==(const Keyed&) const = default;
};

inline OptionalNumber valueFor(const std::vector<Keyed>& rows, int key) {
    const auto found = std::find_if(rows.rbegin(), rows.rend(), [&](const Keyed& row) { return row.key == key; });
    return found == rows.rend() ? std::nullopt : OptionalNumber(found->value);
}

enum class ExportRule { NetBilling, NetMetering };

/// A utility's tariff, billed by the calendar month. Each member's meaning is in its row of tariff_fields.cpp.
struct Tariff {
    std::string name;
    std::string notes;
    std::vector<EnergyRate> energyRates;
    std::vector<PeriodRule> energyPeriods;
    std::vector<Keyed> monthlyAdjustments;
    std::string holidays;
    std::vector<MonthlyDemandRate> monthlyDemandRates;
    std::vector<PeriodDemandRate> periodDemandRates;
    std::vector<PeriodRule> demandPeriods;
    OptionalNumber demandWindowMinutes;
    double ratchetShare = 0;
    int ratchetMonths = 11;
    std::string ratchetSeason;
    std::vector<Keyed> pastPeaksKw;
    double fixedPerMonth = 0;
    double fixedPerDay = 0;
    OptionalNumber minimumPerMonth;
    OptionalNumber minimumPerDay;
    OptionalNumber minimumPerYear;
    double taxRate = 0;
    ExportRule exports = ExportRule::NetBilling;
    double exportPricePerKwh = 0;
    std::vector<Keyed> periodExportPrices;
    double yearEndPricePerKwh = 0;
    int settlementMonth = 12;

    bool hasDemandCharges() const { return !monthlyDemandRates.empty() || !periodDemandRates.empty(); }
    bool hasMinimum() const { return minimumPerMonth || minimumPerDay || minimumPerYear; }
    bool hasEnergyTiers() const {
        return std::any_of(energyRates.begin(), energyRates.end(),
                           [](const EnergyRate& rate) { return rate.above > 0; });
    }
    bool paysForExports() const {
        return exports == ExportRule::NetMetering || exportPricePerKwh != 0 || !periodExportPrices.empty();
    }
    bool exists() const {
        return !energyRates.empty() || !monthlyAdjustments.empty() || hasDemandCharges() || hasMinimum() ||
               paysForExports() || fixedPerMonth != 0 || fixedPerDay != 0;
    }
    /// Under net billing.
    double exportPrice(int period) const { return valueFor(periodExportPrices, period).value_or(exportPricePerKwh); }
    bool operator==(const Tariff&) const = default;
};

} // namespace mgs
