// Most designs from the relaxation miss a limit by very little, so a slight growth is tried first. Otherwise this is
// marginal analysis: each size is grown in turn, and all together, and the move that gains most towards the limits for
// its cost is taken. The last move is then cut back by bisection.
#include "core/studies/design/growth.h"

namespace mgs {

namespace {

constexpr double slightGrowth = 0.004;
/// A move grows a size by this share of itself, or of a small size if that is more.
constexpr double firstGrowth = 0.15;
constexpr double mostGrowth = 50;
/// The share rises by the first factor after a move that helps, and by the second where none does.
constexpr double growthAfterGain = 1.5;
constexpr double growthAfterNoGain = 4;
constexpr int growthBisections = 3;
/// A move that saves money is taken to cost this share, so that it is judged by its gain.
constexpr double leastCostOfGrowth = 1e-4;

class Growth {
public:
    Growth(const SizeSpace& space, Trials& trials, const GrowthJob& job) : space_(space), trials_(trials), job_(job) {}

    DesignTrial run(const Values& sizes) {
        DesignTrial now = trials_.of(sizes);
        if (now.meetsLimits() || !job_.goesOn(now))
            return now;
        if (DesignTrial slight = trials_.of(slightlyGrown(sizes)); slight.meetsLimits())
            return slight;

        for (double share = firstGrowth; share <= mostGrowth && job_.goesOn(now);) {
            const DesignTrial next = bestMoveFrom(now, share);
            if (next.meetsLimits())
                return cutBack(now, next);
            const bool gains = next.excess < now.excess;
            share *= gains ? growthAfterGain : growthAfterNoGain;
            if (gains)
                now = next;
        }
        return now;
    }

private:
    Values slightlyGrown(Values sizes) const {
        for (const int at : job_.free)
            sizes[at] *= space_.isCoarse(at) ? 1 : 1 + slightGrowth;
        return space_.allowedUpwards(sizes);
    }

    Values grown(const Values& sizes, const std::vector<int>& dimensions, double share) const {
        Values larger = sizes;
        for (const int at : dimensions)
            larger[at] += std::max(space_.dimensions()[at].step, share * std::max(sizes[at], space_.smallSize(at)));
        return space_.allowed(space_.withWholeAssets(larger, sizes));
    }

    /// With no schedule there is no cost to compare, and any that has one is a gain.
    static double gainForCost(const DesignTrial& from, const DesignTrial& to) {
        if (!std::isfinite(from.excess) || !std::isfinite(to.excess))
            return -to.excess;
        const double cost =
            std::max(to.netPresentCost - from.netPresentCost, leastCostOfGrowth * (1 + std::abs(from.netPresentCost)));
        return (from.excess - to.excess) / cost;
    }

    DesignTrial bestMoveFrom(const DesignTrial& now, double share) {
        std::vector<Values> moves{grown(now.sizes, job_.free, share)};
        for (const int at : job_.triesEach ? job_.free : std::vector<int>())
            moves.push_back(grown(now.sizes, {at}, share));
        trials_.tryAll(moves);
        return trials_.of(*std::max_element(moves.begin(), moves.end(), [&](const Values& left, const Values& right) {
            return gainForCost(now, trials_.of(left)) < gainForCost(now, trials_.of(right));
        }));
    }

    DesignTrial cutBack(DesignTrial outside, DesignTrial within) {
        DesignTrial best = within;
        for (int bisection = 0; bisection < growthBisections && job_.goesOn(outside); ++bisection) {
            Values middle = within.sizes;
            for (const int at : job_.free)
                middle[at] = (outside.sizes[at] + within.sizes[at]) / 2;
            const DesignTrial trial = trials_.of(space_.allowed(middle));
            (trial.meetsLimits() ? within : outside) = trial;
            best = std::min(best, trial, isBetterDesign);
        }
        return best;
    }

    const SizeSpace& space_;
    Trials& trials_;
    const GrowthJob& job_;
};

} // namespace

DesignTrial growToMeetLimits(const SizeSpace& space, Trials& trials, const Values& sizes, const GrowthJob& job) {
    return Growth(space, trials, job).run(sizes);
}

} // namespace mgs
