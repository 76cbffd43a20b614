// Where energy can come from and where it is of use, told from how a site is joined and not from any size.
#pragma once

#include "core/model/topology.h"

namespace mgs {

class EnergyPaths {
public:
    /// The case must outlive this.
    explicit EnergyPaths(const Case& site);

    /// Whether a generator, a renewable or a connection can reach this bus.
    bool isSupplied(const std::string& bus) const { return isSupplied_[islandOf(bus)]; }
    /// Whether energy on this bus can reach a load or a buyer.
    bool isUseful(const std::string& bus) const { return isUseful_[islandOf(bus)]; }

    /// A unit is there for its output, or for the electricity that it also makes. Its other by-products do not count.
    bool isOfUse(const Generator& unit) const { return deliversUsefully(unit.bus, unit.byProducts); }
    bool isOfUse(const Converter& converter) const;
    bool isOfUse(const auto& asset) const { return isUseful(asset.bus); }

    /// Whether it is of use, and has something to work with.
    bool canWork(const Converter& converter) const;
    bool canWork(const Storage& store) const { return isUseful(store.bus) && isSupplied(store.bus); }
    bool canWork(const auto& source) const { return isOfUse(source); }

private:
    int islandOf(const std::string& bus) const { return islands_.ofBus[buses_(bus)]; }
    bool deliversUsefully(const std::string& bus, const std::vector<ByProduct>& byProducts) const;
    void spreadSupply();
    void spreadUse();

    const Case& site_;
    const BusIndex buses_;
    const Islands islands_;
    std::vector<bool> isSupplied_, isUseful_; ///< For each island.
};

/// Lets each bus of heat or the like vent if a unit puts something into it that nothing can use.
void ventWhatIsOfNoUse(Case& site);

} // namespace mgs
