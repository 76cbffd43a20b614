#include "core/programme/plant_draft.h"

#include "core/model/stored_carriers.h"
#include "core/model/tariff_calendar.h"

namespace mgs {

PlantDraft::PlantDraft(const Case& source, const Decoupling& decoupled)
    : site(source), decoupling(decoupled), buses(source), steps(source.time.steps), hours(source.time.stepHours()),
      emissionPricePerKg(source.settings.objective == Objective::Combined ? source.settings.emissionPricePerKg : 0) {
    plant.steps = steps;
    plant.hours = hours;
    plant.isCoupled = !isPlainAc(site);
    const ShadowPrices* prices = decoupling.prices;
    for (int grid = 0; grid < countOf(site.grids); ++grid) {
        const bool hasPrices = prices != nullptr && grid < countOf(prices->bills) && !prices->bills[grid].buy.empty();
        pricedBills_.push_back(hasPrices && !isStepwise(site.grids[grid]) ? &prices->bills[grid] : nullptr);
    }
}

double PlantDraft::reliefRebate(int step) const {
    double rebate = 0;
    for (const BillPrices* bill : pricedBills_)
        if (bill != nullptr && !bill->reliefRebate.empty())
            rebate += bill->reliefRebate[step];
    return rebate;
}

std::vector<Terms>& PlantDraft::addPort(Port::Role role, int asset, int bus) {
    plant.ports.push_back({role, asset, bus, false, std::vector<Terms>(steps)});
    return plant.ports.back().terms;
}

std::vector<Terms>& PlantDraft::addFirmPort(Port::Role role, int asset, int bus) {
    std::vector<Terms>& terms = addPort(role, asset, bus);
    plant.ports.back().firm = true;
    return terms;
}

RenewableSharePrices PlantDraft::sharePrices(int step) const {
    if (!decoupling.sharePrices.empty())
        return {.nonRenewable = decoupling.sharePrices[step]};
    if (decoupling.prices != nullptr)
        return {.nonRenewable = decoupling.prices->share[0], .renewable = decoupling.prices->share[1]};
    return {};
}

/// A kWh delivered asks for s more of renewable energy, and allows 1 − s more of the rest.
double PlantDraft::deliveryPrice(int step) const {
    const RenewableSharePrices prices = sharePrices(step);
    return (prices.nonRenewable + prices.renewable) * site.settings.minRenewableShare - prices.nonRenewable;
}

void PlantDraft::countAsReserve(int bus, int step, double kw) {
    if (const int pool = plant.reserve.poolOfBus[bus]; pool != ReserveNeed::noPool)
        plant.reserve.countedIn(pool)[step] += kw;
}

double PlantDraft::servedValue(int bus, int step) const {
    if (!isElectric(bus))
        return -deliveryPrice(step) * electricityPerKwhServed(site, site.buses[bus].id, step);
    const bool resells = site.settings.marketPolicy == MarketPolicy::Aggregator;
    const double revenuePerKwh = resells ? site.grids.front().buyPricePerKwh.at(step) : 0;
    return revenuePerKwh - deliveryPrice(step);
}

bool dumpsAlikeEverywhere(const Case& site) {
    return std::none_of(site.buses.begin(), site.buses.end(),
                        [](const Bus& bus) { return bus.carrier == Carrier::Ac && bus.spillCostPerKwh; });
}

} // namespace mgs
