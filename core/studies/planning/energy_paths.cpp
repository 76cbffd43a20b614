#include "core/studies/planning/energy_paths.h"

#include "core/model/quantities.h"
#include "core/model/units.h"

namespace mgs {

/// Each round follows every converter once, so as many rounds as there are islands follow the longest chain.
EnergyPaths::EnergyPaths(const Case& site)
    : site_(site), buses_(site), islands_(findIslands(site, std::nullopt)), isSupplied_(islands_.buses.size()),
      isUseful_(islands_.buses.size()) {
    for (const Generator& unit : site.generators)
        if (unit.isEquipment())
            isSupplied_[islandOf(unit.bus)] = true;
    for (const Renewable& source : site.renewables)
        isSupplied_[islandOf(source.bus)] = true;
    for (const Grid& connection : site.grids) {
        if (isUnderPolicy(site, connection, ExchangePolicy::Island))
            continue;
        if (connection.maxImportKw > 0)
            isSupplied_[islandOf(connection.bus)] = true;
        if (connection.maxExportKw > 0)
            isUseful_[islandOf(connection.bus)] = true;
    }
    for (const Load& load : site.loads)
        isUseful_[islandOf(load.bus)] = true;
    for (const FlexibleLoad& load : site.flexibleLoads)
        isUseful_[islandOf(load.bus)] = true;

    for (size_t round = 0; round < islands_.buses.size(); ++round) {
        spreadSupply();
        spreadUse();
    }
}

void EnergyPaths::spreadSupply() {
    const auto supplyWith = [&](const std::vector<ByProduct>& byProducts) {
        for (const ByProduct& byProduct : byProducts)
            if (!byProduct.isInput())
                isSupplied_[islandOf(byProduct.bus)] = true;
    };
    for (const Generator& unit : site_.generators)
        supplyWith(unit.byProducts);
    for (const Converter& converter : site_.converters) {
        if (converter.reverseEfficiency && isSupplied(converter.to))
            isSupplied_[islandOf(converter.from)] = true;
        if (!isSupplied(converter.from))
            continue;
        isSupplied_[islandOf(converter.to)] = true;
        supplyWith(converter.byProducts);
    }
}

void EnergyPaths::spreadUse() {
    const auto useSecondInputs = [&](const std::vector<ByProduct>& byProducts) {
        for (const ByProduct& byProduct : byProducts)
            if (byProduct.isInput())
                isUseful_[islandOf(byProduct.bus)] = true;
    };
    for (const Generator& unit : site_.generators)
        if (isOfUse(unit))
            useSecondInputs(unit.byProducts);
    for (const Converter& converter : site_.converters) {
        if (converter.reverseEfficiency && isUseful(converter.from))
            isUseful_[islandOf(converter.to)] = true;
        if (!deliversUsefully(converter.to, converter.byProducts))
            continue;
        isUseful_[islandOf(converter.from)] = true;
        useSecondInputs(converter.byProducts);
    }
}

bool EnergyPaths::deliversUsefully(const std::string& bus, const std::vector<ByProduct>& byProducts) const {
    return isUseful(bus) || std::any_of(byProducts.begin(), byProducts.end(), [&](const ByProduct& each) {
               return !each.isInput() && isElectric(site_, each.bus) && isUseful(each.bus);
           });
}

/// One that runs in reverse to a useful bus makes `to` useful too.
bool EnergyPaths::isOfUse(const Converter& converter) const {
    return deliversUsefully(converter.to, converter.byProducts);
}

bool EnergyPaths::canWork(const Converter& converter) const {
    return isOfUse(converter) && isSupplied(converter.from);
}

void ventWhatIsOfNoUse(Case& site) {
    const EnergyPaths paths(site);
    const auto vent = [&](const std::string& id) {
        Bus& bus = site.buses[indexOfId(site.buses, id)];
        if (!isElectric(bus.carrier) && !paths.isUseful(id))
            bus.spillCostPerKwh = bus.spillCostPerKwh.value_or(0);
    };
    for (const Generator& unit : unitsOf(site)) {
        vent(unit.bus);
        for (const ByProduct& byProduct : unit.byProducts)
            if (!byProduct.isInput())
                vent(byProduct.bus);
    }
}

} // namespace mgs
