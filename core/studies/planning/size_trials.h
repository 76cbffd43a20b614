#pragma once

#include "core/studies/planning/size_search.h"

namespace mgs {

/// A design as the search sees it: for each dimension a coordinate u from 0 to 1, with size = least + range × u².
/// Ranges are mostly far too wide at the top, and the square puts more of the search at the bottom.
using SearchPoint = Values;

/// The objective of a size search. It prices each design once, and remembers which designs the search has asked for.
class SizeTrials {
public:
    explicit SizeTrials(const SizeSearch& search) : search_(search) {}

    /// Rounded, so that points which hardly differ share one trial. A size need not be a whole number of steps.
    Values sizesAt(const SearchPoint& point) const;
    /// The point of the nearest sizes that are allowed.
    SearchPoint pointAt(const Values& sizes) const;

    /// Prices these points in parallel, ahead of need. That does not count as trying them, so the search takes the
    /// same path on any number of threads.
    void priceAhead(const std::vector<SearchPoint>& points);
    /// Tries a point. Its value is its net present cost, with a penalty if it breaks the limits or has no schedule.
    double valueAt(const SearchPoint& point);
    /// Tries them all, and returns the first of those with the least value.
    SearchPoint bestOf(const std::vector<SearchPoint>& points);
    /// Tries a point, and says whether it has a schedule and keeps to the limits.
    bool isFeasible(const SearchPoint& point);

    /// False for a point that has not been priced.
    bool breaksLimits(const SearchPoint& point) const;
    bool anyBreaksLimits() const;
    /// The designs that were tried and are in whole steps: those within the limits first, and then by cost.
    std::vector<PricedSizes> rankedDesigns() const;

    int threads() const { return search_.threads; }
    bool isStopped() const { return search_.shouldStop && search_.shouldStop(); }
    /// Progress is reported as a share of this many trials.
    void expect(double trials) { expectedTrials_ = trials; }

private:
    double roundedSize(const Dimension& dimension, double size) const;
    void reportProgress(const PricedSizes& trial);

    const SizeSearch& search_;
    std::map<Values, PricedSizes> priced_;
    std::set<Values> tried_;
    double costScale_ = 0; ///< The first finite cost that was tried. It gives the penalty its size.
    double incumbentCost_ = infinity;
    double expectedTrials_ = 1;
};

} // namespace mgs
