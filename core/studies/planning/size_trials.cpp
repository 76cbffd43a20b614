#include "core/studies/planning/size_trials.h"

#include "core/base/text.h"

#include <atomic>
#include <thread>

namespace mgs {

namespace {

/// Nobody would build a plant below this share of the peak load, so it is tried as the least of its range.
constexpr double negligibleShareOfPeak = 2e-3;
/// A size this near a whole number of steps, as a share of one, differs from it only by the rounding of √u.
constexpr double wholeStepTolerance = 1e-6;

/// Outside the limits, cost is raised by its own size × (jump + slope × excess). The jump puts a design that just
/// misses a limit behind one that just meets it, and the slope leads the search back inside.
constexpr double penaltyJump = 0.002;
constexpr double penaltySlope = 2;
/// Above the value of any design that has a schedule.
constexpr double valueOfNoSchedule = 1e30;

/// The number of trials is only a guess, so the search does not claim to be finished.
constexpr double mostSearchProgress = 0.95;

bool isInWholeSteps(const Values& sizes, const std::vector<Dimension>& dimensions) {
    for (size_t at = 0; at < dimensions.size(); ++at) {
        const Dimension& dimension = dimensions[at];
        if (dimension.isOpen() && dimension.step > 0 && dimension.snapped(sizes[at]) != sizes[at])
            return false;
    }
    return true;
}

} // namespace

double SizeTrials::roundedSize(const Dimension& dimension, double size) const {
    if (dimension.step > 0 && std::abs(dimension.snapped(size) - size) < wholeStepTolerance * dimension.step)
        return dimension.snapped(size);
    if (size < negligibleShareOfPeak * search_.peakKw)
        return dimension.least;
    return std::clamp(withSignificantDigits(size, 3), dimension.least, dimension.most);
}

Values SizeTrials::sizesAt(const SearchPoint& point) const {
    Values sizes;
    for (size_t at = 0; at < point.size(); ++at) {
        const Dimension& dimension = search_.dimensions[at];
        sizes.push_back(roundedSize(dimension, std::lerp(dimension.least, dimension.most, point[at] * point[at])));
    }
    return sizes;
}

SearchPoint SizeTrials::pointAt(const Values& sizes) const {
    SearchPoint point(sizes.size());
    for (size_t at = 0; at < sizes.size(); ++at) {
        const Dimension& dimension = search_.dimensions[at];
        if (dimension.isOpen())
            point[at] =
                std::sqrt((dimension.snapped(sizes[at]) - dimension.least) / (dimension.most - dimension.least));
    }
    return point;
}

void SizeTrials::priceAhead(const std::vector<SearchPoint>& points) {
    std::vector<Values> wanted;
    for (const SearchPoint& point : points) {
        const Values sizes = sizesAt(point);
        if (!priced_.contains(sizes) && !contains(wanted, sizes))
            wanted.push_back(sizes);
    }

    std::vector<PricedSizes> answers(wanted.size());
    std::atomic<size_t> next = 0;
    const auto work = [&] {
        for (size_t at = next++; at < wanted.size(); at = next++)
            answers[at] = isStopped() ? PricedSizes{wanted[at], infinity, infinity} : search_.price(wanted[at]);
    };
    {
        // This thread is one of the workers, and the others are joined at the end of the block.
        const int workers = std::max(1, std::min(search_.threads, countOf(wanted)));
        std::vector<std::jthread> others(workers - 1);
        for (std::jthread& other : others)
            other = std::jthread(work);
        work();
    }
    for (size_t at = 0; at < wanted.size(); ++at)
        priced_[wanted[at]] = std::move(answers[at]);
}

void SizeTrials::reportProgress(const PricedSizes& trial) {
    if (trial.excess == 0)
        incumbentCost_ = std::min(incumbentCost_, trial.netPresentCost);
    if (search_.onProgress)
        search_.onProgress(std::min(mostSearchProgress, countOf(tried_) / expectedTrials_), incumbentCost_);
}

double SizeTrials::valueAt(const SearchPoint& point) {
    priceAhead({point});
    const Values sizes = sizesAt(point);
    const PricedSizes& trial = priced_.at(sizes);
    const bool isNew = tried_.insert(sizes).second;
    if (isNew)
        reportProgress(trial);

    // A plant with no schedule is most likely too small, so among such plants the larger is taken to be the better.
    if (!std::isfinite(trial.netPresentCost))
        return valueOfNoSchedule * (1 + countOf(point) - sumOf(point));
    if (costScale_ == 0)
        costScale_ = std::max(1.0, std::abs(trial.netPresentCost));
    if (trial.excess <= 0)
        return trial.netPresentCost;
    const double scale = std::max(costScale_, std::abs(trial.netPresentCost));
    return trial.netPresentCost + scale * (penaltyJump + penaltySlope * trial.excess);
}

SearchPoint SizeTrials::bestOf(const std::vector<SearchPoint>& points) {
    priceAhead(points);
    Values values;
    for (const SearchPoint& point : points)
        values.push_back(valueAt(point));
    return points[positionOf(values, minOf(values))];
}

bool SizeTrials::isFeasible(const SearchPoint& point) {
    return valueAt(point) < valueOfNoSchedule && !breaksLimits(point);
}

bool SizeTrials::breaksLimits(const SearchPoint& point) const {
    const auto found = priced_.find(sizesAt(point));
    return found != priced_.end() && found->second.excess > 0;
}

bool SizeTrials::anyBreaksLimits() const {
    return std::any_of(priced_.begin(), priced_.end(), [](const auto& each) { return each.second.excess > 0; });
}

std::vector<PricedSizes> SizeTrials::rankedDesigns() const {
    std::vector<PricedSizes> designs;
    for (const Values& sizes : tried_)
        if (isInWholeSteps(sizes, search_.dimensions))
            designs.push_back(priced_.at(sizes));
    std::stable_sort(designs.begin(), designs.end(), isBetterDesign);
    return designs;
}

} // namespace mgs
