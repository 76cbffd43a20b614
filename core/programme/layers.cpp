#include "core/programme/layers.h"

#include <bit>
#include <utility>

namespace mgs {

namespace {

/// A function of no more pieces than this is left as it is.
constexpr size_t fewPieces = 3;

std::vector<Interval> reachOf(const Plant& plant) {
    const Reservoir& store = plant.store;
    std::vector<Interval> reach{{store.initialKwh, store.initialKwh}};
    for (int step = 0; step < plant.steps; ++step)
        reach.push_back({std::max(store.leastKwh[step],
                                  store.retention * reach.back().low - plant.drawnKwh(store.mostDischargeKw[step])),
                         std::min(store.ceilingKwh,
                                  store.retention * reach.back().high - plant.drawnKwh(-store.mostChargeKw[step]))});
    reach.back().low = std::max(reach.back().low, store.finalKwh);
    return reach;
}

/// Some hundreds of roundings of the largest energy.
double marginFor(const std::vector<Interval>& reach) {
    double margin = 1e-9;
    for (const Interval& energy : reach)
        margin = std::max(margin, 1e-13 * energy.high);
    return margin;
}

} // namespace

LayerMaker::LayerMaker(const Plant& plant, const UnitStates& states, const std::vector<Move>* held)
    : plant_(plant), states_(states), held_(held), reach_(reachOf(plant)), margin_(marginFor(reach_)),
      algebra_(margin_ / 16), cost_(plant, margin_) {}

Layer LayerMaker::last() const {
    const Interval& energy = reach_.back();
    if (energy.low > energy.high + margin_)
        return {};
    return {{{states_.end(), 0, 1}}, {{energy.low - margin_, energy.high + margin_, 0, 0}}};
}

Function& LayerMaker::spare() {
    if (used_ == pool_.size())
        pool_.emplace_back();
    return pool_[used_++];
}

/// Units switch one at a time, so that a step costs a few envelopes for each unit and not one for each pair of states.
void LayerMaker::switchUnit(int unit, int step) {
    switched_.clear();
    table_.assign(std::bit_ceil(8 * candidates_.size() + 1), -1);
    UnitStates::Links links{};
    for (const Candidate& later : candidates_)
        for (int at = 0, count = states_.before(unit, states_.stateOf(later.code, unit), step, links); at < count;
             ++at) {
            const UnitStates::Code code = states_.inOrder(states_.with(later.code, unit, links[at].state), unit);
            size_t slot = code * 0x9e3779b97f4a7c15U >> 32 & (table_.size() - 1);
            while (table_[slot] >= 0 && switched_[table_[slot]].code != code)
                slot = (slot + 1) & (table_.size() - 1);
            if (table_[slot] < 0) {
                table_[slot] = countOf(switched_);
                switched_.push_back({code, nullptr, later.view, later.offset + links[at].cost});
                continue;
            }
            Candidate& same = switched_[table_[slot]];
            Function& envelope = spare();
            algebra_.lowerEnvelope(same.view, same.offset, later.view, later.offset + links[at].cost, envelope);
            same.view = envelope;
            same.offset = 0;
        }
    candidates_.swap(switched_);
}

/// Drops what a state with the same units on and less owed matches or beats.
void LayerMaker::prune(std::span<Candidate> group) {
    for (auto worse = group.begin() + 1; worse < group.end(); ++worse)
        for (auto better = group.begin(); better->rank > worse->rank && !worse->view.empty(); ++better) {
            if (better->view.empty() || better->view.front().from >= worse->view.back().to ||
                better->view.back().to <= worse->view.front().from)
                continue;
            const double handicap = states_.handicap(better->code, worse->code);
            if (std::isinf(handicap))
                continue;
            algebra_.keepBelow(worse->view, better->view, better->offset + handicap - worse->offset, scratch_);
            if (worse->function == nullptr)
                worse->function = &spare();
            worse->function->swap(scratch_);
            worse->view = *worse->function;
        }
}

LayerMaker::Made LayerMaker::make(int step, const Layer& later, double tolerance, Layer& layer) {
    used_ = 0;
    candidates_.clear();
    for (const Layer::Entry& entry : later.entries)
        candidates_.push_back({entry.code, nullptr, later.of(entry), 0});
    for (int unit = 0; held_ == nullptr && unit < countOf(plant_.units); ++unit)
        switchUnit(unit, step);
    for (Candidate& candidate : candidates_) {
        candidate.pattern = held_ != nullptr ? (*held_)[step].pattern : states_.patternOf(candidate.code);
        candidate.rank = states_.rankOf(candidate.code);
    }
    std::sort(candidates_.begin(), candidates_.end(), [](const Candidate& left, const Candidate& right) {
        return std::tie(left.pattern.on, left.pattern.starting, left.pattern.stopping, right.rank, left.code) <
               std::tie(right.pattern.on, right.pattern.starting, right.pattern.stopping, left.rank, right.code);
    });

    layer.entries.clear();
    layer.pieces.clear();
    Made made{infinity, 0};
    cost_.beginStep(step);
    for (auto first = candidates_.begin(), end = first; first != candidates_.end(); first = end) {
        end = std::find_if(first, candidates_.end(),
                           [&](const Candidate& each) { return each.pattern != first->pattern; });
        if (!cost_.commit(first->pattern, held_ != nullptr ? std::optional((*held_)[step].branch) : std::nullopt))
            continue;
        const std::span group(first, end);
        prune(group);
        for (Candidate& candidate : group) {
            if (candidate.view.empty())
                continue;
            cost_.stepBack(candidate.view, scratch_);
            if (candidate.function == nullptr)
                candidate.function = &spare();
            algebra_.rescale(scratch_, plant_.store.retention, std::exchange(candidate.offset, 0),
                             reach_[step].low - margin_, reach_[step].high + margin_, *candidate.function);
            candidate.view = *candidate.function;
        }
        prune(group);
        for (Candidate& candidate : group) {
            if (tolerance > 0 && candidate.view.size() > fewPieces) {
                made.lowered = std::max(made.lowered, algebra_.simplify(candidate.view, tolerance, scratch_));
                candidate.view = scratch_;
            }
            if (candidate.view.empty())
                continue;
            layer.entries.push_back({candidate.code, static_cast<std::uint32_t>(layer.pieces.size()),
                                     static_cast<std::uint32_t>(candidate.view.size())});
            layer.pieces.insert(layer.pieces.end(), candidate.view.begin(), candidate.view.end());
        }
    }
    for (const Piece& piece : layer.pieces)
        made.offset = std::min({made.offset, piece.value, piece.endValue()});
    for (Piece& piece : layer.pieces)
        piece.value -= made.offset;
    return made;
}

} // namespace mgs
