// The one list of asset kinds. Code that treats kinds alike goes through it, and asks each asset for the rest.
#pragma once

#include "core/model/schedule.h"

#include <concepts>

namespace mgs {

/// Where the assets of one kind stand in a case, and their plans in a schedule.
template <class AssetType, class PlanType>
struct AssetKind {
    using Asset = AssetType;
    using Plan = PlanType;
    const char* key; ///< Its section's.
    std::vector<Asset> Case::*assets;
    std::vector<Plan> Schedule::*plans;
};

/// Calls `visit` for each kind that it accepts, so a constraint on its parameter chooses the kinds.
template <class Visit>
void forEachKind(const Visit& visit) {
    const auto offer = [&]<class Asset, class Plan>(const char* key, std::vector<Asset> Case::*assets,
                                                    std::vector<Plan> Schedule::*plans) {
        if constexpr (std::invocable<Visit, AssetKind<Asset, Plan>>)
            visit(AssetKind<Asset, Plan>{key, assets, plans});
    };
    offer("generators", &Case::generators, &Schedule::generators);
    offer("renewables", &Case::renewables, &Schedule::renewables);
    offer("storage", &Case::storage, &Schedule::storage);
    offer("converters", &Case::converters, &Schedule::converters);
    offer("grids", &Case::grids, &Schedule::grids);
    offer("loads", &Case::loads, &Schedule::loads);
    offer("flexible_loads", &Case::flexibleLoads, &Schedule::flexibleLoads);
    offer("lines", &Case::lines, &Schedule::lines);
    offer("buses", &Case::buses, &Schedule::buses);
}

/// It stands on one bus, and has a size to show.
template <class Kind>
concept AttachedKind = requires(typename Kind::Asset asset, typename Kind::Plan plan) {
    asset.bus;
    asset.size();
    plan.injectionKw(0);
};

/// It can supply its bus, with reactive power too.
template <class Kind>
concept SourceKind = AttachedKind<Kind> && requires(typename Kind::Plan plan) {
    plan.kvar;
};

/// It is bought, in a size that studies may change.
template <class Kind>
concept PlantKind = requires(typename Kind::Asset asset) {
    asset.resize(1.0);
    asset.capital();
    asset.availableKw(0);
};

/// It is bought, and stands on one bus with a reactive range of its own.
template <class Kind>
concept SourcePlantKind = PlantKind<Kind> && SourceKind<Kind>;

/// It can be out of service.
template <class Kind>
concept FallibleKind = requires(typename Kind::Asset asset) {
    asset.availability;
};

template <class Asset>
bool isEquipment(const Asset& asset) {
    if constexpr (requires { asset.isEquipment(); })
        return asset.isEquipment();
    return true;
}

/// Makes an asset unavailable for some of a horizon's steps.
template <class Asset>
void takeOutOfService(Asset& asset, Span span, int steps) {
    Values availability = asset.availability.expand(steps);
    std::fill(availability.begin() + span.begin, availability.begin() + span.end, 0);
    asset.availability = Series(std::move(availability));
    if constexpr (requires { asset.retire(0); })
        if (span.end == steps)
            asset.retire(span.begin);
}

} // namespace mgs
