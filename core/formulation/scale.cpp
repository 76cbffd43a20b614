#include "core/formulation/scale.h"

#include "core/model/quantities.h"

namespace mgs {
namespace {

/// For losses, and whatever else the sums here leave out.
constexpr double scaleMargin = 10;

double leastMarginalCost(const Generator& unit) {
    if (unit.costCurve.empty())
        return unit.costPerKwh + 2 * std::min(0.0, unit.costPerKw2h) * unit.maxKw;
    double least = infinity;
    for (size_t point = 1; point < unit.costCurve.size(); ++point)
        least = std::min(least, (unit.costCurve[point].costPerHour - unit.costCurve[point - 1].costPerHour) /
                                    (unit.costCurve[point].kw - unit.costCurve[point - 1].kw));
    return least;
}

} // namespace

Scale::Scale(const Case& site) : site_(site) {
    double shuntKw = 0;
    for (const Bus& bus : site.buses) {
        shuntKw += std::abs(bus.shuntKw);
        mostKvar_ += std::abs(bus.shuntKvar);
    }
    for (const Line& line : site.lines)
        mostKvar_ += std::abs(line.chargingKvar);
    double peakKvar = 0;
    for (const Grid& connection : site.grids)
        bestSellPrices_.push_back(connection.scheduledImportKw || connection.tariff.paysForExports() ||
                                          site.settings.minRenewableShare > 0
                                      ? infinity
                                      : -infinity);
    for (int step = 0; step < site.time.steps; ++step) {
        double kw = demandKw(site, step) + reserveAskedKw(site, step) + shuntKw;
        double kvar = 0;
        for (const Load& load : site.loads)
            kvar += site.settings.network == NetworkModel::Ac ? std::abs(reactiveDemandKvar(load, step)) : 0;
        for (const FlexibleLoad& load : site.flexibleLoads)
            kw += std::max(load.powerKw.at(step), load.maxKw.value_or(0));
        for (size_t index = 0; index < site.grids.size(); ++index)
            bestSellPrices_[index] = std::max(bestSellPrices_[index], site.grids[index].sellPricePerKwh.at(step) -
                                                                          site.grids[index].exportFeePerKwh.at(step));
        demandKw_ = std::max(demandKw_, kw);
        demandKwh_ += kw * site.time.stepHours();
        peakKvar = std::max(peakKvar, kvar);
    }
    for (const Generator& unit : site.generators)
        forcedKw_ += std::max(unit.minKw, unit.commitment.initialKw.value_or(0));
    for (const Renewable& source : site.renewables)
        forcedKw_ += source.maxKw;
    mostKvar_ = scaleMargin * (mostKvar_ + peakKvar + forcedKw_ + takenKw(0));
}

double Scale::movedKw(const Storage& store) const {
    return (store.capacityKwh * std::max(1.0, store.initialSoc) / site_.time.stepHours() + store.standingLossKw);
}

double Scale::mostChargeKw(const Storage& store) const {
    return std::min(store.maxChargeKw, movedKw(store) / store.chargeEfficiency);
}

double Scale::mostDischargeKw(const Storage& store) const {
    return std::min(store.maxDischargeKw, movedKw(store) * store.dischargeEfficiency);
}

double Scale::takenKw(double costPerKwh, const Grid* without) const {
    if (site_.settings.spillCostPerKwh && costPerKwh + *site_.settings.spillCostPerKwh < 0)
        return infinity;
    double soldKw = 0;
    for (size_t index = 0; index < site_.grids.size(); ++index)
        if (&site_.grids[index] != without && bestSellPrices_[index] > costPerKwh)
            soldKw += site_.grids[index].maxExportKw;
    double kw = demandKw_ + soldKw;
    for (const Storage& store : site_.storage) {
        // Energy that costs something is stored only to be used, or to be there at the end.
        const double wantedKwh =
            demandKwh_ + (soldKw + store.standingLossKw) * site_.time.hours() +
            store.capacityKwh * std::max(0.0, std::max(store.minSoc, store.finalSoc.value_or(0)) - store.initialSoc);
        const bool isWantedOnly = costPerKwh >= 0 && !site_.reserve.asksForBackup() &&
                                  store.selfDischargePerHour == 0 && site_.storage.size() == 1 &&
                                  store.chargeEfficiency * store.dischargeEfficiency <= 1 && without == nullptr;
        kw += std::min(mostChargeKw(store), isWantedOnly ? wantedKwh / store.chargeEfficiency /
                                                               store.dischargeEfficiency / site_.time.stepHours()
                                                         : infinity);
    }
    return kw;
}

double Scale::mostKw(const Generator& unit) const {
    return std::min(unit.maxKw, scaleMargin * (std::max(unit.minKw, unit.commitment.initialKw.value_or(0)) +
                                               takenKw(leastMarginalCost(unit))));
}

double Scale::mostImportKw(const Grid& connection) const {

    double leastRate = 0;
    for (const EnergyRate& rate : connection.tariff.energyRates)
        leastRate = std::min(leastRate, rate.pricePerKwh);
    const double leastPrice = leastRate + minOf(connection.buyPricePerKwh.expand(site_.time.steps)) +
                              minOf(connection.importFeePerKwh.expand(site_.time.steps));
    return std::min(connection.maxImportKw, scaleMargin * takenKw(leastPrice, &connection));
}

double Scale::mostExportKw(const Grid& connection) const {
    double kw = forcedKw_;
    for (const Generator& unit : site_.generators)
        kw += mostKw(unit);
    for (const Storage& store : site_.storage)
        kw += mostDischargeKw(store);
    for (const Grid& other : site_.grids)
        kw += &other != &connection ? other.maxImportKw : 0;
    return std::min(connection.maxExportKw, scaleMargin * kw);
}

} // namespace mgs
