#include "core/programme/merit_order.h"

#include "core/programme/tolerances.h"

#include <array>

namespace mgs {

namespace {

/// Under the capacity rule: what the converters could pass of the capacity behind them, the most efficient first.
double capacityPassedKw(const Plant& plant, int step, const Pattern& pattern) {
    double passedKw = 0;
    for (int pool = 1; pool < plant.reserve.poolCount(); ++pool) {
        std::vector<std::pair<double, double>> efficienciesAndRatings;
        for (const PlantPath& path : plant.reserve.paths)
            if (path.pool == pool)
                efficienciesAndRatings.emplace_back(path.efficiency[step], ratingKw(plant, path, step, pattern));
        std::sort(efficienciesAndRatings.rbegin(), efficienciesAndRatings.rend());
        double leftKw = capacityKw(plant, pool, step, pattern);
        for (const auto& [efficiency, mostKw] : efficienciesAndRatings) {
            const double kw = std::min(mostKw, efficiency * leftKw);
            passedKw += kw;
            leftKw -= kw / efficiency;
        }
    }
    return passedKw;
}

} // namespace

void MeritOrder::beginStep(int step) {
    step_ = step;
    offers_.beginStep(step);
}

int MeritOrder::commit(const Pattern& pattern) {
    const ReserveNeed& reserve = plant_.reserve;
    offers_.commit(pattern);
    neededKw_ = std::max(reserve.neededKw[step_], largestLossKw(plant_, step_, pattern));
    const bool needsReserve = neededKw_ > 0;
    needsHeadroom_ = needsReserve && reserve.isHeadroom;
    spareKw_ = offers_.countedKw() - neededKw_;
    for (int unit = 0; unit < countOf(plant_.units); ++unit)
        if (pattern.isOn(unit) && plant_.poolOfItem(unit) == 0)
            spareKw_ += plant_.units[unit].rules.availableKw[step_];
    if (!reserve.isHeadroom && !reserve.paths.empty())
        spareKw_ += capacityPassedKw(plant_, step_, pattern);

    const bool lacksCapacity = needsReserve && !reserve.isHeadroom && spareKw_ < -powerNoiseKw;
    sideCostPerHour_ = lacksCapacity ? -spareKw_ * reserve.shortfallPrice : 0;
    for (int island = 0; island < offers_.islandCount(); ++island)
        if (island != offers_.storeIsland())
            sideCostPerHour_ += balanceAlone(island).costPerHour;
    return std::isfinite(sideCostPerHour_) ? offers_.branchCount(offers_.storeIsland()) : 0;
}

/// On an island without the store, the items must inject nothing between them.
MeritOrder::BestBranch MeritOrder::balanceAlone(int island) {
    BestBranch best;
    const int branches = offers_.branchCount(island);
    for (int branch = 0; branch < branches; ++branch) {
        offers_.select(island, branch);
        supply_.build(offers_, {});
        const bool canBalance = supply_.leastKw() <= powerNoiseKw && supply_.mostKw() >= -powerNoiseKw;
        if (!canBalance)
            continue;
        const double costPerHour = supply_.costPerHourAt(0);
        if (costPerHour < best.costPerHour)
            best = {branch, costPerHour};
    }
    return best;
}

/// Builds the supply curve of the selected offers, under the limits of the reserve that apply at this net discharge.
bool MeritOrder::buildSupply(double netKw, double sustainedKw) {
    if (!needsHeadroom_)
        return supply_.build(offers_, {});
    const double mostFirmKw = spareKw_ + sustainedKw;
    const double leastOtherKw = -spareKw_ - mostDischargeKw();
    if (!plant_.reserve.allowsShortfall())
        return supply_.build(offers_, {mostFirmKw, leastOtherKw});
    // One shortfall eases both limits, so only the tighter may be charged for.
    const bool energyIsTighter = netKw < mostDischargeKw() - sustainedKw;
    if (energyIsTighter)
        return supply_.build(offers_, {.mostFirmKw = mostFirmKw});
    return supply_.build(offers_, {.leastOtherKw = leastOtherKw});
}

/// Δ × (the items' cost + the other islands' + wear × discharge)
inline double MeritOrder::stepCost(double netKw, double supplyCostPerHour) const {
    return plant_.hours * (supplyCostPerHour + sideCostPerHour_ + plant_.store.wearPrice * std::max(0.0, netKw));
}

/// Appends the supply curve over a range of the store's net discharge, as a function of the energy drawn.
///
/// The items inject −n, so each segment of the curve gives one piece, or two if it spans the point at which the store
/// is idle. For each further kWh drawn, a segment at price p changes the cost by
///   (wear − p) × η_d   while the store discharges
///   −p / η_c           while it charges
void MeritOrder::appendCosts(double leastNetKw, double mostNetKw, Function& out) const {
    const Reservoir& store = plant_.store;
    const double lowKw = std::max(supply_.leastKw(), -mostNetKw);
    const double highKw = std::min(supply_.mostKw(), -leastNetKw);
    if (lowKw > highKw + powerNoiseKw)
        return;
    const int earlierPieces = countOf(out);
    const bool heldOnlyPoint = earlierPieces == 1 && out.front().isPoint();

    double startKw = supply_.startKw();
    double startCostPerHour = supply_.startCostPerHour();
    for (const SupplyCurve::Segment& segment : supply_.segments()) {
        if (startKw >= highKw)
            break;
        const auto addPiece = [&](double fromKw, double toKw, double slope) {
            if (toKw <= fromKw)
                return;
            const double cost = stepCost(-toKw, startCostPerHour + segment.price * (toKw - startKw));
            out.push_back({plant_.drawnKwh(-toKw), plant_.drawnKwh(-fromKw), cost, slope});
        };
        const double fromKw = std::max(startKw, lowKw);
        const double toKw = std::min(startKw + segment.widthKw, highKw);
        addPiece(fromKw, std::min(toKw, 0.0), (store.wearPrice - segment.price) * store.dischargeEfficiency);
        addPiece(std::max(fromKw, 0.0), toKw, -segment.price / store.chargeEfficiency);
        startKw += segment.widthKw;
        startCostPerHour += segment.widthKw * segment.price;
    }
    // The more the items inject, the less is drawn, so the pieces came from right to left.
    std::reverse(out.begin() + earlierPieces, out.end());

    // Where the store has no choice of power, the function is a single point. That is kept only if it is all there is.
    const bool addedPieces = countOf(out) > earlierPieces;
    if (addedPieces && heldOnlyPoint) {
        out.erase(out.begin());
    } else if (!addedPieces && (out.empty() || out.back().isPoint())) {
        const double onlyKw = std::clamp(highKw, -mostNetKw, -leastNetKw);
        const double drawnKwh = plant_.drawnKwh(-onlyKw);
        out.assign(1, {drawnKwh, drawnKwh, stepCost(-onlyKw, supply_.costPerHourAt(onlyKw)), 0});
    }
}

bool MeritOrder::costFunction(int branch, double sustainedKw, Function& out) {
    out.clear();
    selectOnStoreIsland(branch);
    const double leastNetKw = -mostChargeKw();
    const double mostNetKw = mostDischargeKw();
    // A shortfall is measured from the energy limit below this net discharge, and from the power limit above it.
    const double changeoverKw = mostNetKw - sustainedKw;
    const bool changesLimit =
        needsHeadroom_ && plant_.reserve.allowsShortfall() && changeoverKw > leastNetKw && sustainedKw > 0;
    if (buildSupply(leastNetKw, sustainedKw))
        appendCosts(leastNetKw, changesLimit ? changeoverKw : mostNetKw, out);
    if (changesLimit && buildSupply(mostNetKw, sustainedKw))
        appendCosts(changeoverKw, mostNetKw, out);
    return !out.empty();
}

/// Charging loads the firm items, but it also fills the store, so the energy limit often cannot bind at all. This walks
/// up the supply curve with the store at its lowest. Both sides of the limit are linear between the points that it
/// tests: the ends of the firm segments, the idle point, and the point at which the store leaves its floor.
double MeritOrder::usefulReserveKw(double lowestKwh) const {
    const Reservoir& store = plant_.store;
    if (!needsHeadroom_ || mostDischargeKw() + mostChargeKw() <= 0)
        return 0;
    const double aboveFloorKwh = store.retention * lowestKwh - store.floorKwh;
    const auto bindsAt = [&](double injectedKw, double firmKw) {
        const double leftKwh = std::max(0.0, aboveFloorKwh - plant_.drawnKwh(-injectedKw));
        return firmKw - spareKw_ > plant_.reserve.kwPerKwh * leftKwh + powerNoiseKw;
    };
    const double highKw = std::min(supply_.mostKw(), mostChargeKw());
    const double leavesFloorKw = -plant_.netKw(aboveFloorKwh);

    double fromKw = supply_.startKw();
    double firmKw = offers_.lowest().firmKw;
    bool canBind = bindsAt(fromKw, firmKw);
    for (const SupplyCurve::Segment& segment : supply_.segments()) {
        if (fromKw >= highKw)
            break;
        const double toKw = std::min(highKw, fromKw + segment.widthKw);
        if (offers_.isFirm(segment.item)) {
            for (const double kw : {std::clamp(leavesFloorKw, fromKw, toKw), std::clamp(0.0, fromKw, toKw), toKw})
                canBind |= bindsAt(kw, firmKw + kw - fromKw);
            firmKw += toKw - fromKw;
        }
        fromKw = toKw;
    }
    return canBind ? std::min(firmKw - spareKw_, neededKw_) : 0;
}

/// The cost is linear between planes on which n, F or N is at a kink, or on which a limit of the reserve is just met.
/// Its shape changes where three such planes meet. With the balance, any two of n, F and N fix the third, and then
///   sustained = F − spare                 where the energy limit is just met
///   sustained = most discharge − n        where a shortfall passes from the one limit to the other
void MeritOrder::reserveKinks(int branch, Values& kinksKw) {
    selectOnStoreIsland(branch);
    const double powerLimitKw = -spareKw_ - mostDischargeKw();
    firmKinksKw_.assign(1, offers_.lowest().firmKw);
    otherKinksKw_.assign({powerLimitKw, offers_.lowest().otherKw});
    for (const StepOffers::Segment& segment : offers_.segments()) {
        if (!offers_.isSelected(segment))
            continue;
        Values& ownKinksKw = offers_.isFirm(segment.item) ? firmKinksKw_ : otherKinksKw_;
        ownKinksKw.push_back(ownKinksKw.back() + segment.widthKw);
    }
    const std::array netKinksKw{-mostChargeKw(), 0.0, mostDischargeKw()};

    kinksKw.clear();
    const auto add = [&](double sustainedKw) {
        if (sustainedKw > 0 && sustainedKw < neededKw_)
            kinksKw.push_back(sustainedKw);
    };
    for (const double firmKw : firmKinksKw_)
        add(firmKw - spareKw_);
    for (const double netKw : netKinksKw)
        for (const double otherKw : otherKinksKw_)
            add(-netKw - otherKw - spareKw_);
    if (plant_.reserve.allowsShortfall()) {
        for (const double netKw : netKinksKw)
            add(mostDischargeKw() - netKw);
        for (const double firmKw : firmKinksKw_)
            for (const double otherKw : otherKinksKw_)
                add(mostDischargeKw() + firmKw + otherKw);
    }
    std::sort(kinksKw.begin(), kinksKw.end());
    kinksKw.erase(std::unique(kinksKw.begin(), kinksKw.end()), kinksKw.end());
}

/// A net discharge within rounding of a kink is put on it, so that schedules read 40 and not 39.999999999. The store's
/// own kinks come last, so they prevail.
double MeritOrder::snappedToKink(double netKw, double slackKw) const {
    const auto snapTo = [&](double kinkKw) {
        if (std::abs(netKw - kinkKw) <= slackKw)
            netKw = kinkKw;
    };
    double injectedKw = supply_.startKw();
    snapTo(-injectedKw);
    for (const SupplyCurve::Segment& segment : supply_.segments()) {
        injectedKw += segment.widthKw;
        snapTo(-injectedKw);
    }
    for (const double kinkKw : {-mostChargeKw(), mostDischargeKw(), 0.0})
        snapTo(kinkKw);
    return netKw;
}

double MeritOrder::settle(Move& move, Span branches, double slackKw) {
    const double wantedNetKw = std::clamp(move.netKw, -mostChargeKw(), mostDischargeKw());
    const double wantedInjectionKw = -wantedNetKw;
    double leastCost = infinity;
    for (int branch = branches.begin; branch < branches.end; ++branch) {
        selectOnStoreIsland(branch);
        if (!buildSupply(wantedNetKw, move.sustainedKw))
            continue;
        if (wantedInjectionKw < supply_.leastKw() - slackKw || wantedInjectionKw > supply_.mostKw() + slackKw)
            continue;
        const double injectionKw =
            std::clamp(wantedInjectionKw, supply_.leastKw(), std::max(supply_.leastKw(), supply_.mostKw()));
        const double netKw = snappedToKink(-injectionKw, slackKw);
        const double cost = stepCost(netKw, supply_.costPerHourAt(-netKw));
        if (cost < leastCost) {
            leastCost = cost;
            move.branch = branch;
            move.netKw = netKw;
        }
    }
    return leastCost;
}

/// Shares an injection among the selected items, in the order of the supply curve.
void MeritOrder::allocate(double kw, Dispatch& out) const {
    for (int item = 0; item < countOf(offers_.items()); ++item)
        if (offers_.isSelected(item))
            out.kw[item] = offers_.lowestKw(item);
    double leftKw = kw - supply_.startKw();
    for (const SupplyCurve::Segment& segment : supply_.segments()) {
        if (leftKw <= powerNoiseKw)
            break;
        const bool isFilled = leftKw > segment.widthKw - powerNoiseKw;
        out.kw[segment.item] += isFilled ? segment.widthKw : leftKw;
        leftKw -= segment.widthKw;
    }
}

/// An item stays as it is if the price is no lower than that of any segment that it uses, and no higher than that of
/// any segment in which it has room.
void MeritOrder::narrowPrices(int island, Dispatch& out) const {
    for (int item = 0; item < countOf(offers_.items()); ++item) {
        if (!offers_.isSelected(item))
            continue;
        Interval& prices = offers_.isFirm(item) ? out.firmPrices[island] : out.otherPrices[island];
        double leftKw = out.kw[item] - offers_.lowestKw(item);
        for (const StepOffers::Segment& segment : offers_.segments()) {
            if (segment.item != item || !offers_.isSelected(segment))
                continue;
            const bool isUsed = leftKw > nearLimitKw;
            leftKw -= segment.widthKw;
            const bool hasRoom = leftKw < -nearLimitKw;
            if (isUsed)
                prices.low = std::max(prices.low, segment.price);
            if (hasRoom)
                prices.high = std::min(prices.high, segment.price);
        }
    }
}

void MeritOrder::measureReserveRoom(const Move& move, Dispatch& out) const {
    const ReserveNeed& reserve = plant_.reserve;
    double firmKw = offers_.firmFixedKw();
    for (int item = 0; item < countOf(offers_.items()); ++item)
        if (offers_.isFirm(item) && offers_.items()[item].island == offers_.storeIsland())
            firmKw += out.kw[item];
    // A step that needs no reserve may still need some for one more kW of load.
    const bool headroomMatters = needsHeadroom_ || (reserve.isHeadroom && reserve.perLoadKw[step_] > 0);
    const bool storeWorks = mostDischargeKw() + mostChargeKw() > 0;
    out.energyRoomKw = headroomMatters && storeWorks ? spareKw_ + move.sustainedKw - firmKw : infinity;
    out.powerRoomKw = headroomMatters ? spareKw_ + mostDischargeKw() - move.netKw - firmKw : infinity;
    out.capacityRoomKw = reserve.isHeadroom ? infinity : spareKw_;
}

void MeritOrder::dispatch(const Move& move, Dispatch& out) {
    commit(move.pattern);
    out.kw.assign(offers_.items().size(), 0);
    out.firmPrices.assign(offers_.islandCount(), {});
    out.otherPrices.assign(offers_.islandCount(), {});
    out.storeIsland = offers_.storeIsland();
    for (int island = 0; island < offers_.islandCount(); ++island) {
        if (island == offers_.storeIsland()) {
            offers_.select(island, move.branch);
            buildSupply(move.netKw, move.sustainedKw);
            allocate(-move.netKw, out);
        } else {
            offers_.select(island, balanceAlone(island).branch);
            supply_.build(offers_, {});
            allocate(0, out);
        }
        narrowPrices(island, out);
    }
    measureReserveRoom(move, out);
}

} // namespace mgs
