#include "core/scheduling/exact/ties.h"

#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/verification/accounts.h"
#include "core/verification/checker.h"

namespace mgs {

void useFreeRenewables(const Case& site, Schedule& schedule) {
    if (site.grids.size() != 1 || site.settings.network == NetworkModel::Ac)
        return;
    const Grid& connection = site.grids.front();
    if (!connection.tariff.hasMinimum() && connection.tariff.exports != ExportRule::NetMetering)
        return;
    const auto [buy, sell] = listedPrices(connection, site.time);
    Schedule fuller = schedule;
    GridSchedule& exchange = fuller.grids.front();
    for (size_t index = 0; index < site.renewables.size(); ++index) {
        const Renewable& source = site.renewables[index];
        for (int step = 0; source.bus == connection.bus && source.costPerKwh <= 0 && step < schedule.steps; ++step) {
            if (!isConnected(site, connection, step) || presetExchangeKw(site, connection, step) || buy[step] < 0)
                continue;
            double& kw = fuller.renewables[index].kw[step];
            const double spareKw = std::max(0.0, source.availableKw(step) - kw);
            const double lessImportKw = std::min(spareKw, exchange.importKw[step]);
            const double moreExportKw =
                sell[step] < 0 ? 0 : std::min(spareKw - lessImportKw, connection.maxExportKw - exchange.exportKw[step]);
            exchange.importKw[step] -= lessImportKw;
            exchange.exportKw[step] += moreExportKw;
            kw += lessImportKw + moreExportKw;
        }
    }
    const Accounts before = priceSchedule(site, schedule);
    const Accounts after = priceSchedule(site, fuller);
    if (after.curtailedKwh < before.curtailedKwh - 1e-6 &&
        after.netCost() <= before.netCost() + 1e-9 * std::abs(before.netCost()) && passes(checkSchedule(site, fuller)))
        schedule = std::move(fuller);
}

} // namespace mgs
