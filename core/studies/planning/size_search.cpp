// The search knows net present cost only by pricing one design at a time, so it proves nothing. If there are few
// designs it tries them all. Otherwise it goes through these stages, each of which starts from the incumbent, the best
// design so far:
//
// 1. A wide sample of the ranges.
// 2. A rough descent, in which sizes that come in steps may take any value.
// 3. Settling: those sizes are rounded to whole steps, the others descend again, and neighbouring steps are tried.
// 4. Restarts from other sizes of each generator.
// 5. Where the limits have mattered, a close descent, since the best design then lies on a limit.
#include "core/studies/planning/size_search.h"

#include "core/studies/planning/nelder_mead.h"

namespace mgs {

namespace {

/// Up to this many designs, all are tried.
constexpr double mostEnumerated = 64;
constexpr int samplesPerDimension = 4;
/// A rival whose value is within this share of the incumbent's may beat it once its other sizes are chosen again.
constexpr double promisingShare = 0.015;

constexpr DescentScale roughDescent{.reach = 0.15, .tolerance = 2e-3};
constexpr DescentScale settlingDescent{.reach = 0.05, .tolerance = 1e-4};
constexpr DescentScale neighbourDescent{.reach = 0.04, .tolerance = 3e-4};
constexpr DescentScale closeDescent{.reach = 0.03, .tolerance = 1e-4};

/// A Halton sequence fills a cube evenly with no random numbers. Each dimension has a prime base, in which the digits
/// of the index are mirrored about the point: 6 is 110 in base 2, and gives 0.011, or 3/8.
double haltonAt(int index, int dimension) {
    constexpr std::array primes{2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37};
    const int base = primes[dimension % primes.size()];
    // A dimension that has to use a base again is shifted along the sequence.
    const int shift = dimension / countOf(primes);
    double value = 0;
    double placeValue = 1;
    for (int rest = index + shift; rest > 0; rest /= base) {
        placeValue /= base;
        value += placeValue * (rest % base);
    }
    return value;
}

double countOfAllowedSizes(const Dimension& stepped) {
    return 1 + std::round((stepped.most - stepped.least) / stepped.step);
}

class Searcher {
public:
    explicit Searcher(const SizeSearch& search) : search_(search), dimensions_(search.dimensions), trials_(search) {
        for (int at = 0; at < countOf(dimensions_); ++at) {
            if (!dimensions_[at].isOpen())
                continue;
            open_.push_back(at);
            if (dimensions_[at].step > 0)
                stepped_.push_back(at);
            else
                continuous_.push_back(at);
        }
    }

    std::vector<PricedSizes> run() {
        if (countOfDesigns() <= mostEnumerated)
            tryEveryDesign();
        else
            searchInStages();
        return trials_.rankedDesigns();
    }

private:
    double countOfDesigns() const {
        if (!continuous_.empty())
            return infinity;
        double designs = 1;
        for (const int at : stepped_)
            designs *= countOfAllowedSizes(dimensions_[at]);
        return designs;
    }

    void tryEveryDesign() {
        const auto allowedSizes = [&](int at) {
            Values sizes(static_cast<size_t>(countOfAllowedSizes(dimensions_[at])));
            for (int steps = 0; steps < countOf(sizes); ++steps)
                sizes[steps] = dimensions_[at].least + steps * dimensions_[at].step;
            return sizes;
        };
        trials_.expect(countOfDesigns());
        trials_.bestOf(combinations(Values(dimensions_.size()), allowedSizes));
    }

    void searchInStages() {
        trials_.expect(likelyTrials());
        const SearchPoint sampled = bestOfSample();
        const SearchPoint rough = descend(sampled, open_, roughDescent);
        const SearchPoint settled = settle(rough);
        const SearchPoint incumbent = restartFromOtherGenerators(settled);
        if (trials_.anyBreaksLimits())
            descend(incumbent, continuous_, closeDescent);
    }

    /// A rule of thumb, for the progress bar alone.
    double likelyTrials() const {
        const int open = countOf(open_);
        return 12 + 10.0 * open * (1 + open / 2.0) * (search_.isThorough ? 2.5 : 1);
    }

    SearchPoint descend(const SearchPoint& start, const std::vector<int>& free, DescentScale scale) {
        return descendByNelderMead(trials_, start, free, scale);
    }

    bool isPromising(const SearchPoint& rival, const SearchPoint& incumbent) {
        const double incumbentValue = trials_.valueAt(incumbent);
        return trials_.valueAt(rival) < incumbentValue + promisingShare * std::abs(incumbentValue);
    }

    /// `sizes`, with every combination of the choices in each stepped dimension; at most mostEnumerated of them.
    std::vector<SearchPoint> combinations(const Values& sizes, const std::function<Values(int at)>& choicesIn) const {
        std::vector<Values> designs{sizes};
        for (const int at : stepped_) {
            std::vector<Values> extended;
            for (Values design : designs)
                for (const double size : choicesIn(at)) {
                    design[at] = size;
                    if (extended.size() < mostEnumerated)
                        extended.push_back(design);
                }
            designs = std::move(extended);
        }
        std::vector<SearchPoint> points;
        points.reserve(designs.size());
        for (const Values& design : designs)
            points.push_back(trials_.pointAt(design));
        return points;
    }

    /// The sample is the hints, the sizes as entered, the smallest plant, and points of a Halton sequence. If none of
    /// those is feasible, the largest plant is tried too.
    SearchPoint bestOfSample() {
        Values entered;
        for (const Dimension& each : dimensions_)
            entered.push_back(each.entered);
        const SearchPoint smallest(dimensions_.size(), 0);
        const SearchPoint largest(dimensions_.size(), 1);

        std::vector<SearchPoint> sample;
        sample.reserve(search_.hints.size());
        for (const Values& hint : search_.hints)
            sample.push_back(trials_.pointAt(hint));
        sample.push_back(trials_.pointAt(entered));
        sample.push_back(smallest);
        for (int index = 1; index <= samplesPerDimension * countOf(open_); ++index) {
            SearchPoint point = smallest;
            for (int at = 0; at < countOf(open_); ++at)
                point[open_[at]] = haltonAt(index, at);
            sample.push_back(point);
        }

        const SearchPoint best = trials_.bestOf(sample);
        return trials_.isFeasible(best) ? best : trials_.bestOf({best, largest});
    }

    /// The best way to round each stepped size down or up.
    SearchPoint roundToSteps(const SearchPoint& point) {
        if (stepped_.empty())
            return point;
        const Values sizes = trials_.sizesAt(point);
        // Just under half a step each way snaps to the steps on both sides, and leaves a whole step where it is.
        const auto downAndUp = [&](int at) {
            const double nearlyHalfStep = 0.499 * dimensions_[at].step;
            return Values{sizes[at] - nearlyHalfStep, sizes[at] + nearlyHalfStep};
        };
        return trials_.bestOf(combinations(sizes, downAndUp));
    }

    /// Turns a rough point into a design in whole steps that no neighbouring design beats.
    SearchPoint settle(const SearchPoint& rough) {
        SearchPoint incumbent = descend(roundToSteps(rough), continuous_, settlingDescent);
        while (!trials_.isStopped()) {
            const std::optional<SearchPoint> better = betterNeighbourOf(incumbent);
            if (!better)
                break;
            incumbent = *better;
        }
        return incumbent;
    }

    /// One step more or fewer in each stepped dimension, and one step of each traded for one of another. Designs whose
    /// own neighbours have been tried are left out.
    std::vector<SearchPoint> neighboursOf(const SearchPoint& point) const {
        const Values own = trials_.sizesAt(point);
        const auto moved = [&](Values sizes, int at, int steps) {
            sizes[at] += steps * dimensions_[at].step;
            return sizes;
        };
        std::vector<Values> moves;
        for (const int at : stepped_) {
            const Values larger = moved(own, at, 1);
            moves.push_back(larger);
            moves.push_back(moved(own, at, -1));
            for (const int other : stepped_)
                if (other != at)
                    moves.push_back(moved(larger, other, -1));
        }

        std::vector<SearchPoint> neighbours;
        for (const Values& move : moves) {
            const SearchPoint neighbour = trials_.pointAt(move);
            const Values withinRanges = trials_.sizesAt(neighbour);
            if (withinRanges != own && !contains(explored_, withinRanges))
                neighbours.push_back(neighbour);
        }
        return neighbours;
    }

    std::optional<SearchPoint> betterNeighbourOf(const SearchPoint& incumbent) {
        const std::vector<SearchPoint> neighbours = neighboursOf(incumbent);
        if (neighbours.empty())
            return std::nullopt;
        const double incumbentValue = trials_.valueAt(incumbent);
        SearchPoint rival = trials_.bestOf(neighbours);
        explored_.push_back(trials_.sizesAt(incumbent));
        // The continuous sizes suit the incumbent, so a rival gets its own before it is judged.
        if (isPromising(rival, incumbent) || trials_.breaksLimits(rival))
            rival = descend(rival, continuous_, neighbourDescent);
        if (trials_.valueAt(rival) >= incumbentValue)
            return std::nullopt;
        return rival;
    }

    /// Descends from another start, and returns the better of what that finds and the incumbent.
    SearchPoint challenge(const SearchPoint& incumbent, const SearchPoint& start, const std::vector<int>& free) {
        const SearchPoint rough = descend(start, free, roughDescent);
        if (!isPromising(rough, incumbent))
            return incumbent;
        const SearchPoint rival = settle(rough);
        return trials_.valueAt(rival) < trials_.valueAt(incumbent) ? rival : incumbent;
    }

    /// The sizes of a generator to start again from, as shares of the peak load. Where trials are dear, the only doubt
    /// that is worth them is whether it was right to leave the generator out.
    Values restartSharesOfPeak(double incumbentKw) const {
        if (search_.isThorough)
            return {1, 0.7, 0.4};
        return incumbentKw > 0 ? Values() : Values{0.6};
    }

    /// Each size of generator suits another plant, and the way from one such local minimum to the next may be uphill.
    /// So each generator in turn is held at other sizes while the rest descend.
    SearchPoint restartFromOtherGenerators(SearchPoint incumbent) {
        for (const int at : open_) {
            if (dimensions_[at].section != "generators")
                continue;
            std::vector<int> others = open_;
            std::erase(others, at);
            const double incumbentKw = trials_.sizesAt(incumbent)[at];
            Values triedKw{incumbentKw};
            for (const double share : restartSharesOfPeak(incumbentKw)) {
                Values sizes = trials_.sizesAt(incumbent);
                sizes[at] = dimensions_[at].snapped(share * search_.peakKw);
                if (!contains(triedKw, sizes[at]) && !trials_.isStopped())
                    incumbent = challenge(incumbent, trials_.pointAt(sizes), others);
                triedKw.push_back(sizes[at]);
            }
        }
        // A simplex may collapse short of the minimum, which a fresh one from the same point finds out.
        if (search_.isThorough)
            incumbent = challenge(incumbent, incumbent, open_);
        return incumbent;
    }

    const SizeSearch& search_;
    const std::vector<Dimension>& dimensions_;
    SizeTrials trials_;
    /// The positions of the dimensions that leave a choice, and of those among them with and without steps.
    std::vector<int> open_, stepped_, continuous_;
    std::vector<Values> explored_; ///< The designs whose neighbours have been tried.
};

} // namespace

std::vector<PricedSizes> searchSizes(const SizeSearch& search) {
    return Searcher(search).run();
}

} // namespace mgs
