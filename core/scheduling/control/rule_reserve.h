#pragma once

#include "core/scheduling/control/rule_situation.h"
#include "core/simulation/site_balance.h"

namespace mgs {

/// The columns of a rule's balance that belong to its stores and its connections.
struct RuleColumns {
    struct OfStore {
        int makeUp, charge, discharge;
    };
    struct OfGrid {
        int bought, sold;
    };

    explicit RuleColumns(const Case& site) : storage(site.storage), stores(storage.size()), grids(site.grids.size()) {}
    /// Adds to a row the rate at which a store's energy rises, times a factor.
    void addGain(SiteBalance& balance, int store, int row, double factor) const;

    const std::vector<Storage>& storage;
    std::vector<OfStore> stores;
    std::vector<OfGrid> grids;
};

/// The reserve of the whole site, as rows of a rule's balance.
///
/// Spare power is summed in pools: one for the buses that hold reserve, and one for each bus behind a converter that
/// could deliver to those. A converter passes on what its own room allows, and draws that over its efficiency from the
/// pool behind it.
class RuleReserve {
public:
    RuleReserve(const Case& site, SiteBalance& balance);

    /// Whether the case ever asks for reserve, and this bus's spare power can be part of it.
    bool countsBus(int bus) const { return isEverAsked_ && poolOfBus_[bus] >= 0; }
    /// After every asset has been added. Returns the column of the shortfall.
    int addRows(const Situation& now, const RuleColumns& columns);
    /// Before each solution, since the largest loss depends on which units run.
    void askOfRunningUnits(const Situation& now);

private:
    bool isHeadroom() const { return site_.reserve.rule == ReserveRule::Headroom; }
    /// Nothing if the bus is in no pool.
    std::optional<int> rowOf(int bus) const;
    void addSources(const Situation& now, const RuleColumns& columns);
    void addStore(const StoreOption& option, const RuleColumns& columns, int step);
    void addPath(const ReservePath& path, int step);

    const Case& site_;
    SiteBalance& balance_;
    const SiteLayout& layout_;
    const std::vector<ReservePath> paths_;
    std::vector<int> poolOfBus_; ///< 0 for those that hold reserve, and -1 for those that are in none.
    int poolCount_ = 1;
    bool isEverAsked_ = false;

    // The step in hand.
    int firstRow_ = 0;
    int asked_ = SiteBalance::none; ///< A column that is fixed at what must be held.
    double askedKw_ = 0;
};

} // namespace mgs
