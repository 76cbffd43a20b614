#include "core/formulation/scale.h"

#include "core/model/quantities.h"
#include "core/model/units.h"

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

double leastImportPrice(const Grid& connection, int steps) {
    double leastRate = 0;
    for (const EnergyRate& rate : connection.tariff.energyRates)
        leastRate = std::min(leastRate, rate.pricePerKwh);
    return leastRate + minOf(connection.buyPricePerKwh.expand(steps)) + minOf(connection.importFeePerKwh.expand(steps));
}

double couplingFactorOf(const Case& site) {
    double factor = 1;
    const auto scaleBy = [&](double ratio) {
        factor *= ratio == 0 ? 1 : std::max(std::abs(ratio), 1 / std::abs(ratio));
    };
    for (const Converter& converter : site.converters) {
        const Values efficiency = converter.efficiency.expand(site.time.steps);
        scaleBy(std::max({maxOf(efficiency), 1 / minOf(efficiency), 1 / converter.reverseEfficiency.value_or(1)}));
    }
    for (const Generator& unit : unitsOf(site))
        for (const ByProduct& byProduct : unit.byProducts)
            scaleBy(byProduct.kwPerKw);
    return factor;
}

} // namespace

Scale::Scale(const Case& site) : site_(site), couplingFactor_(couplingFactorOf(site)) {
    double shuntKw = 0;
    for (const Bus& bus : site.buses) {
        shuntKw += std::abs(bus.shuntKw);
        mostKvar_ += std::abs(bus.shuntKvar);
    }
    for (const Line& line : site.lines)
        mostKvar_ += std::abs(line.chargingKvar);
    // What flows whenever a unit is on, and what it must then give, can ask for as much again elsewhere.
    double steadyKw = 0;
    for (const Converter& converter : site.converters)
        steadyKw += converter.noLoadKw + converter.minKw;
    for (const Generator& unit : unitsOf(site)) {
        leastPrice_ = std::min(leastPrice_, leastMarginalCost(unit));
        for (const ByProduct& byProduct : unit.byProducts)
            steadyKw += std::abs(byProduct.kwWhileOn);
    }
    for (const Grid& connection : site.grids)
        leastPrice_ = std::min(leastPrice_, leastImportPrice(connection, site.time.steps));
    double peakKvar = 0;
    for (const Grid& connection : site.grids)
        bestSellPrices_.push_back(connection.scheduledImportKw || connection.tariff.paysForExports() ||
                                          site.settings.minRenewableShare > 0 || hasCouplings(site)
                                      ? infinity
                                      : -infinity);
    for (int step = 0; step < site.time.steps; ++step) {
        double kw = reserveAskedKw(site, step) + shuntKw + steadyKw;
        double kvar = 0;
        for (const Load& load : site.loads) {
            kw += load.powerKw.at(step);
            kvar += site.settings.network == NetworkModel::Ac ? std::abs(reactiveDemandKvar(load, step)) : 0;
        }
        for (const FlexibleLoad& load : site.flexibleLoads)
            kw += load.mostKw(step);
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
    // Converters lose energy, so with them, what is paid to be taken can always be got rid of.
    const auto paysToDump = [&](const Bus& bus) { return costPerKwh + spillCostOf(site_, bus).value_or(infinity) < 0; };
    if (std::any_of(site_.buses.begin(), site_.buses.end(), paysToDump) || (hasCouplings(site_) && leastPrice_ < 0))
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
        const bool isWantedOnly = costPerKwh >= 0 && !store.cyclic && !site_.reserve.asksForBackup() &&
                                  store.selfDischargePerHour == 0 && site_.storage.size() == 1 &&
                                  store.chargeEfficiency * store.dischargeEfficiency <= 1 && without == nullptr;
        kw += std::min(mostChargeKw(store), isWantedOnly ? wantedKwh / store.chargeEfficiency /
                                                               store.dischargeEfficiency / site_.time.stepHours()
                                                         : infinity);
    }
    return couplingFactor_ * kw;
}

double Scale::mostConvertedKw(double ratingKw) const {
    double presetKw = 0;
    for (const Grid& connection : site_.grids)
        presetKw += connection.scheduledImportKw ? connection.maxImportKw : 0;
    return std::min(ratingKw, scaleMargin * (couplingFactor_ * (forcedKw_ + presetKw) + takenKw(0)));
}

double Scale::mostKw(const Generator& unit) const {
    return std::min(unit.maxKw, scaleMargin * (std::max(unit.minKw, unit.commitment.initialKw.value_or(0)) +
                                               takenKw(leastMarginalCost(unit))));
}

double Scale::mostImportKw(const Grid& connection) const {
    const double leastPrice = leastImportPrice(connection, site_.time.steps);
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
    return std::min(connection.maxExportKw, scaleMargin * couplingFactor_ * kw);
}

} // namespace mgs
