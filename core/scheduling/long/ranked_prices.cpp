#include "core/scheduling/long/ranked_prices.h"

#include "core/model/quantities.h"

namespace mgs {
namespace {

/// An aggregator's customer buys only where the market's price is within the bid. That is a rule and not a cost, so it
/// has to outlive the prices: the customer now wants nothing in the other steps.
void dropLosingBids(Case& site) {
    for (FlexibleLoad& load : site.flexibleLoads) {
        if (load.type != Flexibility::Bid || !isResold(site, load.bus))
            continue;
        Values wantedKw = load.powerKw.expand(site.time.steps);
        for (int step = 0; step < site.time.steps; ++step)
            if (site.grids.front().buyPricePerKwh.at(step) > load.pricePerKwh)
                wantedKw[step] = 0;
        load.powerKw = Series(std::move(wantedKw));
    }
}

void makeFree(Commitment& commitment) {
    commitment.startCosts.clear();
    commitment.hotStartCost = commitment.coldExtraCost = commitment.coolingHours = std::nullopt;
    commitment.stopCost = 0;
}

void makeFree(Generator& unit) {
    unit.costPerHour = unit.costPerKwh = unit.costPerKw2h = 0;
    unit.costCurve.clear();
    unit.lifetimeHours.reset();
    makeFree(unit.commitment);
}

void makeFree(Converter& converter) {
    converter.costPerKwh = 0;
    converter.lifetimeHours.reset();
    makeFree(converter.commitment);
}

void makeFree(Grid& connection) {
    connection.buyPricePerKwh = connection.sellPricePerKwh = 0;
    connection.importFeePerKwh = connection.exportFeePerKwh = 0;
    connection.buyTimeOfUse.clear();
    connection.sellTimeOfUse.clear();
    connection.contract = {};
    connection.contractCostPerKw = connection.excessCostPerKw = 0;
    connection.tariff = {};
}

/// A shortfall of reserve and dumping are allowed only where they have a price, so theirs become zero and stay set.
void removeMoney(Case& site) {
    if (site.settings.marketPolicy == MarketPolicy::Aggregator)
        dropLosingBids(site);
    for (Generator& unit : site.generators)
        makeFree(unit);
    for (Grid& connection : site.grids)
        makeFree(connection);
    for (Converter& converter : site.converters)
        makeFree(converter);
    for (Bus& bus : site.buses)
        if (bus.spillCostPerKwh)
            bus.spillCostPerKwh = 0;
    for (Fuel& fuel : site.fuels)
        fuel.pricePerUnit = 0;
    for (Renewable& source : site.renewables)
        source.costPerKwh = 0;
    for (Storage& store : site.storage) {
        store.wearCostPerKwh = 0;
        store.lifetimeCycles.reset();
    }
    for (Load& load : site.loads)
        load.shedCostPerKwh = 0;
    for (FlexibleLoad& load : site.flexibleLoads)
        (load.mayMiss() ? load.shedCostPerKwh : load.pricePerKwh) = 0;
    if (site.reserve.shortfallCostPerKwh)
        site.reserve.shortfallCostPerKwh = 0;
    if (site.settings.spillCostPerKwh)
        site.settings.spillCostPerKwh = 0;
}

void surchargeShedding(Case& site, double pricePerKwh) {
    for (Load& load : site.loads)
        load.shedCostPerKwh += pricePerKwh;
    for (FlexibleLoad& load : site.flexibleLoads)
        load.shedCostPerKwh += load.mayMiss() ? pricePerKwh : 0;
    for (Generator& block : site.generators) {
        if (block.isEquipment())
            continue;
        if (block.costCurve.empty())
            block.costPerKwh += pricePerKwh;
        for (CostPoint& point : block.costCurve)
            point.costPerHour += pricePerKwh * point.kw;
    }
}

} // namespace

Case withRanksPriced(Case site, const RankPrices& prices) {
    if (!prices.countsMoney)
        removeMoney(site);
    surchargeShedding(site, prices.perUnservedKwh);
    site.settings.objective = Objective::Combined;
    site.settings.emissionPricePerKg = prices.perKg;
    site.settings.lossPricePerKwh = prices.perLostKwh;
    return site;
}

} // namespace mgs
