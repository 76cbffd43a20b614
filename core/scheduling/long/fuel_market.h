#pragma once

#include "core/scheduling/long/rations.h"

namespace mgs {

/// Finds the price of each spell's fuel, and its ration, as an auction would.
///
/// Each pass of the programme shows what every spell burns at one price. Between two such prices, the spell bids for
/// the difference at the price half way. Bids are served from the highest down, as far as the tanks allow, and a
/// spell's next price is that of the bid at which it could be given no more. That halves the range of its price. Spells
/// that hand fuel on to each other run out together, and so share a price.
class FuelMarket {
public:
    FuelMarket(const Case& site, std::vector<Ration> rations);

    void record(const ShadowPrices& prices, const Schedule& schedule);
    /// Moves the prices of fuel, and returns about the most that this could raise the bound.
    double clear(ShadowPrices& prices);
    /// As of the last clear().
    const std::vector<Ration>& rations() const { return rations_; }

private:
    struct Sample {
        double price;
        double burnt;
    };
    struct Demand {
        std::vector<Sample> samples{}; ///< From the highest price down.
        double lastBurnt = 0;
        double strideShare = 0; ///< Of the fuel's whole price: how far beyond its samples it bids.
    };
    struct Bid {
        size_t spell;
        double price;
        double total; ///< That the spell would have with it.
    };

    double strideOf(size_t spell, double fromPrice) const;
    std::vector<Bid> bids() const;
    Values serve(const std::vector<Bid>& bids);

    const Case& site_;
    std::vector<Ration> rations_;
    std::vector<Demand> demands_;
};

} // namespace mgs
