#include "core/programme/layers.h"

#include "core/programme/tolerances.h"

#include <bit>
#include <tuple>

namespace mgs {

namespace {

/// A function of no more pieces than this is not worth simplifying.
constexpr size_t fewPieces = 3;

/// The margin is some hundreds of roundings of the largest energy, and never less than the least.
constexpr double marginPerStoredKwh = 1e-13;
constexpr double leastMarginKwh = 1e-9;

constexpr int emptyHashSlot = -1;
/// A candidate has at most six links, and usually one or two, so the hash table never fills and is mostly sparse.
constexpr size_t hashSlotsPerCandidate = 8;

/// Fibonacci hashing: the multiplier is 2⁶⁴ over the golden ratio, and the product's upper half is well mixed.
size_t hashOfCode(UnitStates::Code code) {
    return (code * 0x9e3779b97f4a7c15U) >> 32;
}

/// From the initial energy, the store can go no lower than by always discharging, nor higher than by always charging.
std::vector<Interval> reachableEnergiesKwh(const Plant& plant) {
    const Reservoir& store = plant.store;
    std::vector<Interval> reachable{{store.initialKwh, store.openingPrice ? store.ceilingKwh : store.initialKwh}};
    for (int step = 0; step < plant.steps; ++step) {
        const Interval before = reachable.back();
        const double emptiedKwh = store.retention * before.low - plant.drawnKwh(store.mostDischargeKw[step]);
        const double filledKwh = store.retention * before.high - plant.drawnKwh(-store.mostChargeKw[step]);
        reachable.push_back({std::max(store.leastKwh[step], emptiedKwh), std::min(store.ceilingKwh, filledKwh)});
    }
    reachable.back().low = std::max(reachable.back().low, store.finalKwh);
    return reachable;
}

double roundingMarginKwh(const std::vector<Interval>& reachableKwh) {
    double marginKwh = leastMarginKwh;
    for (const Interval& energyKwh : reachableKwh)
        marginKwh = std::max(marginKwh, marginPerStoredKwh * energyKwh.high);
    return marginKwh;
}

bool domainsOverlap(FunctionView one, FunctionView other) {
    return !one.empty() && !other.empty() && one.front().from < other.back().to && one.back().to > other.front().from;
}

/// Returns what it took off.
double shiftLeastCostToZero(Layer& layer) {
    double leastCost = infinity;
    for (const Piece& piece : layer.pieces)
        leastCost = std::min({leastCost, piece.value, piece.endValue()});
    for (Piece& piece : layer.pieces)
        piece.value -= leastCost;
    return leastCost;
}

} // namespace

FunctionView Layer::costOf(UnitStates::Code code) const {
    const auto entry =
        std::find_if(entries.begin(), entries.end(), [&](const Entry& each) { return each.code == code; });
    return entry == entries.end() ? FunctionView() : costOf(*entry);
}

void Layer::add(UnitStates::Code code, FunctionView cost) {
    entries.push_back({code, static_cast<std::uint32_t>(pieces.size()), static_cast<std::uint32_t>(cost.size())});
    pieces.insert(pieces.end(), cost.begin(), cost.end());
}

LayerMaker::LayerMaker(const Plant& plant, const UnitStates& states, const std::vector<Move>* held)
    : plant_(plant), states_(states), held_(held), reachableKwh_(reachableEnergiesKwh(plant)),
      marginKwh_(roundingMarginKwh(reachableKwh_)), algebra_(energyGrainKwh(marginKwh_)), stepCost_(plant, marginKwh_) {
}

Layer LayerMaker::finalLayer() const {
    const Interval& finalKwh = reachableKwh_.back();
    Layer layer;
    const double leastKwh = finalKwh.low - marginKwh_;
    const double slope = 0.0 - plant_.store.closingPrice;
    if (leastKwh <= finalKwh.high)
        layer.add(states_.endCode(), Function{{leastKwh, finalKwh.high + marginKwh_, slope * leastKwh, slope}});
    return layer;
}

/// It is the caller's until the next layer is begun.
Function& LayerMaker::spareBuffer() {
    if (buffersInUse_ == pool_.size())
        pool_.emplace_back();
    return pool_[buffersInUse_++];
}

Function& LayerMaker::ownBufferOf(Candidate& candidate) {
    if (candidate.ownBuffer == nullptr)
        candidate.ownBuffer = &spareBuffer();
    return *candidate.ownBuffer;
}

/// The slot that holds this code's position, or the empty one in which that belongs. Collisions go to the next slot.
inline int& LayerMaker::positionInSwitched(UnitStates::Code code) {
    const size_t mask = positions_.size() - 1;
    size_t slot = hashOfCode(code) & mask;
    while (positions_[slot] != emptyHashSlot && switched_[positions_[slot]].code != code)
        slot = (slot + 1) & mask;
    return positions_[slot];
}

/// Replaces one unit's state in every candidate by each state that can come before it. Where two candidates lead back
/// to the same code, it gets the lower envelope of their costs.
///
/// Units switch one at a time, so that a step takes a few envelopes for each unit, and not one for each pair of states.
void LayerMaker::switchUnit(int unit, int step) {
    const UnitMachine& machine = states_.machine(unit);
    switched_.clear();
    positions_.assign(std::bit_ceil(hashSlotsPerCandidate * candidates_.size() + 1), emptyHashSlot);
    for (const Candidate& later : candidates_)
        for (const UnitMachine::Link& link : machine.linksBefore(states_.stateOf(later.code, unit), step)) {
            const UnitStates::Code code =
                states_.withTwinsInOrder(states_.withState(later.code, unit, link.state), unit);
            const double offset = later.offset + link.cost;
            int& position = positionInSwitched(code);
            if (position == emptyHashSlot) {
                position = countOf(switched_);
                switched_.push_back({code, later.cost, offset});
                continue;
            }
            Candidate& known = switched_[position];
            Function& envelope = spareBuffer();
            algebra_.lowerEnvelope(known.cost, known.offset, later.cost, offset, envelope);
            known.cost = envelope;
            known.offset = 0;
        }
    candidates_.swap(switched_);
}

/// Candidates of one pattern come together, from the highest rank to the lowest.
void LayerMaker::sortIntoGroups(int step) {
    for (Candidate& candidate : candidates_) {
        candidate.pattern = held_ != nullptr ? (*held_)[step].pattern : states_.patternOf(candidate.code);
        candidate.rank = states_.rankOf(candidate.code);
    }
    const auto keyOf = [](const Candidate& each) {
        return std::tuple(each.pattern.on, each.pattern.starting, each.pattern.stopping, -each.rank, each.code);
    };
    std::sort(candidates_.begin(), candidates_.end(),
              [&](const Candidate& left, const Candidate& right) { return keyOf(left) < keyOf(right); });
}

/// A state that has the same units on as another and owes less time leaves the earlier steps more freedom. Wherever it
/// also costs no more, even with its handicap, the other cannot be on the best path, and that part of it is dropped.
void LayerMaker::dropDominated(std::span<Candidate> group) {
    for (Candidate& worse : group.subspan(1))
        for (const Candidate& better : group) {
            if (better.rank <= worse.rank || worse.cost.empty())
                break;
            if (!domainsOverlap(better.cost, worse.cost))
                continue;
            const double handicap = states_.handicap(better.code, worse.code);
            if (std::isinf(handicap))
                continue;
            algebra_.keepBelow(worse.cost, better.cost, better.offset + handicap - worse.offset, scratch_);
            Function& kept = ownBufferOf(worse);
            kept.swap(scratch_);
            worse.cost = kept;
        }
}

/// StepCost gives a function of retention × E. This makes it one of E, over the energies that the store can reach.
void LayerMaker::stepBack(std::span<Candidate> group, int step) {
    const double leastKwh = reachableKwh_[step].low - marginKwh_;
    const double mostKwh = reachableKwh_[step].high + marginKwh_;
    for (Candidate& candidate : group) {
        if (candidate.cost.empty())
            continue;
        stepCost_.stepBack(candidate.cost, scratch_);
        Function& costBefore = ownBufferOf(candidate);
        algebra_.rescale(scratch_, plant_.store.retention, candidate.offset, leastKwh, mostKwh, costBefore);
        candidate.cost = costBefore;
        candidate.offset = 0;
    }
}

/// Returns the most by which it lowered a function.
double LayerMaker::simplifyInto(Layer& layer, std::span<const Candidate> group, double tolerance) {
    double mostLowered = 0;
    for (const Candidate& candidate : group) {
        if (tolerance > 0 && candidate.cost.size() > fewPieces) {
            mostLowered = std::max(mostLowered, algebra_.simplify(candidate.cost, tolerance, scratch_));
            layer.add(candidate.code, scratch_);
        } else if (!candidate.cost.empty()) {
            layer.add(candidate.code, candidate.cost);
        }
    }
    return mostLowered;
}

LayerMaker::Made LayerMaker::make(int step, const Layer& later, double tolerance, Layer& layer) {
    buffersInUse_ = 0;
    candidates_.clear();
    for (const Layer::Entry& entry : later.entries)
        candidates_.push_back({entry.code, later.costOf(entry)});
    std::optional<int> heldBranch;
    if (held_ != nullptr) {
        heldBranch = (*held_)[step].branch;
    } else {
        for (int unit = 0; unit < countOf(plant_.units); ++unit)
            switchUnit(unit, step);
    }
    sortIntoGroups(step);

    layer.entries.clear();
    layer.pieces.clear();
    double mostLowered = 0;
    stepCost_.beginStep(step);
    std::span<Candidate> rest = candidates_;
    while (!rest.empty()) {
        const Pattern pattern = rest.front().pattern;
        const auto groupEnd =
            std::find_if(rest.begin(), rest.end(), [&](const Candidate& each) { return each.pattern != pattern; });
        const std::span<Candidate> group(rest.begin(), groupEnd);
        rest = rest.subspan(group.size());
        if (!stepCost_.commit(pattern, heldBranch))
            continue;
        dropDominated(group);
        stepBack(group, step);
        dropDominated(group);
        mostLowered = std::max(mostLowered, simplifyInto(layer, group, tolerance));
    }
    return {shiftLeastCostToZero(layer), mostLowered};
}

} // namespace mgs
