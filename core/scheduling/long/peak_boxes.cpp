#include "core/scheduling/long/peak_boxes.h"

namespace mgs {
namespace {

/// This many halvings find a peak to a billionth of a box's width.
constexpr int peakHalvings = 30;

bool isAtOrBelow(const Values& kw, const Values& limitsKw) {
    return std::equal(kw.begin(), kw.end(), limitsKw.begin(), std::less_equal());
}

} // namespace

PeakBoxes::PeakBoxes(Operation operation, const Values& highestKw, std::vector<std::pair<int, int>> nested)
    : operation_(std::move(operation)), nested_(std::move(nested)) {
    boxes_.push_back({Values(highestKw.size()), highestKw});
    tryPeaks(highestKw);
}

double PeakBoxes::chargesAt(const Values& peaksKw) const {
    double cost = 0;
    for (int peak = 0; peak < countOf(peaksKw); ++peak)
        cost += charge_(peak, peaksKw[peak]);
    return cost;
}

double PeakBoxes::bound() const {
    double least = infinity;
    for (const Box& box : boxes_)
        least = std::min(least, boundOf(box));
    return least;
}

double PeakBoxes::bestCost() const {
    double least = infinity;
    for (const Trial& trial : trials_)
        least = std::min(least, trial.operatingCost + chargesAt(trial.peaksKw));
    return least;
}

/// A trial bounds every box that lies wholly below it.
void PeakBoxes::tryPeaks(const Values& peaksKw) {
    const double cost = operation_(peaksKw);
    trials_.push_back({peaksKw, cost});
    for (Box& box : boxes_)
        if (isAtOrBelow(box.highKw, peaksKw))
            box.operatingCost = std::max(box.operatingCost, cost);
    std::erase_if(boxes_, [](const Box& box) { return box.operatingCost == infinity; });
}

/// In money.
double PeakBoxes::widthOf(const Box& box, int peak) const {
    return charge_(peak, box.highKw[peak]) - charge_(peak, box.lowKw[peak]);
}

/// The least peak whose charge is this much above that at the box's lowest corner.
double PeakBoxes::peakThatAdds(const Box& box, int peak, double cost) const {
    const double wanted = charge_(peak, box.lowKw[peak]) + cost;
    double lowKw = box.lowKw[peak];
    double highKw = box.highKw[peak];
    for (int halving = 0; halving < peakHalvings; ++halving) {
        const double middleKw = (lowKw + highKw) / 2;
        (charge_(peak, middleKw) < wanted ? lowKw : highKw) = middleKw;
    }
    return highKw;
}

/// By how much the charges at this point lie below those of the nearest trial above it.
double PeakBoxes::costBelowNearestTrial(const Values& peaksKw) const {
    double nearest = infinity;
    for (const Trial& trial : trials_)
        if (isAtOrBelow(peaksKw, trial.peaksKw))
            nearest = std::min(nearest, chargesAt(trial.peaksKw));
    return nearest - chargesAt(peaksKw);
}

/// Trims the box to the peaks that can occur together, and gives it what the trials so far know of it.
void PeakBoxes::keep(Box box) {
    for (const auto& [inner, outer] : nested_) {
        box.highKw[inner] = std::min(box.highKw[inner], box.highKw[outer]);
        box.lowKw[outer] = std::max(box.lowKw[outer], box.lowKw[inner]);
    }
    for (const Trial& trial : trials_)
        if (isAtOrBelow(box.highKw, trial.peaksKw))
            box.operatingCost = std::max(box.operatingCost, trial.operatingCost);
    if (box.operatingCost < infinity && isAtOrBelow(box.lowKw, box.highKw))
        boxes_.push_back(std::move(box));
}

/// Keeps the upper part, and leaves `box` as the lower.
void PeakBoxes::split(Box& box, int peak, double atKw) {
    Box upper = box;
    upper.lowKw[peak] = atKw;
    keep(std::move(upper));
    box.highKw[peak] = atKw;
    for (const auto& [inner, outer] : nested_)
        box.highKw[inner] = std::min(box.highKw[inner], box.highKw[outer]);
}

/// The top of a box, whose charges alone would take it to the target, is cut off with no trial. What is left is tried
/// at its highest corner. If a trial lies near that already, the box is first halved across its widest side.
void PeakBoxes::refine(double target) {
    const auto lowest = std::min_element(boxes_.begin(), boxes_.end(), [&](const Box& left, const Box& right) {
        return boundOf(left) < boundOf(right);
    });
    Box box = std::move(*lowest);
    boxes_.erase(lowest);

    const double missing = target - boundOf(box);
    int widest = 0;
    for (int peak = 0; peak < countOf(box.lowKw); ++peak) {
        if (std::isfinite(missing) && widthOf(box, peak) > missing)
            split(box, peak, peakThatAdds(box, peak, missing));
        if (widthOf(box, peak) > widthOf(box, widest))
            widest = peak;
    }
    if (costBelowNearestTrial(box.highKw) <= widthOf(box, widest) / 2)
        split(box, widest, peakThatAdds(box, widest, widthOf(box, widest) / 2));
    const Values cornerKw = box.highKw;
    keep(std::move(box));
    tryPeaks(cornerKw);
}

} // namespace mgs
