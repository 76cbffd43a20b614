#include "core/studies/planning/repeated_horizon.h"

#include "core/model/carriers.h"
#include "core/model/fuel.h"
#include "core/model/tariff_calendar.h"
#include "core/studies/planning/energy_paths.h"

namespace mgs {

namespace {

/// The least that a case may state.
constexpr double shortestDeliveryDays = 0.01;
/// Keeps a number of delivery intervals that is whole but for rounding from being taken to the next.
constexpr double wholeIntervalSlack = 1e-9;

double monthsOfYearIn(const Time& time) {
    return 12 * time.hours() / hoursPerYear;
}

/// A tariff bills a part of a month by its share of that month, so a week costs more in February than in March. Each
/// amount that is stated for a month is multiplied by
///
///     (12 × hours / 8,760) / Σ shares of the months that the horizon touches
///
/// Amounts that are stated for a day already come 365 times.
void prorateTariff(Tariff& tariff, const Time& time) {
    if (!tariff.exists() || time.hours() == hoursPerYear)
        return;
    double billedMonths = 0;
    for (const BillingMonth& month : billingMonths({}, time))
        billedMonths += month.share;
    const double factor = monthsOfYearIn(time) / billedMonths;

    tariff.fixedPerMonth *= factor;
    for (OptionalNumber* minimum : {&tariff.minimumPerMonth, &tariff.minimumPerYear})
        if (*minimum)
            **minimum *= factor;
    for (MonthlyDemandRate& rate : tariff.monthlyDemandRates)
        rate.pricePerKw *= rate.per == ChargedPer::Month ? factor : 1;
    for (PeriodDemandRate& rate : tariff.periodDemandRates)
        rate.pricePerKw *= rate.per == ChargedPer::Month ? factor : 1;
    for (EnergyRate& rate : tariff.energyRates)
        rate.above *= rate.unit == TierUnit::Kwh || rate.unit == TierUnit::KwhPerKw ? factor : 1;
}

/// Up to a month's worth of steps is one period, wherever it falls.
void prorateContracts(Case& site) {
    constexpr double longestMonthHours = 31 * 24;
    for (Grid& connection : site.grids) {
        if (!hasMonthlyContract(connection))
            continue;
        if (site.time.hours() <= longestMonthHours)
            connection.billingPeriod = BillingPeriod::Horizon;
        const int periods = countOf(Calendar(site.time).billingPeriods(connection.billingPeriod));
        connection.contractCostPerKw *= monthsOfYearIn(site.time) / periods;
        connection.excessCostPerKw *= monthsOfYearIn(site.time) / periods;
    }
}

/// On average. Infinite if there are none.
double daysBetweenDeliveries(const Fuel& fuel) {
    if (fuel.deliveryDates.empty())
        return fuel.deliveryDays.value_or(infinity);
    return 1 / (1 / fuel.deliveryDays.value_or(infinity) + countOf(fuel.deliveryDates) * 24 / hoursPerYear);
}

/// With one barge a year, burning the first filling and the delivery too would burn two years' fuel. What the tank
/// begins with came with last year's deliveries, so it is taken off this year's, in equal parts.
void keepFuelForNextYear(Fuel& fuel, const Time& time) {
    if (!fuel.tank || fuel.deliveryDates.empty() || time.hours() < nearlyYearHours)
        return;
    const std::vector<TankSpell> spells = tankSpells(fuel, time);
    const auto deliveries = static_cast<double>(
        std::count_if(spells.begin(), spells.end(), [](const TankSpell& spell) { return spell.delivered; }));
    const double largest = std::min(*fuel.tank, fuel.deliveryAmount.value_or(infinity));
    if (deliveries > 0)
        fuel.deliveryAmount = std::max(0.0, largest - *fuel.tank * fuel.initialLevel / deliveries);
}

/// The tank begins with as much of the horizon's ration as it can hold. The rest comes in equal deliveries, which
/// divide the horizon evenly and are no further apart than the real ones.
void rationTank(Fuel& fuel, const Time& time) {
    if (fuel.tank.value_or(0) <= 0 || time.hours() >= nearlyYearHours)
        return;
    const double ration = yearlySupplyOf(fuel, time) * time.hours() / hoursPerYear;
    const double atStart = std::min(ration, *fuel.tank);
    const double days = time.hours() / 24;
    const double spells = std::ceil(days / daysBetweenDeliveries(fuel) - wholeIntervalSlack);
    fuel.initialLevel = atStart / *fuel.tank;
    fuel.deliveryDays.reset();
    fuel.deliveryDates.clear();
    fuel.deliveryAmount.reset();
    if (ration <= atStart || spells <= 1)
        return;
    fuel.deliveryDays = std::max(shortestDeliveryDays, days / spells);
    const int deliveries = countOf(tankSpells(fuel, time)) - 1;
    fuel.deliveryAmount = (ration - atStart) / std::max(1, deliveries);
}

/// Its state of charge at the horizon's end, if it neither charges nor discharges.
double restingSocAtEnd(const Storage& store, const Time& time) {
    const double kept = std::pow(1 - store.selfDischargePerHour, time.stepHours());
    const double lostPerStep = store.capacityKwh > 0 ? store.standingLossKw * time.stepHours() / store.capacityKwh : 0;
    double soc = store.initialSoc;
    for (int step = 0; step < time.steps; ++step)
        soc = soc * kept - lostPerStep;
    return soc;
}

/// Each repeat begins where the last one ended, so a store begins and ends at the higher of its two states of charge.
/// One that cannot recharge could not make up its own losses. It is only kept from giving anything.
void closeCycleOf(Storage& store, const Case& site) {
    if (store.cyclic) {
        store.finalSoc.reset();
        return;
    }
    const double finalSoc = store.finalSoc.value_or(store.initialSoc);
    if (!canRecharge(site, store)) {
        if (store.finalSoc)
            store.finalSoc = std::max(finalSoc, std::min(store.maxSoc, restingSocAtEnd(store, site.time)));
        return;
    }
    store.initialSoc = std::clamp(std::max(store.initialSoc, finalSoc), store.minSoc, store.maxSoc);
    store.finalSoc.reset();
}

} // namespace

bool hasMonthlyContract(const Grid& connection) {
    return connection.contract.exists() && connection.billingPeriod == BillingPeriod::Month;
}

double yearlySupplyOf(const Fuel& fuel, const Time& time) {
    const double tank = fuel.tank.value_or(0);
    // A step has one delivery at most.
    const double hoursApart = std::max(24 * daysBetweenDeliveries(fuel), time.stepHours());
    const double delivered = std::min(tank, fuel.deliveryAmount.value_or(tank)) * hoursPerYear / hoursApart;
    return std::max(delivered, tank * fuel.initialLevel);
}

bool canRecharge(const Case& site, const Storage& store) {
    const bool hasGrid = !site.grids.empty() && site.settings.exchangePolicy != ExchangePolicy::Island;
    const bool hasSource = isPlainAc(site) ? hasGrid || !site.generators.empty() || !site.renewables.empty()
                                           : EnergyPaths(site).isSupplied(store.bus);
    return hasSource && store.maxChargeKw > 0 && store.availability.peak() > 0;
}

Case asRepeatedHorizon(Case site) {
    prorateContracts(site);
    for (Grid& connection : site.grids)
        prorateTariff(connection.tariff, site.time);
    for (Fuel& fuel : site.fuels) {
        rationTank(fuel, site.time);
        keepFuelForNextYear(fuel, site.time);
    }
    for (Storage& store : site.storage)
        closeCycleOf(store, site);
    return site;
}

} // namespace mgs
