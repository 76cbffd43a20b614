#include "core/model/tariff_validation.h"

#include "core/base/text.h"
#include "core/model/date_rules.h"
#include "core/model/tariff_calendar.h"

namespace mgs {

namespace {

using TariffFaults = std::vector<TariffFault>;

/// `bounds` are where the tiers of one charge begin, in the order of their rows.
void checkTiers(const Values& bounds, const char* field, const std::string& whose, TariffFaults& faults) {
    if (!bounds.empty() && bounds.front() != 0)
        faults.push_back(
            {field, phrase("the first tier of {} begins above {}. Add a row before it that begins above 0.", whose,
                           formatNumber(bounds.front()))});
    else if (std::adjacent_find(bounds.begin(), bounds.end(), std::greater_equal<>()) != bounds.end())
        faults.push_back(
            {field, phrase("the tiers of {} do not rise from row to row. Sort them, and give each one price.", whose)});
}

template <class Rate>
std::set<int> periodsOfRates(const std::vector<Rate>& rates) {
    std::set<int> periods;
    for (const Rate& rate : rates)
        periods.insert(rate.period);
    return periods;
}

void checkEnergyRates(const Tariff& tariff, TariffFaults& faults) {
    const std::set<int> priced = periodsOfRates(tariff.energyRates);
    for (const int period : periodsInUse(tariff.energyPeriods, 1))
        if (!priced.empty() && !priced.contains(period))
            faults.push_back({"energy_rates", phrase("period {} is used but has no rate. Add one.", period)});
    for (const int period : priced) {
        // Bounds in different units cannot be compared until the month is known.
        Values bounds;
        TierUnit unit = TierUnit::Kwh;
        double offset = 0;
        for (const EnergyRate& rate : tariff.energyRates)
            if (rate.period == period) {
                offset = std::exchange(unit, rate.unit) != rate.unit ? maxOf(bounds) : offset;
                bounds.push_back(offset + rate.above);
            }
        checkTiers(bounds, "energy_rates", phrase("period {}", period), faults);
    }
}

void checkDemandRates(const Tariff& tariff, TariffFaults& faults) {
    const size_t before = faults.size();
    for (int month = 1; month <= 12 && faults.size() == before; ++month) {
        Values bounds;
        for (const MonthlyDemandRate& rate : tariff.monthlyDemandRates)
            if (coversMonth(rate, month))
                bounds.push_back(rate.aboveKw);
        checkTiers(bounds, "monthly_demand_rates", monthName(month), faults);
    }
    const std::set<int> priced = periodsOfRates(tariff.periodDemandRates);
    for (const int period : periodsInUse(tariff.demandPeriods, 0))
        if (period != 0 && !priced.contains(period))
            faults.push_back(
                {"period_demand_rates", phrase("demand period {} is used but has no charge. Add one.", period)});
    for (const int period : priced) {
        Values bounds;
        for (const PeriodDemandRate& rate : tariff.periodDemandRates)
            if (rate.period == period)
                bounds.push_back(rate.aboveKw);
        checkTiers(bounds, "period_demand_rates", phrase("period {}", period), faults);
    }
}

void checkTariffRanges(const Tariff& tariff, TariffFaults& faults) {
    for (const auto& [field, rules] :
         {std::pair{"energy_periods", &tariff.energyPeriods}, {"demand_periods", &tariff.demandPeriods}})
        if (!std::all_of(rules->begin(), rules->end(),
                         [](const PeriodRule& rule) { return isInRange(rule) && rule.period >= 0; }))
            faults.push_back({field, phrase("months run from 1 to 12 and hours from 0 to 24. Correct the rows.")});
    const auto expectMonth = [&](const char* field, int month) {
        if (month < 1 || month > 12)
            faults.push_back({field, phrase("there is no month {}. Give one from 1 to 12.", month)});
    };
    for (const MonthlyDemandRate& rate : tariff.monthlyDemandRates)
        for (const int month : {rate.fromMonth, rate.toMonth})
            expectMonth("monthly_demand_rates", month);
    for (const auto& [field, rows] :
         {std::pair{"monthly_adjustments", &tariff.monthlyAdjustments}, {"past_peaks", &tariff.pastPeaksKw}})
        for (const Keyed& row : *rows)
            expectMonth(field, row.key);
    const auto expectReadable = [&](const char* field, const std::function<void()>& read) {
        try {
            read();
        } catch (const InputError& error) {
            faults.push_back({field, error.what()});
        }
    };
    expectReadable("holidays", [&] { const Holidays holidays(tariff.holidays); });
    expectReadable("ratchet_season", [&] { parseMonths(tariff.ratchetSeason); });
}

void doubtRates(const Tariff& tariff, const Findings& at) {
    const std::set<int> used = periodsInUse(tariff.energyPeriods, 1);
    for (const EnergyRate& rate : tariff.energyRates)
        if (rate.above == 0 && !used.contains(rate.period))
            at.warn("tariff.energy_rates",
                    phrase("period {} never applies, so its rate is not charged. Give it hours.", rate.period));
        else if (rate.pricePerKwh == 0)
            at.warn("tariff.energy_rates",
                    phrase("energy in period {} is free. Check its rate against a bill.", rate.period));
    for (const int period : periodsOfRates(tariff.periodDemandRates))
        if (period == 0 || !periodsInUse(tariff.demandPeriods, 0).contains(period))
            at.warn("tariff.period_demand_rates",
                    phrase("demand period {} never applies, so it is not charged. Give it hours.", period));
}

void doubtDemand(const Case& site, const Tariff& tariff, const Findings& at) {
    if (tariff.hasDemandCharges() && tariff.demandWindowMinutes.value_or(60) < site.time.stepMinutes)
        at.warn("tariff.demand_window_minutes",
                phrase("steps of {} min hide peaks that a window of {} min would meter, so demand charges are "
                       "understated. Use shorter steps if you have the data.",
                       site.time.stepMinutes, formatNumber(tariff.demandWindowMinutes.value_or(60))));
    if (tariff.ratchetShare > 0 && tariff.pastPeaksKw.empty() && site.time.hours() < 364 * 24)
        at.warn("tariff.past_peaks",
                phrase("the ratchet sees no peaks from before the horizon. Give them, or use a whole year."));
}

} // namespace

TariffFaults faultsOf(const Tariff& tariff) {
    TariffFaults faults;
    checkTariffRanges(tariff, faults);
    if (faults.empty()) {
        checkEnergyRates(tariff, faults);
        checkDemandRates(tariff, faults);
    }
    return faults;
}

void checkTariff(const Case& site, const Grid& connection, const Findings& at) {
    const Tariff& tariff = connection.tariff;
    const TariffFaults faults = faultsOf(tariff);
    for (const TariffFault& fault : faults)
        at.error("tariff." + fault.field, fault.text);
    if (!faults.empty() || !tariff.exists())
        return;
    doubtRates(tariff, at);
    doubtDemand(site, tariff, at);
    if (!tariff.energyRates.empty() && connection.buyPricePerKwh.isConstant() &&
        connection.buyPricePerKwh.constant != 0)
        at.warn("buy_price_per_kwh",
                phrase("{} a kWh is paid on top of the tariff's energy rates. Set it to 0 unless that is meant.",
                       formatNumber(connection.buyPricePerKwh.constant)));
    if (tariff.paysForExports() && connection.maxExportKw == 0 && !site.renewables.empty())
        at.warn("max_export_kw",
                phrase("the tariff credits exports, but none is allowed. Raise the limit, or surplus is curtailed."));
    if (site.settings.marketPolicy == MarketPolicy::Aggregator && &connection == &site.grids.front())
        at.warn("buy_price_per_kwh",
                phrase("the aggregator's customers pay this price alone, and none of the tariff. Check it."));
}

double worthOfSheddingPerKwh(const Tariff& tariff, const Time& time) {
    const auto dearest = [](const auto& rates) {
        double price = 0;
        for (const auto& rate : rates)
            price = std::max(price, rate.pricePerKw * (rate.per == ChargedPer::Day ? 31 : 1));
        return price;
    };
    const double perKw = dearest(tariff.monthlyDemandRates) * (1 + tariff.ratchetShare * tariff.ratchetMonths) +
                         dearest(tariff.periodDemandRates);
    return perKw * (1 + tariff.taxRate) * 60 /
           std::max<double>(time.stepMinutes, tariff.demandWindowMinutes.value_or(0));
}

} // namespace mgs
