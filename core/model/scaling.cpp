#include "core/model/scaling.h"

#include "core/model/asset_kinds.h"
#include "core/model/carriers.h"

namespace mgs {

namespace {

void scaleConnection(Grid& connection, double factor) {
    for (Series* series : {&connection.buyPricePerKwh, &connection.sellPricePerKwh, &connection.importFeePerKwh,
                           &connection.exportFeePerKwh})
        scaleSeries(*series, factor);
    for (PriceRules* rules : {&connection.buyTimeOfUse, &connection.sellTimeOfUse})
        for (PriceRule& rule : *rules)
            rule.pricePerKwh *= factor;
    Tariff& tariff = connection.tariff;
    for (double* price : {&connection.contractCostPerKw, &connection.excessCostPerKw, &tariff.fixedPerMonth,
                          &tariff.fixedPerDay, &tariff.exportPricePerKwh, &tariff.yearEndPricePerKwh})
        *price *= factor;
    for (OptionalNumber* floor : {&tariff.minimumPerMonth, &tariff.minimumPerDay, &tariff.minimumPerYear})
        if (*floor)
            **floor *= factor;
    for (EnergyRate& rate : tariff.energyRates)
        rate.pricePerKwh *= factor;
    for (MonthlyDemandRate& rate : tariff.monthlyDemandRates)
        rate.pricePerKw *= factor;
    for (PeriodDemandRate& rate : tariff.periodDemandRates)
        rate.pricePerKw *= factor;
    for (auto* rows : {&tariff.monthlyAdjustments, &tariff.periodExportPrices})
        for (Keyed& row : *rows)
            row.value *= factor;
}

} // namespace

void scaleSeries(Series& series, double factor) {
    if (factor == 1)
        return;
    if (!series.profile.empty()) {
        series.scale *= factor;
    } else if (series.values) {
        Values values = *series.values;
        for (double& value : values)
            value *= factor;
        series = Series(std::move(values));
    } else {
        series.constant *= factor;
    }
}

void scaleLoads(Case& site, double factor) {
    for (Load& load : site.loads) {
        scaleSeries(load.powerKw, factor);
        if (load.reactiveKvar)
            scaleSeries(*load.reactiveKvar, factor);
    }
    for (FlexibleLoad& load : site.flexibleLoads) {
        scaleSeries(load.powerKw, factor);
        if (load.maxKw)
            *load.maxKw *= factor;
        if (load.storageKwh)
            *load.storageKwh *= factor;
        for (SessionRule& rule : load.sessions)
            rule.count *= factor;
    }
}

void scaleFuelPrices(Case& site, double factor) {
    for (Fuel& fuel : site.fuels)
        fuel.pricePerUnit *= factor;
    for (Grid& connection : site.grids)
        if (!isElectric(site, connection.bus))
            scaleConnection(connection, factor);
    for (Generator& unit : site.generators) {
        if (!unit.fuel.empty() || !isEquipment(unit))
            continue;
        for (double* cost : {&unit.costPerHour, &unit.costPerKwh, &unit.costPerKw2h})
            *cost *= factor;
        for (CostPoint& point : unit.costCurve)
            point.costPerHour *= factor;
    }
}

void scaleGridPrices(Case& site, double factor) {
    for (Grid& connection : site.grids)
        if (isElectric(site, connection.bus))
            scaleConnection(connection, factor);
}

} // namespace mgs
