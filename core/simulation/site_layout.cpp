#include "core/simulation/site_layout.h"

#include "core/model/units.h"

namespace mgs {
namespace {

UnitRole roleOfPassage(const SiteLayout& layout, int from, int to) {
    if (layout.isElectric[from])
        return layout.isElectric[to] ? UnitRole::Inverter : UnitRole::Consumer;
    if (!layout.isElectric[to])
        return UnitRole::Other;
    const bool hasOnlyStores =
        contains(layout.stores, from) && !layout.hasOwnSupply[from] && !contains(layout.renewables, from);
    return hasOnlyStores ? UnitRole::LastResort : UnitRole::PowerPlant;
}

bool dependsOnStatus(const Generator& unit) {
    Commitment none;
    none.initialOn = unit.commitment.initialOn;
    return unit.minKw > 0 || fuelRatesOf(unit).perHour > 0 || flowsWhileOn(unit.byProducts) || unit.commitment != none;
}

} // namespace

SiteLayout::SiteLayout(const Case& site) : hasOwnSupply(site.buses.size()) {
    const BusIndex buses(site);
    const auto busesOf = [&](const auto& assets) {
        std::vector<int> positions(assets.size());
        std::transform(assets.begin(), assets.end(), positions.begin(),
                       [&](const auto& asset) { return buses(asset.bus); });
        return positions;
    };
    stores = busesOf(site.storage);
    renewables = busesOf(site.renewables);
    grids = busesOf(site.grids);
    loads = busesOf(site.loads);
    flexibleLoads = busesOf(site.flexibleLoads);
    for (const Bus& bus : site.buses)
        isElectric.push_back(mgs::isElectric(bus.carrier));
    for (const Generator& unit : unitsOf(site)) {
        units.push_back(buses(unit.bus));
        std::vector<Flow>& flows = byProducts.emplace_back();
        for (const ByProduct& byProduct : unit.byProducts)
            flows.push_back({buses(byProduct.bus), {byProduct.kwWhileOn, byProduct.kwPerKw}});
    }
    std::transform(site.generators.begin(), site.generators.end(), std::back_inserter(hasStatus), dependsOnStatus);
    for (const int bus : grids)
        hasOwnSupply[bus] = true;
    for (const int bus : busesOf(site.generators)) {
        hasOwnSupply[bus] = true;
        roles.push_back(isElectric[bus] ? UnitRole::PowerPlant : UnitRole::Other);
    }
    for (const Converter& converter : site.converters) {
        hasStatus.push_back(mgs::hasStatus(converter));
        inputs.push_back(buses(converter.from));
        roles.push_back(roleOfPassage(*this, inputs.back(), buses(converter.to)));
        reverseRoles.push_back(roleOfPassage(*this, buses(converter.to), inputs.back()));
    }
}

} // namespace mgs
