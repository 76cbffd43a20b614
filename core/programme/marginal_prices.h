#pragma once

#include "core/programme/merit_order.h"

namespace mgs {

/// The cost of one more kWh of load in each step, with the units' statuses held.
///
/// The schedule fixes, step by step, which prices would leave every item where it is. The store ties those together
/// through the value λ of its energy, so one sweep back and one forward give every consistent set. Where there are
/// several, the highest is the cost of more load.
class MarginalPrices {
public:
    explicit MarginalPrices(const Plant& plant) : plant_(plant) {}

    /// For each step in turn.
    void add(const Move& move, const MeritOrder::Dispatch& dispatch);
    /// [step][island]
    std::vector<Values> finish() const;

private:
    struct Step {
        Move move;
        Interval firm, other;
        Interval energyReserve, powerReserve, reserve; ///< The multipliers of the two limits, and their sum.
        int storeIsland;
        double capacityPrice;
    };
    class Conditions;

    Conditions conditionsOf(int step) const;
    double priceIn(int step, int island, Interval prices) const;

    const Plant& plant_;
    std::vector<Step> steps_;
    std::vector<Values> prices_;
};

} // namespace mgs
