#include "core/programme/step_problem.h"

namespace mgs {

void StepProblem::layOutRows() {
    const int step = order_.step();
    const bool hasPools = order_.needsHeadroom();
    firstLineRow_ = FirstBalance + (plant_.isCoupled ? countOf(plant_.islands(step).buses) : 1);
    firstPoolRow_ = firstLineRow_ + countOf(plant_.linesAtRisk[step]);
    firstPathRow_ = firstPoolRow_ + (hasPools ? plant_.reserve.poolCount() - 1 : 0);
    rowCount_ = firstPathRow_ + (hasPools ? countOf(plant_.reserve.paths) : 0);
}

/// Tells `enter` of each row in which an injection at this bus stands, with its coefficient.
template <class Enter>
void StepProblem::forEachNetworkRow(int bus, const Enter& enter) const {
    const int step = order_.step();
    enter(balanceRowOf(bus), 1.0);
    int row = firstLineRow_;
    for (const int line : plant_.linesAtRisk[step])
        enter(row++, plant_.factorsOf(line, step)[bus]);
}

template <class Enter>
void StepProblem::forEachPoolRow(int pool, const Enter& enter) const {
    if (pool == ReserveNeed::noPool || !order_.needsHeadroom())
        return;
    if (pool != doubledPool())
        return enter(rowOfOtherPool(pool));
    enter(PowerLimit);
    enter(EnergyLimit);
}

/// The same for a kW that an item puts into its own bus, with all that goes with it.
template <class Enter>
void StepProblem::forEachRowOfItem(int item, const Enter& enter) const {
    forEachNetworkRow(plant_.busOfItem(item), enter);
    for (const SideFlow& side : plant_.sidesOfItem(item))
        forEachNetworkRow(side.bus, [&](int row, double factor) { enter(row, factor * side.kwPerKw[order_.step()]); });
    forEachPoolRow(plant_.poolOfItem(item), [&](int row) { enter(row, 1.0); });
    for (int row = firstPathRow_; row < rowCount_; ++row) {
        const PlantPath& path = plant_.reserve.paths[row - firstPathRow_];
        const bool isReverse = path.reversePort == item - countOf(plant_.units);
        if (isReverse || item == path.unit)
            enter(row, isReverse == path.isReverse ? 1.0 : -1.0);
    }
}

/// The columns get the room that is left with every item at its lowest.
void StepProblem::limitRows(double sustainedKw) {
    const StepOffers& offers = order_.offers();
    const int step = order_.step();
    const int units = countOf(plant_.units);
    lowestSums_.assign(rowCount_, 0);
    for (int item = 0; item < countOf(offers.items()); ++item) {
        if (!offers.isSelected(item))
            continue;
        const double kw = offers.lowestKw(item) + (item < units ? 0 : plant_.ports[item - units].terms[step].fixedKw);
        if (kw != 0)
            forEachRowOfItem(item, [&](int row, double factor) { lowestSums_[row] += factor * kw; });
        for (const SideFlow& side : plant_.sidesOfItem(item))
            forEachNetworkRow(side.bus, [&](int row, double factor) { lowestSums_[row] += factor * side.kwWhileOn; });
    }
    const auto limit = [&](int row, double low, double high) {
        lp_.limitRow(row, {low - lowestSums_[row], high - lowestSums_[row]});
    };
    for (int row = FirstBalance; row < firstLineRow_; ++row)
        limit(row, 0, 0);
    for (int row = firstLineRow_; row < firstPoolRow_; ++row) {
        const double limitKw = plant_.lines[plant_.linesAtRisk[step][row - firstLineRow_]].limitKw;
        limit(row, -limitKw, limitKw);
    }
    if (!order_.needsHeadroom())
        return;

    const auto spareKw = [&](int pool) {
        return pool == 0 ? order_.spareKw() : capacityKw(plant_, pool, step, offers.pattern());
    };
    for (int pool = 0; pool < plant_.reserve.poolCount(); ++pool)
        if (pool != doubledPool())
            limit(rowOfOtherPool(pool), -infinity, spareKw(pool));
    const double storeSpareKw = spareKw(doubledPool());
    storeRoomKw_ = storeSpareKw - lowestSums_[EnergyLimit];
    limit(PowerLimit, -infinity, storeSpareKw + (storeHoldsReserve() ? plant_.store.mostDischargeKw[step] : 0));
    limit(EnergyLimit, -infinity, storeSpareKw + (storeHoldsReserve() ? sustainedKw : 0));
    for (int row = firstPathRow_; row < rowCount_; ++row)
        limit(row, -infinity, ratingKw(plant_, plant_.reserve.paths[row - firstPathRow_], step, offers.pattern()));
    mostShortfallKw_ = lowestSums_[doubledPool() == 0 ? EnergyLimit : rowOfOtherPool(0)] - order_.spareKw();
}

void StepProblem::addSegments() {
    const StepOffers& offers = order_.offers();
    const int units = countOf(plant_.units);
    closedItems_.clear();
    for (int port = 0; plant_.isCoupled && port < countOf(plant_.ports); ++port) {
        if (plant_.ports[port].role != Port::Role::Reverse || !offers.isSwitchedOver(units + port))
            continue;
        const int forwards = plant_.forwardUnitOf(plant_.ports[port]);
        // A converter that must give its minimum cannot run in reverse, so there it is the port that stays closed.
        const bool mustGive = offers.isSelected(forwards) && offers.lowestKw(forwards) > 0;
        closedItems_.push_back(mustGive ? units + port : forwards);
    }
    for (const StepOffers::Segment& segment : offers.segments()) {
        if (!offers.isSelected(segment))
            continue;
        const bool isClosed = contains(closedItems_, segment.item);
        lp_.addColumn({0, isClosed ? 0 : segment.widthKw}, plant_.hours * segment.price);
        // Where dumping is free, still nothing is made only to be dumped.
        if (segment.item >= units && plant_.ports[segment.item - units].role == Port::Role::Spill)
            lp_.preferUpperLimit();
        forEachRowOfItem(segment.item, [&](int row, double factor) { lp_.addToCoefficient(row, factor); });
        if (plant_.poolOfItem(segment.item) == 0)
            mostShortfallKw_ += segment.widthKw;
    }
}

void StepProblem::addStorePower(Interval netKw) {
    const Reservoir& store = plant_.store;
    const bool discharges = netKw.high > 0;
    netColumn_ = lp_.addColumn(netKw, discharges ? plant_.hours * store.wearPrice : 0);
    forEachNetworkRow(store.bus, [&](int row, double factor) { lp_.setCoefficient(row, factor); });
    lp_.setCoefficient(PowerLimit, storeHoldsReserve() ? 1 : 0);
    lp_.setCoefficient(Energy, plant_.hours * (discharges ? 1 / store.dischargeEfficiency : store.chargeEfficiency));
}

void StepProblem::addReserveColumns() {
    const ReserveNeed& reserve = plant_.reserve;
    const bool mayFallShort = order_.needsHeadroom() && reserve.allowsShortfall() && mostShortfallKw_ > 0;
    shortfallColumn_ = mayFallShort ? lp_.addColumn({0, mostShortfallKw_}, plant_.hours * reserve.shortfallPrice)
                                    : lp_.addColumn({0, 0}, 0);
    forEachPoolRow(0, [&](int row) { lp_.setCoefficient(row, -1); });
    for (int row = firstPathRow_; row < rowCount_; ++row) {
        const PlantPath& path = reserve.paths[row - firstPathRow_];
        // No more than the reserve that is needed is ever of use, and a limit beyond that never sets a price.
        lp_.addColumn({0, 2 * order_.neededKw() + 1}, 0);
        lp_.setCoefficient(row, 1);
        forEachPoolRow(0, [&](int poolRow) { lp_.setCoefficient(poolRow, -1); });
        forEachPoolRow(path.pool,
                       [&](int poolRow) { lp_.setCoefficient(poolRow, 1 / path.efficiency[order_.step()]); });
    }
}

void StepProblem::write(int branch, Interval netKw, double sustainedKw) {
    order_.selectOnStoreIsland(branch);
    fixedCost_ = plant_.hours * (order_.offers().lowest().costPerHour + order_.sideCostPerHour());
    layOutRows();
    lp_.reset(rowCount_);
    limitRows(sustainedKw);
    addSegments();
    addStorePower(netKw);
    addReserveColumns();
}

void StepProblem::makeLoadAt(int bus, double loadKw, double reserveKw) {
    forEachNetworkRow(bus, [&](int row, double factor) { lp_.setCoefficient(row, -factor * loadKw); });
    forEachPoolRow(0, [&](int row) { lp_.setCoefficient(row, reserveKw); });
}

double StepProblem::owedByStoreKw() const {
    return lp_.rowSum(EnergyLimit) + (storePool() == 0 ? lp_.value(shortfallColumn_) : 0) - storeRoomKw_;
}

} // namespace mgs
