// The plant has one store. Several are pooled into it, or all but one become ports that stand in for them.
#include "core/model/backup.h"
#include "core/programme/plant_draft.h"

namespace mgs {

namespace {

double retentionOverStep(const Storage& store, double hours) {
    return std::pow(1 - store.selfDischargePerHour, hours);
}

/// Reserve is held on the store's island. With no store, that is taken to be the island of the first firm source.
int busForNoStore(const PlantDraft& draft) {
    if (!draft.site.grids.empty())
        return draft.buses(draft.site.grids.front().bus);
    return draft.plant.units.empty() ? 0 : draft.plant.units.front().bus;
}

/// The sum of the stores, with the best of their efficiencies and the least of their wear.
Reservoir pooledReservoirOf(const PlantDraft& draft, const std::vector<int>& stores) {
    Reservoir pooled;
    pooled.assets = stores;
    pooled.mostChargeKw.resize(draft.steps);
    pooled.mostDischargeKw.resize(draft.steps);
    if (stores.empty()) {
        pooled.bus = busForNoStore(draft);
    } else {
        // The worst there can be, on which the first store improves.
        pooled.retention = 0;
        pooled.chargeEfficiency = 0;
        pooled.dischargeEfficiency = 0;
        pooled.wearPrice = infinity;
    }
    for (const int index : stores) {
        const Storage& store = draft.site.storage[index];
        pooled.bus = draft.buses(store.bus);
        pooled.floorKwh += store.minSoc * store.capacityKwh;
        pooled.ceilingKwh += store.maxSoc * store.capacityKwh;
        pooled.initialKwh += store.initialSoc * store.capacityKwh;
        pooled.finalKwh += store.finalSoc.value_or(store.initialSoc) * store.capacityKwh;
        pooled.standingLossKw += store.standingLossKw;
        pooled.retention = std::max(pooled.retention, retentionOverStep(store, draft.hours));
        pooled.chargeEfficiency = std::max(pooled.chargeEfficiency, store.chargeEfficiency);
        pooled.dischargeEfficiency = std::max(pooled.dischargeEfficiency, store.dischargeEfficiency);
        pooled.wearPrice = std::min(pooled.wearPrice, wearPriceOf(store));
        for (int step = 0; step < draft.steps; ++step) {
            pooled.mostChargeKw[step] += store.maxChargeKw * store.availability.at(step);
            pooled.mostDischargeKw[step] += store.availableKw(step);
        }
    }
    pooled.leastKwh.assign(draft.steps, pooled.floorKwh);
    return pooled;
}

void holdBackupInReservoir(const Case& site, Reservoir& store) {
    const Values backupKwh = backupNeedKwh(site);
    const double deliveredShare = store.dischargeEfficiency * backupShareOf(site, site.buses[store.bus].id);
    for (size_t step = 0; step < backupKwh.size(); ++step)
        store.leastKwh[step] += backupKwh[step] > 0 ? backupKwh[step] / deliveredShare : 0;
}

/// A cyclic store begins where it does in a followed schedule, and ends no lower. Otherwise its cycle is dropped: it
/// buys what it begins with and sells what it ends with, both at the worth of its energy before step 1.
void openCycle(PlantDraft& draft) {
    Reservoir& reservoir = draft.plant.store;
    if (reservoir.assets.size() != 1 || !draft.site.storage[reservoir.assets.front()].cyclic)
        return;
    const int index = reservoir.assets.front();
    if (const Schedule* followed = draft.decoupling.followed) {
        const double kwh = initialKwhOf(draft.site, draft.site.storage[index], followed->storage[index]);
        reservoir.initialKwh = reservoir.finalKwh = std::clamp(kwh, reservoir.floorKwh, reservoir.ceilingKwh);
        return;
    }
    const ShadowPrices* prices = draft.decoupling.prices;
    reservoir.initialKwh = reservoir.finalKwh = reservoir.floorKwh;
    reservoir.closingPrice = prices != nullptr ? reservoir.retention * prices->energy[index].front() : 0;
    reservoir.openingPrice = reservoir.closingPrice;
}

/// Two stores can get rid of energy, by one charging while the other discharges, and a single store cannot. For the
/// merged store to be a relaxation, a port must offer the same: for each kW that is discharged and replaced,
/// 1 / (η_c × η_d) − 1 is lost, and the kW pays for its wear.
void addWastePort(PlantDraft& draft) {
    const Reservoir& store = draft.plant.store;
    const double wastePerKw = 1 / (store.chargeEfficiency * store.dischargeEfficiency) - 1;
    if (wastePerKw <= 0)
        return;
    std::vector<Terms>& terms = draft.addFirmPort(Port::Role::StandIn, -1, store.bus);
    for (int step = 0; step < draft.steps; ++step) {
        const double cycledKw = std::min(store.mostDischargeKw[step], store.mostChargeKw[step] / (1 + wastePerKw));
        terms[step] = {.outKw = wastePerKw * cycledKw, .outPrice = -store.wearPrice / wastePerKw};
    }
}

/// Unlike stores lose more than their pool does, so the pool may throw away whatever they could take in.
void addFreeDumpingPort(PlantDraft& draft) {
    const Reservoir& store = draft.plant.store;
    std::vector<Terms>& terms = draft.addFirmPort(Port::Role::StandIn, -1, store.bus);
    for (int step = 0; step < draft.steps; ++step)
        terms[step] = {.outKw = store.mostChargeKw[step]};
}

/// The store does as in the followed schedule, and offers the reserve that it had there.
void addFollowedStore(PlantDraft& draft, int index) {
    const Storage& store = draft.site.storage[index];
    const StorageSchedule& plan = draft.decoupling.followed->storage[index];
    const int bus = draft.buses(store.bus);
    std::vector<Terms>& terms = draft.addPort(Port::Role::StandIn, index, bus);
    for (int step = 0; step < draft.steps; ++step) {
        terms[step] = {.fixedKw = plan.injectionKw(step)};
        if (!draft.plant.reserve.isHeadroom)
            continue;
        const double headroomKw = store.availableKw(step) - plan.injectionKw(step);
        const double sustainedKw = deliverableKwh(store, plan.energyKwh[step]) / draft.site.reserve.holdHours;
        draft.countAsReserve(bus, step, std::max(0.0, std::min(headroomKw, sustainedKw)));
    }
}

/// The store's equation is dropped, and with λ(t) the value of its energy, the cost gains
///   Σ λ(t) × (E(t) − retention × E(t−1) + what step t draws)
/// What is drawn makes a port that sells at wear + λ / η_d and buys at λ × η_c. Each E(t) is then free between its
/// limits, at a price of λ(t) − retention × λ(t+1), so it lies at whichever limit is cheaper and adds a constant.
void addPricedStore(PlantDraft& draft, int index) {
    const Storage& store = draft.site.storage[index];
    const Values& valuePerKwh = draft.decoupling.prices->energy[index];
    const double retention = retentionOverStep(store, draft.hours);
    Plant& plant = draft.plant;
    const int bus = draft.buses(store.bus);
    std::vector<Terms>& terms = draft.addFirmPort(Port::Role::StandIn, index, bus);
    // What a cyclic store ends with is also what it begins with.
    const double openingValue = retention * valuePerKwh.front();
    const double closingValue = store.cyclic ? openingValue : 0;
    const double leastFinalSoc = store.cyclic ? 0 : store.finalSoc.value_or(store.initialSoc);
    plant.constantCost -= store.cyclic ? 0 : openingValue * store.initialSoc * store.capacityKwh;
    for (int step = 0; step < draft.steps; ++step) {
        const double value = valuePerKwh[step];
        terms[step] = {.inKw = store.availableKw(step),
                       .inPrice = wearPriceOf(store) + value / store.dischargeEfficiency,
                       .outKw = store.maxChargeKw * store.availability.at(step),
                       .outPrice = value * store.chargeEfficiency};
        if (plant.reserve.isHeadroom)
            draft.countAsReserve(bus, step, store.availableKw(step));

        const bool isLast = step + 1 == draft.steps;
        const double holdingPrice = value - (isLast ? closingValue : retention * valuePerKwh[step + 1]);
        const double leastSoc = std::max(store.minSoc, isLast ? leastFinalSoc : 0);
        const double cheapestSoc = holdingPrice > 0 ? leastSoc : store.maxSoc;
        const double standingLossCost = value * store.standingLossKw * draft.hours;
        plant.constantCost += holdingPrice * cheapestSoc * store.capacityKwh + standingLossCost;
    }
}

void keepOneStore(PlantDraft& draft, const std::vector<int>& stores) {
    const int kept = draft.decoupling.keptStore;
    draft.plant.store = pooledReservoirOf(draft, {kept});
    for (const int index : stores) {
        if (index == kept)
            continue;
        if (draft.decoupling.followed != nullptr)
            addFollowedStore(draft, index);
        else
            addPricedStore(draft, index);
    }
}

void poolAllStores(PlantDraft& draft, const std::vector<int>& stores) {
    draft.plant.store = pooledReservoirOf(draft, stores);
    holdBackupInReservoir(draft.site, draft.plant.store);
    if (stores.size() < 2)
        return;
    if (draft.decoupling.stores == Decoupling::Stores::MergedWithWaste)
        addWastePort(draft);
    else if (draft.decoupling.stores == Decoupling::Stores::Pooled)
        addFreeDumpingPort(draft);
}

} // namespace

void addPlantStores(PlantDraft& draft) {
    const std::vector<int> stores = workingStores(draft.site);
    if (draft.decoupling.stores == Decoupling::Stores::OneKept)
        keepOneStore(draft, stores);
    else
        poolAllStores(draft, stores);
    openCycle(draft);
    draft.plant.reserve.kwPerKwh = draft.plant.store.dischargeEfficiency / draft.site.reserve.holdHours;
}

} // namespace mgs
