#include "core/scheduling/exact/ties.h"

#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/scheduling/thresholds.h"
#include "core/verification/accounts.h"
#include "core/verification/checker.h"

namespace mgs {
namespace {

/// The schedule in which what was curtailed for free at the one connection's bus replaces imports, and is then
/// exported. Neither is done at a negative price.
Schedule withLessCurtailment(const Case& site, Schedule schedule) {
    const Grid& connection = site.grids.front();
    const ListedPrices prices = listedPrices(connection, site.time);
    GridSchedule& exchange = schedule.grids.front();
    for (size_t index = 0; index < site.renewables.size(); ++index) {
        const Renewable& source = site.renewables[index];
        if (source.bus != connection.bus || source.costPerKwh > 0)
            continue;
        for (int step = 0; step < schedule.steps; ++step) {
            const bool exchangeIsFree =
                isConnected(site, connection, step) && !presetExchangeKw(site, connection, step);
            if (!exchangeIsFree || prices.buy[step] < 0)
                continue;
            double& outputKw = schedule.renewables[index].kw[step];
            const double curtailedKw = std::max(0.0, source.availableKw(step) - outputKw);
            const double lessImportKw = std::min(curtailedKw, exchange.importKw[step]);
            const double exportRoomKw = connection.maxExportKw - exchange.exportKw[step];
            const double moreExportKw = prices.sell[step] < 0 ? 0 : std::min(curtailedKw - lessImportKw, exportRoomKw);
            exchange.importKw[step] -= lessImportKw;
            exchange.exportKw[step] += moreExportKw;
            outputKw += lessImportKw + moreExportKw;
        }
    }
    return schedule;
}

} // namespace

void useFreeRenewables(const Case& site, Schedule& schedule) {
    if (site.grids.size() != 1 || site.settings.network == NetworkModel::Ac)
        return;
    const Tariff& tariff = site.grids.front().tariff;
    if (!tariff.hasMinimum() && tariff.exports != ExportRule::NetMetering)
        return;
    Schedule fuller = withLessCurtailment(site, schedule);
    const Accounts before = priceSchedule(site, schedule);
    const Accounts after = priceSchedule(site, fuller);
    const bool curtailsLess = after.curtailedKwh < before.curtailedKwh - thresholds::solverNoise;
    const bool costsNoMore = after.netCost() <= before.netCost() + thresholds::roundOff * std::abs(before.netCost());
    if (curtailsLess && costsNoMore && passes(checkSchedule(site, fuller)))
        schedule = std::move(fuller);
}

void keepCyclicStoresFull(const Case& site, Schedule& schedule) {
    for (size_t index = 0; index < site.storage.size(); ++index) {
        const Storage& store = site.storage[index];
        if (!store.cyclic || store.selfDischargePerHour > 0)
            continue;
        const double roomKwh = store.maxSoc * store.capacityKwh - maxOf(schedule.storage[index].energyKwh);
        if (roomKwh <= thresholds::solverNoise)
            continue;
        Schedule fuller = schedule;
        for (double& kwh : fuller.storage[index].energyKwh)
            kwh += roomKwh;
        // More charge may add to the reserve, which the schedule would then have to show.
        if (passes(checkSchedule(site, fuller)))
            schedule = std::move(fuller);
    }
}

} // namespace mgs
