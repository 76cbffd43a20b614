// The relaxation leaves out what starts and part loads cost, so the best real design lies near its sizes and not at
// them. The search goes through these stages, and ends as soon as the gap is narrow enough:
//
// 1. From each suggestion that could beat the best design: grow it until it meets the limits, and descend.
// 2. Where the gap is wide, the same from the plants that would suit dearer running. The relaxation makes running too
//    cheap, so it builds too little: under a falling block tariff it may build nothing.
// 3. The same from other sizes of each generator, since each suits another plant and the way between may be uphill.
// 4. Move to a neighbouring coarse step while that is better. Under a rule, whose cost has many valleys, also descend
//    from a much larger and a much smaller size of each asset.
// 5. Descend closely, again and again, since a simplex may collapse against a limit.
// 6. Where a short horizon was steered by prices, descend once more with the MILP.
#include "core/studies/design/local_search.h"

#include "core/studies/design/growth.h"
#include "core/studies/design/nelder_mead.h"
#include "core/studies/steering/commitment_needs.h"

namespace mgs {

namespace {

constexpr int mostClosingRounds = 4;
/// A round of close descents that gains less than this share is the last.
constexpr double noticeableGain = 1e-3;

/// Beyond this gap, the best design may be far away, and the search gets more trials.
constexpr double wideDesignGap = 0.03;
/// Beyond this one, the relaxation is a poor guide, and descents begin widely.
constexpr double farDesignGap = 0.1;
/// It gets at least so many while it has found no design at all.
constexpr int leastTrialsForAnyDesign = 30;
/// A design that costs this share more than the best may beat it once its fine sizes are chosen again.
constexpr double promisingShare = 0.015;
constexpr double promisingShareIfThorough = 0.1;
/// The worse the relaxation is as a guide, the more a start may gain.
constexpr double promisingShareOfGap = 0.3;

/// About the share by which cost rises as a design is grown by enough to lose one unit of excess over the limits.
constexpr double costOfExcess = 0.1;

/// Factors on the cost of running, each of which gives the relaxation another plant. A descent starts from the best
/// few.
constexpr std::array dearerRunningFactors{1.3, 1.7, 2.4, 3.6, 6.0, 12.0};
constexpr int mostOtherPlants = 3;

/// Of a generator's suggested top.
constexpr std::array restartShares{0.0, 0.15, 0.3, 0.5, 0.75};
constexpr double neighbourShare = 0.2;
constexpr int mostCloselySteeredTrials = 50;
constexpr int mostTrialsForNearest = 40;

class LocalSearch {
public:
    LocalSearch(const SizeSpace& space, const Effort& effort, const SizeTree& tree, RelaxedSizing& relaxation,
                Trials& trials)
        : space_(space), effort_(effort), tree_(tree), relaxation_(relaxation), trials_(trials),
          fine_(space.fineDimensions()) {}

    void run() {
        const std::vector<Values> dearer = plantsForDearerRunning();
        descendFromSuggestions();
        descendFromOtherPlants(dearer);
        restartFromOtherGenerators();
        climbCoarseSteps();
        jumpToOtherValleys();
        descendClosely();
        descendWithCloseSteering();
    }

private:
    /// Infinite until some design meets the limits.
    double gapTo(double estimate) const {
        const DesignTrial best = trials_.best();
        if (!best.meetsLimits())
            return infinity;
        return estimate == infinity ? 0 : relativeGap(best.netPresentCost, estimate);
    }

    /// Whether a cheaper design is still wanted, and so many more trials may be spent on it.
    bool goesOn(int trials = 1) const {
        const double gap = gapTo(tree_.estimate());
        int mostTrials = effort_.mostTrials;
        if (gap > wideDesignGap)
            mostTrials *= gap > farDesignGap ? trialsOfFarGapOverUsual : trialsOfWideGapOverUsual;
        if (!trials_.best().meetsLimits())
            mostTrials = std::max(mostTrials, leastTrialsForAnyDesign);
        return gap > effort_.enoughGap && trials_.count() + trials <= mostTrials && !trials_.isStopped();
    }

    bool isPromising(const DesignTrial& trial) const {
        const double share = std::max(effort_.isThorough ? promisingShareIfThorough : promisingShare,
                                      promisingShareOfGap * gapTo(tree_.estimate()));
        return !trials_.best().meetsLimits() || !std::isfinite(trial.netPresentCost) ||
               relativeGap(trial.netPresentCost, trials_.best().netPresentCost) <= share;
    }

    DesignTrial descend(const Values& start, const std::vector<int>& free, DescentScale scale) {
        // Its first simplex alone gains little.
        if (free.empty() || !goesOn(2 * countOf(free)))
            return trials_.of(start);
        return descendByNelderMead(space_, trials_, start, free, scale, [this] { return goesOn(); });
    }

    /// Designs that differ only in their `free` sizes lie in one valley, so its name is the sizes with those blanked
    /// out.
    Values valleyOf(Values sizes, const std::vector<int>& free) const {
        for (const int at : free)
            sizes[at] = -1;
        return sizes;
    }

    /// Coarse sizes grow too while no design has met the limits. After that, other valleys have their own turn.
    DesignTrial grownToMeetLimits(const Values& sizes, std::vector<int> free) {
        const bool hasDesign = trials_.best().meetsLimits();
        for (int at = 0; at < space_.count() && !hasDesign; ++at)
            if (space_.dimensions()[at].isOpen() && !contains(free, at))
                free.push_back(at);
        return growToMeetLimits(
            space_, trials_, sizes,
            {.free = free,
             .triesEach = effort_.isThorough || !hasDesign || gapTo(tree_.estimate()) > farDesignGap,
             .goesOn = [this](const DesignTrial& trial) { return goesOn() && isPromising(trial); }});
    }

    /// Each valley is settled once.
    DesignTrial settle(const Values& start, const std::vector<int>& free) {
        if (!isPromising(trials_.of(start)) || !settledValleys_.insert(valleyOf(start, free)).second)
            return trials_.of(start);
        DesignTrial within = grownToMeetLimits(start, free);
        const bool isHopeless = !within.meetsLimits() && trials_.best().meetsLimits() && !effort_.isThorough;
        if (isHopeless || !isPromising(within))
            return within;
        settledValleys_.insert(valleyOf(within.sizes, free));
        return descend(within.sizes, free, gapTo(tree_.estimate()) > farDesignGap ? wideDescent : effort_.descent);
    }

    void descendFromSuggestions() {
        std::map<Values, Suggestion> ofValleys;
        for (const Suggestion& each : tree_.suggestions())
            if (Suggestion& kept = ofValleys.try_emplace(valleyOf(each.sizes, fine_), each).first->second;
                isBetterDesign(trials_.of(each.sizes), trials_.of(kept.sizes)))
                kept = each;
        // One that misses a limit may miss it by very little, so that only adds to its cost.
        std::multimap<double, Suggestion> byCost;
        for (const auto& [valley, each] : ofValleys)
            if (const DesignTrial trial = trials_.of(each.sizes); std::isfinite(trial.netPresentCost))
                byCost.emplace(trial.netPresentCost + costOfExcess * trial.excess * std::abs(trial.netPresentCost),
                               each);
            else
                byCost.emplace(infinity, each);
        for (const auto& [cost, each] : byCost)
            if (goesOn() && gapTo(each.estimate) > effort_.enoughGap)
                settle(each.sizes, fine_);
    }

    /// They are tried before any descent, which might otherwise spend all the trials on a poor start. The ladder ends
    /// once it has passed the best plant by far.
    std::vector<Values> plantsForDearerRunning() {
        std::vector<Values> plants;
        for (const double factor : dearerRunningFactors) {
            if (fine_.empty() || !goesOn() ||
                gapTo(tree_.estimate()) <= (effort_.isThorough ? wideDesignGap : farDesignGap))
                break;
            const Values sizes = relaxation_.sizesIfRunningWereDearer(factor, trials_.best().sizes);
            if (sizes.empty())
                break;
            const DesignTrial trial = trials_.of(plants.emplace_back(space_.allowedUpwards(sizes)));
            if (!effort_.isThorough && !isPromising(trial))
                break;
        }
        std::sort(plants.begin(), plants.end(), [&](const Values& left, const Values& right) {
            return isBetterDesign(trials_.of(left), trials_.of(right));
        });
        return plants;
    }

    void descendFromOtherPlants(const std::vector<Values>& plants) {
        std::vector<Values> starts;
        for (const Values& plant : plants) {
            const bool isNew = std::none_of(starts.begin(), starts.end(),
                                            [&](const Values& start) { return areAlikeSizes(start, plant); });
            if (!isNew || countOf(starts) == (effort_.isThorough ? mostOtherPlants : 1))
                continue;
            starts.push_back(plant);
            settledValleys_.erase(valleyOf(plant, fine_));
            settle(plant, fine_);
        }
    }

    /// The relaxation chooses the other sizes, and says whether they could beat the best.
    void restartWith(int at, double size) {
        SizeBox box = space_.wholeBox();
        const Values best = trials_.best().sizes;
        for (int other = 0; other < space_.count(); ++other)
            if (space_.dimensions()[other].measure == SizeMeasure::Count)
                box.least[other] = box.most[other] = std::max(best[other], std::min(1.0, box.most[other]));
        box.least[at] = box.most[at] = size;
        const Relaxed relaxed = relaxation_.solve(box, best);
        if (relaxed.sizes.empty() || gapTo(relaxed.estimate) <= effort_.enoughGap)
            return;
        std::vector<int> others = fine_;
        std::erase(others, at);
        const DesignTrial settled = settle(space_.allowedUpwards(relaxed.sizes), others);
        if (settled.meetsLimits() &&
            relativeGap(settled.netPresentCost, trials_.best().netPresentCost) <= wideDesignGap)
            descend(settled.sizes, fine_, effort_.descent);
    }

    void restartFromOtherGenerators() {
        if (!needsCommitment(space_.site()) && !isRule(space_.site().solver.method))
            return;
        for (const int at : fine_) {
            const Dimension& each = space_.dimensions()[at];
            if (each.section != "generators")
                continue;
            std::set<double> sizes;
            for (const double share : restartShares)
                sizes.insert(each.snapped(share > 0 ? roundedUpSize(share * space_.suggestedTop(at)) : 0));
            for (const double size : sizes)
                if (goesOn() && (effort_.isThorough || gapTo(tree_.estimate()) > wideDesignGap))
                    restartWith(at, size);
        }
    }

    /// One step more or fewer in each dimension that has steps, and one coarse step traded for one of another.
    std::vector<Values> stepsAround(const Values& sizes) const {
        const auto moved = [&](Values design, int at, int steps) {
            design[at] += steps * space_.dimensions()[at].step;
            return design;
        };
        std::vector<Values> moves;
        for (int at = 0; at < space_.count(); ++at) {
            moves.push_back(moved(sizes, at, 1));
            moves.push_back(moved(sizes, at, -1));
            for (int other = 0; other < space_.count() && space_.isCoarse(at); ++other)
                if (other != at && space_.isCoarse(other))
                    moves.push_back(moved(moved(sizes, at, 1), other, -1));
        }
        std::vector<Values> designs;
        for (const Values& move : moves)
            if (const Values design = space_.allowed(move);
                move != sizes && design != sizes && !contains(designs, design))
                designs.push_back(design);
        return designs;
    }

    void climbCoarseSteps() {
        Values last;
        while (goesOn() && trials_.best().sizes != last) {
            last = trials_.best().sizes;
            const std::vector<Values> neighbours = stepsAround(last);
            if (goesOn(countOf(neighbours)))
                trials_.tryAll(neighbours);
            for (const Values& neighbour : neighbours)
                if (goesOn())
                    settle(neighbour, fine_);
        }
    }

    void jumpToOtherValleys() {
        for (const double factor : effort_.jumps)
            for (const int at : fine_) {
                if (space_.followsItsAsset(at) || !goesOn())
                    continue;
                Values sizes = trials_.best().sizes;
                for (const int other : fine_)
                    if (space_.dimensions()[other].isOfSameAsset(space_.dimensions()[at]))
                        sizes[other] = factor * std::max(sizes[other], factor > 1 ? space_.smallSize(other) : 0);
                descend(space_.allowed(sizes), fine_, wideDescent);
            }
    }

    void descendClosely() {
        for (int round = 0; round < mostClosingRounds && goesOn(); ++round) {
            const DesignTrial before = trials_.best();
            for (const DescentScale& scale : effort_.closingDescents)
                descend(trials_.best().sizes, fine_, scale);
            const DesignTrial after = trials_.best();
            const bool isNearer = after.excess < (1 - noticeableGain) * before.excess;
            if (!isNearer &&
                !(after.meetsLimits() && relativeGap(before.netPresentCost, after.netPresentCost) > noticeableGain))
                return;
            climbCoarseSteps();
        }
    }

    /// It starts from the best design, or from a suggestion that only the rough steering made look worse.
    void descendWithCloseSteering() {
        const Values best = trials_.best().sizes;
        if (trials_.isStopped() || gapTo(tree_.estimate()) <= effort_.enoughGap || !trials_.steerCloselyFromNowOn())
            return;
        std::vector<Values> starts = stepsAround(best);
        starts.push_back(best);
        for (const Suggestion& each : tree_.suggestions())
            if (gapTo(each.estimate) > effort_.enoughGap && countOf(starts) < mostCloselySteeredTrials / 2)
                starts.push_back(each.sizes);
        const int mostTrials = trials_.count() + mostCloselySteeredTrials;
        trials_.tryAll(starts);
        const auto hasTrialsLeft = [&] { return trials_.count() < mostTrials && !trials_.isStopped(); };
        for (const DescentScale& scale : {wideDescent, DescentScale{-wideDescent.reach, wideDescent.tolerance}})
            if (hasTrialsLeft() && !fine_.empty())
                descendByNelderMead(space_, trials_, trials_.best().sizes, fine_, scale, hasTrialsLeft);
    }

    const SizeSpace& space_;
    const Effort& effort_;
    const SizeTree& tree_;
    RelaxedSizing& relaxation_;
    Trials& trials_;
    const std::vector<int> fine_;
    std::set<Values> settledValleys_;
};

} // namespace

void searchLocally(const SizeSpace& space, const Effort& effort, const SizeTree& tree, RelaxedSizing& relaxation,
                   Trials& trials) {
    LocalSearch(space, effort, tree, relaxation, trials).run();
}

void approachLimits(const SizeSpace& space, const Effort& effort, Trials& trials) {
    trials.of(space.allowed(space.wholeBox().most));
    const int mostTrials = trials.count() + std::min(effort.mostTrials, mostTrialsForNearest);
    const auto goesOn = [&] { return trials.count() < mostTrials && !trials.isStopped(); };
    if (goesOn() && std::isfinite(trials.best().excess))
        descendByNelderMead(space, trials, trials.best().sizes, space.fineDimensions(), effort.descent, goesOn);
}

void tryNeighboursOfBest(const SizeSpace& space, const Effort& effort, Trials& trials) {
    const Values best = trials.best().sizes;
    std::vector<Values> neighbours;
    for (const int sign : {1, -1})
        for (int at = 0; at < space.count(); ++at) {
            Values sizes = best;
            sizes[at] += sign * std::max(space.dimensions()[at].step, neighbourShare * best[at]);
            if (sizes = space.allowed(sizes); sizes != best && countOf(neighbours) < effort.mostNeighbours)
                neighbours.push_back(sizes);
        }
    trials.tryAll(neighbours);
}

} // namespace mgs
