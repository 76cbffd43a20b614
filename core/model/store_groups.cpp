#include "core/model/store_groups.h"

#include "core/model/quantities.h"
#include "core/model/topology.h"

namespace mgs {

std::vector<int> workingStores(const Case& site) {
    std::vector<int> stores;
    for (int index = 0; index < countOf(site.storage); ++index)
        if (site.storage[index].capacityKwh > 0 || site.storage[index].standingLossKw > 0)
            stores.push_back(index);
    return stores;
}

bool hasAlikeStores(const Case& site) {
    const std::vector<int> stores = workingStores(site);
    const auto shape = [](const Storage& store) {
        const double size = store.capacityKwh;
        return Values{store.maxChargeKw / size,
                      store.maxDischargeKw / size,
                      store.standingLossKw / size,
                      store.chargeEfficiency,
                      store.dischargeEfficiency,
                      store.minSoc,
                      store.maxSoc,
                      store.initialSoc,
                      store.finalSoc.value_or(store.initialSoc),
                      store.selfDischargePerHour,
                      wearPriceOf(store)};
    };
    return stores.size() < 2 ||
           (canPoolStores(site) && std::all_of(stores.begin(), stores.end(), [&](int index) {
                const Storage& first = site.storage[stores.front()];
                const Values own = shape(site.storage[index]);
                return site.storage[index].availability.expand(site.time.steps) ==
                           first.availability.expand(site.time.steps) &&
                       std::equal(own.begin(), own.end(), shape(first).begin(), [](double left, double right) {
                           return std::abs(left - right) <= 1e-12 * std::abs(left);
                       });
            }));
}

bool canPoolStores(const Case& site) {
    Case lasting = site;
    std::erase_if(lasting.lines,
                  [&](const Line& line) { return minOf(line.availability.expand(site.time.steps)) <= 0; });
    const Islands islands = findIslands(lasting, 0);
    const BusIndex buses(site);
    const std::vector<int> stores = workingStores(site);
    return std::all_of(stores.begin(), stores.end(), [&](int index) {
        const Storage& store = site.storage[index];
        return std::max(store.chargeEfficiency, store.dischargeEfficiency) <= 1 && store.initialSoc <= store.maxSoc &&
               !store.cyclic && wearPriceOf(store) >= 0 &&
               islands.ofBus[buses(store.bus)] == islands.ofBus[buses(site.storage[stores.front()].bus)];
    });
}

} // namespace mgs
