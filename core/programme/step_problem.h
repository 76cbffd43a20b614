#pragma once

#include "core/programme/merit_order.h"
#include "core/programme/small_lp.h"

namespace mgs {

/// One step as a small linear problem, for where the merit order does not hold: the cheapest offer may lie behind a
/// full line, or put power into several buses at once.
///
/// Its columns are the offers' segments, the store's net discharge n, any shortfall of reserve, and the reserve r that
/// each converter passes. With F what the firm items of a pool inject, as in MeritOrder, its rows are
///   Σ injections + n = 0                                    for the store's island, or for each if they are coupled
///   −limit ≤ Σ distribution factor × injection ≤ limit      for each line that may bind
///   F − Σ r − shortfall ≤ spare                             for the pool that holds the reserve
///   F + Σ r / efficiency ≤ spare                            for each pool behind a converter
///   r + output − output the other way ≤ rating              for each converter that passes reserve
/// The store's pool has its row twice. The power limit adds n on the left and the most discharge on the right, and the
/// energy limit adds on the right the reserve that the stored energy can sustain.
class StepProblem {
public:
    enum Row { Energy = SmallLp::parameterRow, PowerLimit, EnergyLimit, FirstBalance };

    /// It works on the step and the units to which `order` has been committed.
    StepProblem(const Plant& plant, MeritOrder& order) : plant_(plant), order_(order) {}

    /// The first columns are the selected segments, in their order. The parameter is the energy that the store's power
    /// draws, which must all lie on one side of idle.
    void write(int branch, Interval netKw, double sustainedKw);
    /// Lets the store also run on the other side of idle.
    void addStorePower(Interval netKw);
    /// Makes the last column so much load at this bus, and so much more reserve that is needed.
    void makeLoadAt(int bus, double loadKw, double reserveKw);

    SmallLp& lp() { return lp_; }
    /// Whether the store's energy can count towards the reserve that this step needs.
    bool storeHoldsReserve() const { return order_.needsHeadroom() && storePool() != ReserveNeed::noPool; }
    // After a solve:
    double cost() const { return fixedCost_ + lp_.cost(); }
    double netKw() const { return lp_.value(netColumn_); }
    /// The reserve that the stored energy must sustain for this dispatch to need no more shortfall than it has.
    double owedByStoreKw() const;

private:
    int storePool() const { return plant_.reserve.poolOfBus[plant_.store.bus]; }
    int balanceRowOf(int bus) const {
        return FirstBalance + (plant_.isCoupled ? plant_.islands(order_.step()).ofBus[bus] : 0);
    }
    /// The pool that has the two rows of the store. It is the first if the store is in none.
    int doubledPool() const { return std::max(0, storePool()); }
    int rowOfOtherPool(int pool) const { return firstPoolRow_ + pool - (pool > doubledPool() ? 1 : 0); }

    void layOutRows();
    void limitRows(double sustainedKw);
    template <class Enter>
    void forEachNetworkRow(int bus, const Enter& enter) const;
    template <class Enter>
    void forEachPoolRow(int pool, const Enter& enter) const;
    template <class Enter>
    void forEachRowOfItem(int item, const Enter& enter) const;
    void addSegments();
    void addReserveColumns();

    const Plant& plant_;
    MeritOrder& order_;
    SmallLp lp_;
    int firstLineRow_ = 0, firstPoolRow_ = 0, firstPathRow_ = 0, rowCount_ = 0;
    Values lowestSums_;      ///< Of each row, with every item at its lowest.
    double fixedCost_ = 0;   ///< The same.
    double storeRoomKw_ = 0; ///< What the store's pool then has to spare without the store.
    double mostShortfallKw_ = 0;
    std::vector<int> closedItems_; ///< One direction of each converter that can run both ways.
    int netColumn_ = 0;
    int shortfallColumn_ = 0;
};

} // namespace mgs
