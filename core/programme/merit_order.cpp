#include "core/programme/merit_order.h"

namespace mgs {

namespace {

constexpr double powerNoiseKw = 1e-9;
/// A flow within this of a limit is at it, as far as prices go.
constexpr double nearLimitKw = 1e-6;

} // namespace

void MeritOrder::addSegment(double widthKw, double slope) {
    if (widthKw <= 0)
        return;
    const Segment added{widthKw, slope, slope, countOf(items_) - 1, countOf(alternatives_) - 1};
    auto place = segments_.insert(segments_.end(), added);
    for (; place != segments_.begin() && (place - 1)->slope > slope; --place)
        *place = *(place - 1);
    *place = added;
}

void MeritOrder::addUnit(const PlantUnit& unit) {
    items_.push_back({plant_.islands(step_).ofBus[unit.bus], true, countOf(alternatives_), 0});
    const int index = countOf(items_) - 1;
    const double mostKw =
        std::min({unit.rules.availableKw[step_],
                  rampedLimitKw(unit.rules.startLimitKw, unit.rules.rampUpKw, pattern_.stepsFromStart(index)),
                  rampedLimitKw(unit.rules.stopLimitKw, unit.rules.rampDownKw, pattern_.stepsToStop(index))});
    const Rates extra = unit.extraRates[step_];
    for (const std::vector<CostPoint>& points : unit.stretches) {
        if (items_.back().count > 0 && points.front().kw >= mostKw)
            break;
        ++items_.back().count;
        alternatives_.push_back({points.front().kw, points.front().costPerHour + extra.at(points.front().kw)});
        for (size_t at = 1; at < points.size(); ++at)
            addSegment(std::min(points[at].kw, mostKw) - points[at - 1].kw,
                       extra.perKwh +
                           (points[at].costPerHour - points[at - 1].costPerHour) / (points[at].kw - points[at - 1].kw));
    }
}

/// A limit that stands for "none" would swamp the digits of every sum, so a port takes no more than could reach it.
void MeritOrder::addPort(const Port& port, double mostTakenKw) {
    const Terms& terms = port.terms[step_];
    const int island = plant_.islands(step_).ofBus[port.bus];
    const double outKw = std::min(terms.outKw, mostTakenKw);
    const bool splits = outKw > 0 && terms.inKw > 0 && terms.outPrice > terms.inPrice;
    items_.push_back({island, port.firm, countOf(alternatives_), splits ? 2 : 1});
    (port.firm && island == storeIsland_ ? firmFixedKw_ : fixedKw_[island]) += terms.fixedKw;
    // Another island's share of the reserve is taken at its best, which the checker then tests.
    if (port.firm && island != storeIsland_ && plant_.reserve.isHeadroom)
        countedKw_ += outKw - terms.fixedKw;
    alternatives_.push_back({-outKw, -outKw * terms.outPrice});
    addSegment(outKw, terms.outPrice);
    if (splits)
        alternatives_.push_back({0, 0});
    addSegment(terms.inKw, terms.inPrice);
}

void MeritOrder::beginStep(int step) {
    step_ = step;
    pattern_ = {};
    listItems();
}

void MeritOrder::listItems() {
    const int step = step_;
    storeIsland_ = plant_.islands(step).ofBus[plant_.store.bus];
    islandCount_ = countOf(plant_.islands(step).buses);
    items_.clear();
    alternatives_.clear();
    segments_.clear();
    fixedKw_.assign(islandCount_, 0);
    firmFixedKw_ = 0;
    countedKw_ = plant_.reserve.countedKw[step];
    for (const PlantUnit& unit : plant_.units)
        addUnit(unit);
    const int unitSegments = countOf(segments_);
    for (const Port& port : plant_.ports) {
        const Terms& own = port.terms[step];
        double offeredKw = plant_.store.mostDischargeKw[step];
        if (own.outKw > 0) {
            for (const Port& other : plant_.ports) {
                const Terms& terms = other.terms[step];
                offeredKw += std::max(0.0, terms.fixedKw) +
                             (&other != &port && (!other.firm || terms.inPrice <= own.outPrice) ? terms.inKw : 0);
            }
            for (const PlantUnit& unit : plant_.units)
                offeredKw += unit.stretches.size() > 1 ? unit.rules.availableKw[step] : unit.generator->minKw;
            for (int at = 0; unitSegments > 0 && at < countOf(segments_) && segments_[at].slope <= own.outPrice; ++at)
                offeredKw += segments_[at].item < countOf(plant_.units) ? segments_[at].widthKw : 0;
        }
        // With room to spare, so that the cut never sets a price.
        addPort(port, 2 * offeredKw + 1);
    }
    isConvex_ = alternatives_.size() == items_.size();
    selected_.resize(items_.size());
}

bool MeritOrder::isActive(int item, int island) const {
    return items_[item].island == island && (item >= countOf(plant_.units) || pattern_.isOn(item));
}

int MeritOrder::branchCount(int island) const {
    int count = 1;
    for (int item = 0; !isConvex_ && item < countOf(items_); ++item)
        count *= isActive(item, island) ? items_[item].count : 1;
    return count;
}

void MeritOrder::select(int island, int branch) {
    firmLowKw_ = island == storeIsland_ ? firmFixedKw_ : 0;
    otherLowKw_ = fixedKw_[island];
    lowCost_ = 0;
    for (int index = 0; index < countOf(items_); ++index) {
        const Item& item = items_[index];
        selected_[index] = isActive(index, island) ? item.first : -1;
        if (selected_[index] < 0)
            continue;
        if (item.count > 1) {
            selected_[index] += branch % item.count;
            branch /= item.count;
        }
        (item.firm ? firmLowKw_ : otherLowKw_) += alternatives_[selected_[index]].lowKw;
        lowCost_ += alternatives_[selected_[index]].cost;
    }
}

/// Firm output above its cap, and other output short of its floor, pay the shortfall price, or else are ruled out.
bool MeritOrder::build(double firmCapKw, double otherFloorKw) {
    const double penalty = plant_.reserve.shortfallPrice;
    const bool isHard = std::isinf(penalty);
    Supply& supply = supply_;
    supply.startKw = supply.lowKw = supply.highKw = firmLowKw_ + otherLowKw_;
    supply.cost = lowCost_;
    supply.segments.clear();
    double roomKw = firmCapKw - firmLowKw_;
    double owedKw = otherFloorKw - otherLowKw_;
    if (isHard && roomKw < -powerNoiseKw)
        return false;
    if (!isHard)
        supply.cost += penalty * (std::max(0.0, -roomKw) + std::max(0.0, owedKw));
    bool isSorted = true;
    const auto add = [&](const Segment& segment, double widthKw, double shift) {
        if (widthKw <= 0 || shift == infinity)
            return;
        isSorted &= shift == 0;
        supply.segments.push_back(
            {widthKw, segment.slope + (isHard ? 0 : shift), segment.slope + shift, segment.item, segment.alternative});
        supply.highKw += widthKw;
        supply.lowKw += shift == -infinity ? widthKw : 0;
    };
    for (const Segment& segment : segments_) {
        if (!isSelected(segment))
            continue;
        const bool firm = items_[segment.item].firm;
        double& leftKw = firm ? roomKw : owedKw;
        const double firstKw = std::clamp(leftKw, 0.0, segment.widthKw);
        add(segment, firstKw, firm ? 0 : -penalty);
        add(segment, segment.widthKw - firstKw, firm ? penalty : 0);
        leftKw -= firstKw;
    }
    for (auto next = supply.segments.begin(); !isSorted && next != supply.segments.end(); ++next)
        for (auto place = next; place != supply.segments.begin() && (place - 1)->rank > place->rank; --place)
            std::iter_swap(place, place - 1);
    return !isHard || owedKw <= powerNoiseKw;
}

/// One shortfall eases both limits, so only the tighter is charged: the energy's up to some discharge, then the
/// power's.
bool MeritOrder::buildFor(double netKw, double heldKw) {
    const double mostKw = plant_.store.mostDischargeKw[step_];
    if (!needsHeadroom_)
        return build(infinity, -infinity);
    if (std::isinf(plant_.reserve.shortfallPrice))
        return build(spareKw_ + heldKw, -spareKw_ - mostKw);
    return netKw < mostKw - heldKw ? build(spareKw_ + heldKw, -infinity) : build(infinity, -spareKw_ - mostKw);
}

double MeritOrder::costAt(double kw) const {
    double cost = supply_.cost;
    double leftKw = kw - supply_.startKw;
    for (auto segment = supply_.segments.begin(); segment != supply_.segments.end() && leftKw > 0;
         leftKw -= segment++->widthKw)
        cost += std::min(leftKw, segment->widthKw) * segment->slope;
    return cost;
}

std::pair<int, double> MeritOrder::bestAlone(int island) {
    std::pair best{0, infinity};
    for (int branch = 0, count = branchCount(island); branch < count; ++branch) {
        select(island, branch);
        build(infinity, -infinity);
        if (supply_.lowKw <= powerNoiseKw && supply_.highKw >= -powerNoiseKw && costAt(0) < best.second)
            best = {branch, costAt(0)};
    }
    return best;
}

int MeritOrder::choose(Pattern pattern) {
    const ReserveNeed& reserve = plant_.reserve;
    if (pattern.starting != pattern_.starting || pattern.stopping != pattern_.stopping) {
        pattern_ = pattern;
        listItems();
    }
    pattern_ = pattern;
    sideCost_ = 0;
    neededKw_ = std::max(reserve.neededKw[step_], largestLossKw(plant_, step_, pattern));
    const bool isNeeded = neededKw_ > 0;
    needsHeadroom_ = isNeeded && reserve.isHeadroom;
    spareKw_ = countedKw_ - neededKw_;
    for (int unit = 0; unit < countOf(plant_.units); ++unit)
        spareKw_ += pattern.isOn(unit) ? plant_.units[unit].rules.availableKw[step_] : 0;
    if (isNeeded && !reserve.isHeadroom && spareKw_ < -powerNoiseKw)
        sideCost_ = -spareKw_ * reserve.shortfallPrice;
    for (int island = 0; island < islandCount_; ++island)
        sideCost_ += island == storeIsland_ ? 0 : bestAlone(island).second;
    return std::isfinite(sideCost_) ? branchCount(storeIsland_) : 0;
}

/// Appends the supply's cost over a range of the store's net discharge.
void MeritOrder::trace(double leastNetKw, double mostNetKw, Function& out) const {
    const Reservoir& store = plant_.store;
    const double lowKw = std::max(supply_.lowKw, -mostNetKw);
    const double highKw = std::min(supply_.highKw, -leastNetKw);
    if (lowKw > highKw + powerNoiseKw)
        return;
    const size_t first = out.size();
    const auto hourCost = [&](double kw, double cost) {
        return plant_.hours * (cost + sideCost_ + store.wearPrice * std::max(0.0, -kw));
    };
    double kw = supply_.startKw;
    double cost = supply_.cost;
    for (auto segment = supply_.segments.begin(); segment != supply_.segments.end() && kw < highKw; ++segment) {
        const auto add = [&](double fromKw, double toKw, double slope) {
            if (toKw > fromKw)
                out.push_back({plant_.drawnKwh(-toKw), plant_.drawnKwh(-fromKw),
                               hourCost(toKw, cost + segment->slope * (toKw - kw)), slope});
        };
        const double fromKw = std::max(kw, lowKw);
        const double toKw = std::min(kw + segment->widthKw, highKw);
        add(fromKw, std::min(toKw, 0.0), (store.wearPrice - segment->slope) * store.dischargeEfficiency);
        add(std::max(fromKw, 0.0), toKw, -segment->slope / store.chargeEfficiency);
        kw += segment->widthKw;
        cost += segment->widthKw * segment->slope;
    }
    std::reverse(out.begin() + static_cast<std::ptrdiff_t>(first), out.end());
    if (out.size() == first && (first == 0 || out.back().to == out.back().from)) {
        const double onlyKw = std::clamp(highKw, -mostNetKw, -leastNetKw);
        out.assign(1, {plant_.drawnKwh(-onlyKw), plant_.drawnKwh(-onlyKw), hourCost(onlyKw, costAt(onlyKw)), 0});
    } else if (first == 1 && out.front().to == out.front().from) {
        out.erase(out.begin());
    }
}

bool MeritOrder::costs(int branch, double heldKw, Function& out) {
    out.clear();
    select(storeIsland_, branch);
    const double leastKw = -plant_.store.mostChargeKw[step_];
    const double mostKw = plant_.store.mostDischargeKw[step_];
    const bool changesLimit =
        needsHeadroom_ && std::isfinite(plant_.reserve.shortfallPrice) && mostKw - heldKw > leastKw && heldKw > 0;
    if (buildFor(leastKw, heldKw))
        trace(leastKw, changesLimit ? mostKw - heldKw : mostKw, out);
    if (changesLimit && buildFor(mostKw, heldKw))
        trace(mostKw - heldKw, mostKw, out);
    return !out.empty();
}

/// Charging loads the units, but also fills the store, so the limit often cannot bind at all.
double MeritOrder::usefulReserveKw(double lowestKwh) const {
    const Reservoir& store = plant_.store;
    if (!needsHeadroom_ || store.mostDischargeKw[step_] + store.mostChargeKw[step_] <= 0)
        return 0;
    const double startKwh = store.retention * lowestKwh - store.floorKwh;
    const double highKw = std::min(supply_.highKw, store.mostChargeKw[step_]);
    const double liftsFromKw = -plant_.netKw(startKwh);
    double kw = supply_.startKw;
    double firmKw = firmLowKw_;
    const auto binds = [&](double atKw, double firmAtKw) {
        return firmAtKw - spareKw_ >
               plant_.reserve.kwPerKwh * std::max(0.0, startKwh - plant_.drawnKwh(-atKw)) + powerNoiseKw;
    };
    bool canBind = binds(kw, firmKw);
    for (auto segment = supply_.segments.begin(); segment != supply_.segments.end() && kw < highKw; ++segment) {
        const double toKw = std::min(highKw, kw + segment->widthKw);
        if (items_[segment->item].firm) {
            for (const double atKw : {std::clamp(liftsFromKw, kw, toKw), std::clamp(0.0, kw, toKw), toKw})
                canBind |= binds(atKw, firmKw + atKw - kw);
            firmKw += toKw - kw;
        }
        kw = toKw;
    }
    return canBind ? std::min(firmKw - spareKw_, neededKw_) : 0;
}

/// The cost is linear between planes on which n, F or N is at a kink, or one of the two limits is just met. These are
/// the reserves at which three such planes meet.
void MeritOrder::reserveKinks(int branch, Values& kinks) {
    select(storeIsland_, branch);
    const double mostKw = plant_.store.mostDischargeKw[step_];
    const bool isSoft = std::isfinite(plant_.reserve.shortfallPrice);
    firmKinks_.assign(1, firmLowKw_);
    otherKinks_.assign({-spareKw_ - mostKw, otherLowKw_});
    for (const Segment& segment : segments_)
        if (Values& list = items_[segment.item].firm ? firmKinks_ : otherKinks_; isSelected(segment))
            list.push_back(list.back() + segment.widthKw);
    kinks.clear();
    const auto add = [&](double heldKw) {
        if (heldKw > 0 && heldKw < neededKw_)
            kinks.push_back(heldKw);
    };
    for (const double firmKw : firmKinks_) {
        add(firmKw - spareKw_);
        for (size_t at = 0; isSoft && at < otherKinks_.size(); ++at)
            add(mostKw + firmKw + otherKinks_[at]);
    }
    for (const double netKw : {-plant_.store.mostChargeKw[step_], 0.0, mostKw}) {
        for (const double otherKw : otherKinks_)
            add(-netKw - otherKw - spareKw_);
        if (isSoft)
            add(mostKw - netKw);
    }
    std::sort(kinks.begin(), kinks.end());
    kinks.erase(std::unique(kinks.begin(), kinks.end()), kinks.end());
}

double MeritOrder::settle(Move& move, double slackKw, bool keepsBranch) {
    const double leastKw = -plant_.store.mostChargeKw[step_];
    const double mostKw = plant_.store.mostDischargeKw[step_];
    const double wantedKw = std::clamp(move.netKw, leastKw, mostKw);
    double best = infinity;
    for (int branch = keepsBranch ? move.branch : 0, end = keepsBranch ? branch + 1 : branchCount(storeIsland_);
         branch < end; ++branch) {
        select(storeIsland_, branch);
        if (!buildFor(wantedKw, move.sustainedKw) || -wantedKw < supply_.lowKw - slackKw ||
            -wantedKw > supply_.highKw + slackKw)
            continue;
        // A power within rounding of a kink is put on it, so that schedules read 40 and not 39.999999999.
        double netKw = -std::clamp(-wantedKw, supply_.lowKw, std::max(supply_.lowKw, supply_.highKw));
        const auto snapTo = [&](double kinkKw) { netKw = std::abs(netKw - kinkKw) <= slackKw ? kinkKw : netKw; };
        double kw = supply_.startKw;
        snapTo(-kw);
        for (const Segment& segment : supply_.segments)
            snapTo(-(kw += segment.widthKw));
        for (const double kinkKw : {leastKw, mostKw, 0.0})
            snapTo(kinkKw);
        const double cost = plant_.hours * (costAt(-netKw) + sideCost_ + plant_.store.wearPrice * std::max(0.0, netKw));
        if (cost < best) {
            best = cost;
            move.branch = branch;
            move.netKw = netKw;
        }
    }
    return best;
}

void MeritOrder::allocate(int island, double kw, Dispatch& out) const {
    for (int item = 0; item < countOf(items_); ++item)
        if (selected_[item] >= 0)
            out.kw[item] = alternatives_[selected_[item]].lowKw;
    double leftKw = kw - supply_.startKw;
    for (auto segment = supply_.segments.begin(); segment != supply_.segments.end() && leftKw > powerNoiseKw;
         leftKw -= segment++->widthKw)
        out.kw[segment->item] += leftKw > segment->widthKw - powerNoiseKw ? segment->widthKw : leftKw;
    for (int item = 0; item < countOf(items_); ++item) {
        Interval& prices = (items_[item].firm ? out.firm : out.other)[island];
        double aboveKw = selected_[item] < 0 ? 0 : out.kw[item] - alternatives_[selected_[item]].lowKw;
        for (const Segment& segment : segments_) {
            if (segment.item != item || !isSelected(segment))
                continue;
            if (aboveKw > nearLimitKw)
                prices.low = std::max(prices.low, segment.slope);
            aboveKw -= segment.widthKw;
            if (aboveKw < -nearLimitKw)
                prices.high = std::min(prices.high, segment.slope);
        }
    }
}

void MeritOrder::dispatch(const Move& move, Dispatch& out) {
    choose(move.pattern);
    out.kw.assign(items_.size(), 0);
    out.firm.assign(islandCount_, {});
    out.other.assign(islandCount_, {});
    out.storeIsland = storeIsland_;
    for (int island = 0; island < islandCount_; ++island) {
        const bool hasStore = island == storeIsland_;
        select(island, hasStore ? move.branch : bestAlone(island).first);
        if (hasStore)
            buildFor(move.netKw, move.sustainedKw);
        else
            build(infinity, -infinity);
        allocate(island, hasStore ? -move.netKw : 0, out);
    }
    double firmKw = firmFixedKw_;
    for (int item = 0; item < countOf(items_); ++item)
        firmKw += items_[item].firm && items_[item].island == storeIsland_ ? out.kw[item] : 0;
    const double mostKw = plant_.store.mostDischargeKw[step_];
    const bool mayNeed = needsHeadroom_ || (plant_.reserve.isHeadroom && plant_.reserve.perLoadKw[step_] > 0);
    out.energyRoomKw =
        mayNeed && mostKw + plant_.store.mostChargeKw[step_] > 0 ? spareKw_ + move.sustainedKw - firmKw : infinity;
    out.powerRoomKw = mayNeed ? spareKw_ + mostKw - move.netKw - firmKw : infinity;
    out.capacityRoomKw = !plant_.reserve.isHeadroom ? spareKw_ : infinity;
}

} // namespace mgs
