#pragma once

#include "core/programme/merit_order.h"
#include "core/programme/price_conditions.h"

namespace mgs {

/// The cost of one more kWh of load in each step, with the units' statuses held.
///
/// The programme has no dual variables, so they are recovered from the schedule by complementary slackness: in each
/// step, the prices must be such that every item and the store would choose to stay as they are. The store ties the
/// steps together through the value λ of its energy. The steps form a chain, so one sweep back and one forwards find
/// every price that is consistent with all of them. Where that is a range, the highest is the cost of more load.
class MarginalPrices {
public:
    explicit MarginalPrices(const Plant& plant) : plant_(plant) {}

    /// For each step in turn.
    void add(const Move& move, const MeritOrder::Dispatch& dispatch);
    /// [step][island]
    std::vector<Values> finish() const;

private:
    /// What one step's dispatch says about the prices on the store's island.
    struct Step {
        Move move;
        int storeIsland;
        Interval firmPrices;
        Interval otherPrices;
        bool energyLimitBinds;
        bool powerLimitBinds;
        Interval reservePrice; ///< μ_P + μ_E
        double capacityPrice;  ///< Of a kW more of reserve under the capacity rule.
    };

    PriceConditions conditionsOf(int step) const;
    void requireStoreToStay(int step, PriceConditions& conditions) const;
    PriceForm carriedValue() const;
    bool endsEmpty(int step) const;
    bool endsFull(int step) const;
    std::vector<Interval> carriedValuesFromLater() const;
    double reservePerLoadKw(int step) const;
    double priceOfMoreLoad(int step, int island, Interval prices) const;
    double priceOnStoreIsland(int step, const PriceConditions& conditions) const;

    const Plant& plant_;
    std::vector<Step> steps_;
    std::vector<Values> prices_; ///< [step][island], as yet only for the islands without the store.
};

} // namespace mgs
