#pragma once

#include "core/formulation/shadow_prices.h"
#include "core/model/instance.h"
#include "core/model/store_groups.h"
#include "core/programme/plant.h"

namespace mgs {

/// How to treat what the programme has no state for. With no `followed` schedule, every choice but Stores::Merged gives
/// a relaxation of the case, so its bound holds for the case.
struct Decoupling {
    enum class Stores {
        Merged,          ///< Alike ones, moving together.
        MergedWithWaste, ///< The same, but one may charge while another discharges, which wastes energy.
        Pooled,          ///< Unlike ones, as one that is as good as the best, with free dumping.
        OneKept          ///< The others are priced or followed.
    };

    Stores stores = Stores::Merged;
    int keptStore = 0;
    /// They stand in for the other stores' energy, contracts, daily energies and the renewable share.
    const ShadowPrices* prices = nullptr;
    /// The other stores and shiftable loads do as in this schedule, and exchange stays within its peaks.
    const Schedule* followed = nullptr;
    /// For each grid, instead of the peaks that set the followed schedule's demand charges.
    const std::vector<Instance::PeakLimit>* peakLimits = nullptr;
    /// For each step, instead of `prices`: the price of a kWh of the renewable share. Only a level one gives a bound.
    Values sharePrices{};
};

/// `gap` decides how finely quadratic costs are cut.
Plant plantOf(const Case& site, double gap, const Decoupling& decoupling = {});

} // namespace mgs
