#include "core/programme/step_offers.h"

namespace mgs {

void StepOffers::beginStep(int step) {
    step_ = step;
    pattern_ = {};
    listItems();
}

void StepOffers::commit(const Pattern& pattern) {
    // The list holds every unit, on or off, so it stands until the limit of a start or a stop changes.
    const bool limitsChange = pattern.starting != pattern_.starting || pattern.stopping != pattern_.stopping;
    pattern_ = pattern;
    if (limitsChange)
        listItems();
}

void StepOffers::listItems() {
    storeIsland_ = islandOf(plant_.store.bus);
    items_.clear();
    alternatives_.clear();
    segments_.clear();
    fixedKw_.assign(plant_.isCoupled ? 1 : plant_.islands(step_).buses.size(), 0);
    firmFixedKw_ = 0;
    countedKw_ = plant_.reserve.countedKw[step_];
    for (int unit = 0; unit < countOf(plant_.units); ++unit)
        addUnit(unit);
    for (const Port& port : plant_.ports)
        addPort(port);
    selected_.resize(items_.size());
}

/// Adds to the item that was added last.
inline void StepOffers::addAlternative(double lowKw, double costPerHour) {
    alternatives_.push_back({lowKw, costPerHour});
    ++items_.back().alternativeCount;
}

/// Adds to the alternative that was added last. The segment goes behind those that cost the same.
inline void StepOffers::addSegment(double widthKw, double price) {
    if (widthKw <= 0)
        return;
    const Segment added{widthKw, price, countOf(items_) - 1, countOf(alternatives_) - 1};
    segments_.push_back(added);
    size_t place = segments_.size() - 1;
    while (place > 0 && segments_[place - 1].price > price) {
        segments_[place] = segments_[place - 1];
        --place;
    }
    segments_[place] = added;
}

/// A part of the unit runs at its most efficient output, so the cost is straight from nothing up to there. Beyond that,
/// it follows the curve.
void StepOffers::addFractionalOutput(const std::vector<CostPoint>& points, const Rates& extra, double mostKw) {
    CostPoint reached{points.front().kw, points.front().costPerHour + extra.at(points.front().kw)};
    const double idleCostPerHour = reached.kw > 0 ? 0 : std::min(0.0, reached.costPerHour);
    const auto meanPrice = [&] {
        return reached.kw > 0 ? (reached.costPerHour - idleCostPerHour) / reached.kw : infinity;
    };
    const auto priceUpTo = [&](size_t at) {
        return extra.perKwh +
               (points[at].costPerHour - points[at - 1].costPerHour) / (points[at].kw - points[at - 1].kw);
    };
    const auto widthUpToKw = [&](size_t at) {
        return std::max(0.0, std::min(points[at].kw, mostKw) - points[at - 1].kw);
    };

    size_t next = 1;
    while (next < points.size() && priceUpTo(next) < meanPrice()) {
        reached = {reached.kw + widthUpToKw(next), reached.costPerHour + priceUpTo(next) * widthUpToKw(next)};
        ++next;
    }
    addAlternative(0, idleCostPerHour);
    addSegment(reached.kw, meanPrice());
    for (; next < points.size(); ++next)
        addSegment(widthUpToKw(next), priceUpTo(next));
}

void StepOffers::addUnit(int index) {
    const PlantUnit& unit = plant_.units[index];
    const UnitRules& rules = unit.rules;
    const double mostKw = std::min({rules.availableKw[step_],
                                    rampedLimitKw(rules.startLimitKw, rules.rampUpKw, pattern_.stepsFromStart(index)),
                                    rampedLimitKw(rules.stopLimitKw, rules.rampDownKw, pattern_.stepsToStop(index))});
    const Rates extra = unit.extraRates[step_];
    items_.push_back({islandOf(unit.bus), true, countOf(alternatives_), 0});
    if (unit.isFractional)
        return addFractionalOutput(unit.stretches.front(), extra, mostKw);
    for (const std::vector<CostPoint>& points : unit.stretches) {
        const CostPoint& first = points.front();
        const bool isOutOfReach = items_.back().alternativeCount > 0 && first.kw >= mostKw;
        if (isOutOfReach)
            break;
        addAlternative(first.kw, first.costPerHour + extra.at(first.kw));
        for (size_t at = 1; at < points.size(); ++at) {
            const CostPoint& left = points[at - 1];
            const CostPoint& right = points[at];
            const double slope = (right.costPerHour - left.costPerHour) / (right.kw - left.kw);
            addSegment(std::min(right.kw, mostKw) - left.kw, extra.perKwh + slope);
        }
    }
}

/// The most power that could be worth sending to a port: whatever may be forced on the island, and whatever costs no
/// more than the port pays. Round a loop, dearer power too may be sent, for the sake of the line that it relieves. The
/// units must have been listed.
double StepOffers::mostOfferedKw(const Port& taker) const {
    const bool mayRelieveLine = plant_.hasLoops && plant_.isCongested(step_);
    const double paidPrice = mayRelieveLine ? infinity : taker.terms[step_].outPrice;
    double kw = plant_.store.mostDischargeKw[step_];
    for (const Port& port : plant_.ports) {
        const Terms& terms = port.terms[step_];
        // The reserve can call on a port that is not firm, whatever its price.
        const bool maySupply = &port != &taker && (!port.firm || terms.inPrice <= paidPrice);
        kw += std::max(0.0, terms.fixedKw) + (maySupply ? terms.inKw : 0);
    }
    for (const PlantUnit& unit : plant_.units)
        kw += unit.stretches.size() > 1 ? unit.rules.availableKw[step_] : unit.generator->minKw;
    for (const Segment& segment : segments_) {
        if (segment.price > paidPrice)
            break;
        if (isUnit(segment.item))
            kw += segment.widthKw;
    }
    return kw;
}

void StepOffers::addPort(const Port& port) {
    const Terms& terms = port.terms[step_];
    const int island = islandOf(port.bus);
    double outKw = terms.outKw;
    if (outKw > 0) {
        // A limit that stands for "none" would swamp the digits of every sum. It is cut to well above what could reach
        // the port, so that the cut never binds and never sets a price.
        const double ampleKw = plant_.isCoupled ? plant_.ampleKw : 2 * mostOfferedKw(port) + 1;
        outKw = std::min(outKw, ampleKw);
    }

    if (port.firm && island == storeIsland_)
        firmFixedKw_ += terms.fixedKw;
    else
        fixedKw_[island] += terms.fixedKw;
    // Another island's share of the reserve is taken at its best, which the checker then tests.
    if (port.firm && island != storeIsland_ && plant_.reserve.isHeadroom)
        countedKw_ += outKw - terms.fixedKw;

    items_.push_back({island, port.firm, countOf(alternatives_), 0});
    addAlternative(-outKw, -outKw * terms.outPrice);
    addSegment(outKw, terms.outPrice);
    const bool wouldGoBothWays = outKw > 0 && terms.inKw > 0 && terms.outPrice > terms.inPrice;
    if (wouldGoBothWays || (port.role == Port::Role::Reverse && terms.inKw > 0))
        addAlternative(0, 0);
    addSegment(terms.inKw, terms.inPrice);
}

int StepOffers::branchCount(int island) const {
    const bool allAreConvex = alternatives_.size() == items_.size();
    if (allAreConvex)
        return 1;
    int count = 1;
    for (int item = 0; item < countOf(items_); ++item)
        if (isActive(item, island))
            count *= items_[item].alternativeCount;
    return count;
}

/// A branch is a number with one digit for each item, in the base of that item's count of alternatives.
void StepOffers::select(int island, int branch) {
    Lowest lowest{.firmKw = island == storeIsland_ ? firmFixedKw_ : 0, .otherKw = fixedKw_[island]};
    int digitsLeft = branch;
    for (int index = 0; index < countOf(items_); ++index) {
        if (!isActive(index, island)) {
            selected_[index] = notSelected;
            continue;
        }
        const Item& item = items_[index];
        selected_[index] = item.firstAlternative;
        if (item.alternativeCount > 1) {
            selected_[index] += digitsLeft % item.alternativeCount;
            digitsLeft /= item.alternativeCount;
        }
        const Alternative& alternative = alternatives_[selected_[index]];
        if (item.firm)
            lowest.firmKw += alternative.lowKw;
        else
            lowest.otherKw += alternative.lowKw;
        lowest.costPerHour += alternative.costPerHour;
    }
    lowest_ = lowest;
}

} // namespace mgs
