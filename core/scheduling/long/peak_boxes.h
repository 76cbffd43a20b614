#pragma once

#include "core/base/basics.h"

#include <functional>

namespace mgs {

/// Branch and bound over the peaks P of one period, to minimise operation(P) + Σ charge(P).
///
/// operation(P) is the least cost with the exchange held under those peaks. It is not convex, since shaving a peak
/// starts whole units, but it never rises with any peak, and no charge ever falls. So in a box of peaks,
///   operation(its highest corner) + Σ charge(its lowest corner)
/// is a lower bound. The box with the lowest bound is split, until that bound is near the best point that has been
/// tried.
class PeakBoxes {
public:
    /// Infinite if no schedule stays under the peaks.
    using Operation = std::function<double(const Values& peaksKw)>;
    /// What one of the peaks costs.
    using Charge = std::function<double(int peak, double kw)>;

    struct Trial {
        Values peaksKw;
        double operatingCost;
    };
    struct Box {
        Values lowKw;
        Values highKw;
        double operatingCost = -infinity; ///< No point in the box has less.
    };

    /// `nested` lists the pairs of peaks of which the first is never above the second.
    PeakBoxes(Operation operation, const Values& highestKw, std::vector<std::pair<int, int>> nested);

    /// The charges may change at any time, since no box is ever dropped for its cost.
    void setCharge(Charge charge) { charge_ = std::move(charge); }
    void tryPeaks(const Values& peaksKw);
    /// Works on the box with the lowest bound, aiming to raise all bounds to `target`.
    void refine(double target);

    double bound() const;
    /// Of the best trial; infinite if none has a schedule.
    double bestCost() const;
    double chargesAt(const Values& peaksKw) const;
    const std::vector<Trial>& trials() const { return trials_; }
    const std::vector<Box>& boxes() const { return boxes_; }

private:
    double boundOf(const Box& box) const { return box.operatingCost + chargesAt(box.lowKw); }
    double widthOf(const Box& box, int peak) const;
    double peakThatAdds(const Box& box, int peak, double cost) const;
    double costBelowNearestTrial(const Values& peaksKw) const;
    void split(Box& box, int peak, double atKw);
    void keep(Box box);

    Operation operation_;
    Charge charge_;
    std::vector<std::pair<int, int>> nested_;
    std::vector<Trial> trials_;
    std::vector<Box> boxes_;
};

} // namespace mgs
