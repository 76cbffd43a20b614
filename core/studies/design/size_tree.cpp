// Each box of sizes has a bound from the relaxed problem, and the lowest is explored next:
//
// - If the relaxed sizes lie between two steps, the box is split there.
// - If a real generator is well above the least size of its box, the box is split just below it. The relaxation knows
//   what part loads cost only for a set of that least size.
// - Otherwise they are a design, and are tried. Real generators may cost more than relaxed ones, so the next number of
//   sets or the next coarse step could still be better. If the effort allows, the box is split into that step and those
//   on each side.
// - A box that holds one design is bounded by that design's own schedules.
//
// A box that cannot beat the best design by the gap is left, and its bound stands.
#include "core/studies/design/size_tree.h"

#include <utility>

namespace mgs {

namespace {

/// A size within this share of a step from a whole one is whole.
constexpr double offStepShare = 1e-3;
/// A box is split at this share of a generator's size, where that has no coarse steps, if its least is below the
/// second.
constexpr double splitShareOfSet = 0.85;
constexpr double lowShareOfSet = 0.7;
/// Where trials are slow, a box is expected to cost this share of what the relaxation has fallen short by elsewhere.
constexpr double likelyShareOfShortfall = 0.5;
/// Stands for the least store that is built at all, as a share of a small one.
constexpr double leastBuiltShare = 0.01;

double stepsUpTo(const Dimension& dimension, double size) {
    return (size - dimension.least) / dimension.step;
}

} // namespace

SizeTree::SizeTree(const SizeSpace& space, const Effort& effort, RelaxedSizing& relaxation, Trials& trials)
    : space_(space), effort_(effort), relaxation_(relaxation), trials_(trials), latest_{space.plainPlant(), -infinity} {
    const SizeBox whole = space.wholeBox();
    open_.emplace(-infinity, Node{whole, -infinity, whole.least});
    const Economics& economics = space.site().economics;
    const std::optional<SizeBox> unbuilt = space.boxOfNoInvestment();
    if (unbuilt && unbuilt->most != whole.most && (economics.fixedCost > 0 || economics.fixedCostPerYear > 0))
        open_.emplace(-infinity, Node{*unbuilt, -infinity, whole.least});
    for (const SizeBox& box : space.boxesOfOtherShareRules())
        open_.emplace(-infinity, Node{box, -infinity, whole.least});
}

double SizeTree::bound() const {
    double least = closedBound_;
    for (const auto& [estimate, node] : open_)
        least = std::min(least, node.bound);
    return least;
}

double SizeTree::estimate() const {
    return open_.empty() ? closedEstimate_ : std::min(closedEstimate_, open_.begin()->first);
}

void SizeTree::close(double bound, double estimate) {
    closedBound_ = std::min(closedBound_, bound);
    closedEstimate_ = std::min(closedEstimate_, std::max(bound, estimate));
}

/// The one whose rounding would change the plant most.
std::optional<int> SizeTree::dimensionBetweenSteps(const Values& sizes) const {
    std::optional<int> chosen;
    double largestChange = 0;
    for (int at = 0; at < space_.count(); ++at) {
        const Dimension& each = space_.dimensions()[at];
        if (each.step == 0 || sizes[at] < each.least)
            continue;
        const double offStep = std::abs(std::remainder(stepsUpTo(each, sizes[at]), 1.0));
        const double change = offStep * each.step / space_.suggestedTop(at);
        if (offStep > offStepShare && change > largestChange) {
            chosen = at;
            largestChange = change;
        }
    }
    return chosen;
}

/// Opens the parts of the box up to `below` and from `above`, where there are any.
void SizeTree::splitAt(const Node& node, double estimate, int at, double below, double above) {
    const Dimension& each = space_.dimensions()[at];
    const double rounding = offStepShare * each.step;
    Node part = node;
    part.isLeaf = false;
    if (below >= node.box.least[at] - rounding)
        open_.emplace(estimate, part)->second.box.most[at] = each.snapped(below);
    if (above <= node.box.most[at] + rounding)
        open_.emplace(estimate, part)->second.box.least[at] = each.snapped(above);
}

/// A store that may be left out is relaxed to any power from zero. It has either none, or the least of its range.
bool SizeTree::splitStoreWithTooLittlePower(const Node& node, double estimate) {
    for (int at = 0; at < space_.count(); ++at) {
        if (space_.dimensions()[at].measure != SizeMeasure::Power || !space_.followsItsAsset(at))
            continue;
        const double leastBuilt =
            std::max(space_.dimensions()[at - 1].step, leastBuiltShare * space_.smallSize(at - 1));
        const bool isBuilt = node.near[at - 1] > offStepShare * leastBuilt;
        if (isBuilt && node.box.least[at - 1] == 0 && node.near[at] < (1 - offStepShare) * node.box.least[at]) {
            splitAt(node, estimate, at - 1, 0, leastBuilt);
            return true;
        }
    }
    return false;
}

/// Whether this is the size of a real generator, and a box that begins at it would know more of its part loads.
bool SizeTree::gainsBySplittingAt(const Node& node, int at, double kw) const {
    const Dimension& each = space_.dimensions()[at];
    return each.section == "generators" && each.measure == SizeMeasure::Size &&
           hasPartLoadCosts(space_.site().generators[each.asset]) &&
           kw > std::max(space_.lowestLoadKw(at), space_.leastBuilt(node.box, at));
}

bool SizeTree::splitBelowLargeSet(const Node& node, double estimate) {
    for (int at = 0; at < space_.count(); ++at) {
        const Dimension& each = space_.dimensions()[at];
        const double kw = node.near[at];
        const bool isCoarse = space_.isCoarse(at);
        const double splitKw = each.snapped(isCoarse ? kw : roundedUpSize(splitShareOfSet * kw));
        if (gainsBySplittingAt(node, at, splitKw) && (isCoarse || node.box.least[at] < lowShareOfSet * kw)) {
            splitAt(node, estimate, at, splitKw - each.step, splitKw);
            return true;
        }
    }
    return false;
}

void SizeTree::splitIntoValleys(const Node& node, double estimate) {
    // Where the relaxation has missed what makes a design fail, the best may be many steps away.
    const bool explores = effort_.exploresValleys || (effort_.exploresAfterFailure && !std::isfinite(leastShortfall_));
    for (int at = 0; at < space_.count() && explores; ++at) {
        if (!space_.isCoarse(at) || node.box.least[at] == node.box.most[at])
            continue;
        const Dimension& each = space_.dimensions()[at];
        const double size = each.snapped(node.near[at]);
        Node own = node;
        own.box.least[at] = own.box.most[at] = size;
        open_.emplace(estimate, own);
        splitAt(node, estimate, at, size - each.step, size + each.step);
        return;
    }
    close(node.bound, estimate);
}

bool SizeTree::cannotBeatBest(double estimate) const {
    const DesignTrial best = trials_.best();
    if (!best.meetsLimits() || estimate == infinity)
        return best.meetsLimits();
    const bool countsShortfall = !effort_.isThorough && std::isfinite(leastShortfall_);
    const double likelyCost = estimate + (countsShortfall ? likelyShareOfShortfall * leastShortfall_ : 0);
    return relativeGap(best.netPresentCost, likelyCost) <= effort_.treeGap;
}

DesignTrial SizeTree::trySuggestion(const Suggestion& suggestion) {
    suggestions_.push_back(suggestion);
    return trials_.of(suggestion.sizes);
}

void SizeTree::tryLeaf(const Node& node, double estimate) {
    const DesignTrial trial = trySuggestion({space_.allowedUpwards(node.near), estimate});
    if (trial.meetsLimits())
        leastShortfall_ = std::min(leastShortfall_, std::max(0.0, trial.netPresentCost - estimate));
    if (node.box.isPoint())
        close(std::max(node.bound, trial.sizes == node.box.least ? trial.bound : -infinity), estimate);
    else
        splitIntoValleys(node, estimate);
}

/// Slow trials are saved for sizes that will not change. But cost is flat near its least, so the nearest fine steps are
/// often within the gap.
void SizeTree::branch(Node node, double estimate) {
    latest_ = {space_.allowedUpwards(node.near), estimate};
    if (const std::optional<int> between = dimensionBetweenSteps(node.near)) {
        if (!space_.isCoarse(*between) ||
            (suggestions_.empty() &&
             (effort_.isThorough || (effort_.showsFirstDesign && !trials_.best().meetsLimits()))))
            trySuggestion(latest_);
        const Dimension& each = space_.dimensions()[*between];
        const double below = each.least + each.step * std::floor(stepsUpTo(each, node.near[*between]));
        splitAt(node, estimate, *between, below, below + each.step);
    } else if (!splitBelowLargeSet(node, estimate) && !splitStoreWithTooLittlePower(node, estimate)) {
        node.isLeaf = true;
        open_.emplace(estimate, std::move(node));
    }
}

void SizeTree::relax(Node node, double estimate) {
    const Relaxed relaxed = relaxation_.solve(node.box, node.near, std::exchange(node.needsStrictLimits, false));
    if (++relaxedBoxes_ == 1) {
        onFirstRelaxation();
        trials_.steerBy(relaxed.weights);
        trials_.expectCost(relaxed.estimate);
    }
    node.bound = std::max(node.bound, relaxed.bound);
    estimate = std::max(estimate, relaxed.estimate);
    if (relaxed.breaksLimits) {
        node.needsStrictLimits = true;
        open_.emplace(estimate, std::move(node));
        return;
    }
    // A single design can be tried even if the solver has failed.
    node.near = node.box.isPoint() ? node.box.least : relaxed.sizes;
    if (node.near.empty() || estimate == infinity)
        close(node.bound, estimate);
    else
        branch(std::move(node), estimate);
}

bool SizeTree::advance() {
    // A design that has yet to be found is worth more work than a better one.
    const bool hasDesign = trials_.best().meetsLimits() && !suggestions_.empty();
    const bool mayRelax = relaxedBoxes_ < effort_.mostRelaxations * (hasDesign ? 1 : 2);
    const auto next =
        std::find_if(open_.begin(), open_.end(), [&](const auto& each) { return mayRelax || each.second.isLeaf; });
    if (next == open_.end() || trials_.isStopped() || cannotBeatBest(next->first))
        return false;

    auto [estimate, node] = std::pair<double, Node>(*next);
    open_.erase(next);
    if (node.isLeaf)
        tryLeaf(node, estimate);
    else
        relax(std::move(node), estimate);
    return true;
}

std::vector<Suggestion> SizeTree::suggestions() const {
    return suggestions_.empty() ? std::vector{latest_} : suggestions_;
}

} // namespace mgs
