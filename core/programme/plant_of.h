#pragma once

#include "core/formulation/shadow_prices.h"
#include "core/model/instance.h"
#include "core/model/store_groups.h"
#include "core/programme/plant.h"

namespace mgs {

/// How to treat the rules that tie steps together and for which the programme has no state: further stores, a store's
/// cycle, contracts, tariffs, tanks, loads that move in time and the renewable share.
///
/// Such a rule is either priced or followed. Pricing is Lagrangian relaxation: the rule is dropped, and breaking it is
/// paid for. Following fixes the decisions that it concerns to those of a known schedule. With no `followed` schedule,
/// every choice but Stores::Merged gives a relaxation of the case, so its bound holds for the case.
struct Decoupling {
    enum class Stores {
        Merged,          ///< Alike ones, moving together.
        MergedWithWaste, ///< The same, but one may charge while another discharges, which wastes energy.
        Pooled,          ///< Unlike ones, as one that is as good as the best, with free dumping.
        OneKept          ///< The others are priced or followed.
    };

    Stores stores = Stores::Merged;
    int keptStore = 0;
    /// The Lagrangian prices of the rules that are dropped.
    const ShadowPrices* prices = nullptr;
    /// The other stores and the loads that move do as in this schedule, and exchange stays within its peaks.
    const Schedule* followed = nullptr;
    /// Frees the exchange from those peaks, for a caller that sets limits of its own.
    bool leavesPeaksOpen = false;
    /// For each step, instead of `prices`: the price of a kWh of the renewable share. Only a level one gives a bound.
    Values sharePrices{};
    /// The lines whose limits are kept. Those of the others are dropped.
    std::set<int> limitedLines{};
};

/// `gap` decides how finely quadratic costs are cut.
Plant plantOf(const Case& site, double gap, const Decoupling& decoupling = {});

} // namespace mgs
