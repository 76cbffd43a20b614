#pragma once

#include "core/scheduling/search.h"

namespace mgs {

/// The stores of other carriers that the programme prices, and that take days to empty, as a hydrogen tank does. One
/// worth of their energy decides what whole converters do for months, and the relaxation's is not near enough.
std::vector<int> seasonalStoresOf(const Search& search);

/// Finds the worth of a seasonal store's energy through the horizon, as FuelMarket does that of fuel.
///
/// Each pass of the programme shows what every block of a few days draws from the store at one worth. Between two such
/// worths, the block bids for the difference at the worth half way. A small linear problem serves the bids as far as
/// the store's limits allow, and its duals are the next worths.
class StoreMarket {
public:
    /// Beyond what has been tried, blocks bid in multiples of `stride`.
    StoreMarket(Search& search, int store, double stride);

    void record(const ShadowPrices& prices, const Schedule& schedule);
    /// Moves the worths, and returns about the most that this could raise the bound.
    double clear(ShadowPrices& prices);
    /// Has the store do what the last clear() allotted. What a block draws jumps at its best worth, so each day is
    /// taken from one of the passes on either side of the jump, which whole converters can follow.
    void enterAllotment(Schedule& schedule) const;

private:
    struct Sample {
        double worth;
        double drawnKwh;
        size_t pass;
    };
    struct Block {
        Span steps;
        std::vector<Sample> samples{}; ///< From the highest worth, and so from the least drawn.
        Sample last{};
        double allottedKwh = 0;
    };

    double drawnKwh(const StorageSchedule& plan, Span steps, const Block& block) const;
    Expression addBids(Problem& problem, const Block& block, double strideKwh) const;

    Search& search_;
    const int index_;
    const Storage& store_;
    const double stride_;
    const double retention_; ///< Over one step.
    std::vector<Block> blocks_;
    std::vector<StorageSchedule> passes_;
};

} // namespace mgs
