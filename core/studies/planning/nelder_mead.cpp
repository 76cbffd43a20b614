// A simplex of n + 1 points moves downhill in n dimensions, and needs no slopes. Each round replaces its worst vertex
// by a point on the line from that vertex through the centroid of the others:
//
//     point = centroid + factor × (centroid − worst)
//
// If no point on that line is better, the whole simplex shrinks towards its best vertex.
#include "core/studies/planning/nelder_mead.h"

namespace mgs {

namespace {

/// The method's usual factors.
constexpr double reflection = 1;
constexpr double expansion = 2;
constexpr double outsideContraction = 0.5;
constexpr double insideContraction = -0.5;

constexpr int mostRoundsPerDimension = 60;
/// Sizes are rounded to three digits, so the vertices of a narrower simplex are all much the same design.
constexpr double leastSimplexWidth = 5e-4;

class NelderMead {
public:
    NelderMead(SizeTrials& trials, const SearchPoint& start, const std::vector<int>& free, DescentScale scale)
        : trials_(trials), free_(free), scale_(scale), vertices_{start} {
        for (const int at : free) {
            SearchPoint vertex = start;
            const bool hasRoomAbove = start[at] + scale.reach <= 1;
            vertex[at] += hasRoomAbove ? scale.reach : -scale.reach;
            vertices_.push_back(vertex);
        }
    }

    SearchPoint run() {
        for (int round = 0; round < mostRoundsPerDimension * countOf(free_); ++round) {
            if (trials_.isStopped())
                break;
            sortBestFirst();
            if (hasConverged())
                break;
            const SearchPoint candidate = chooseCandidate();
            if (trials_.valueAt(candidate) < worstValue())
                vertices_.back() = candidate;
            else
                shrink();
        }
        return trials_.bestOf(vertices_);
    }

private:
    double bestValue() { return trials_.valueAt(vertices_.front()); }
    double secondWorstValue() { return trials_.valueAt(vertices_[vertices_.size() - 2]); }
    double worstValue() { return trials_.valueAt(vertices_.back()); }

    void sortBestFirst() {
        // They are tried in their own order first, so that nothing depends on the order in which the sort compares.
        trials_.priceAhead(vertices_);
        for (const SearchPoint& vertex : vertices_)
            trials_.valueAt(vertex);
        std::stable_sort(vertices_.begin(), vertices_.end(), [&](const SearchPoint& left, const SearchPoint& right) {
            return trials_.valueAt(left) < trials_.valueAt(right);
        });
    }

    /// Values that agree are not enough, since a wide simplex may have its vertices on both sides of a valley.
    bool hasConverged() {
        double width = 0;
        for (const SearchPoint& vertex : vertices_)
            for (const int at : free_)
                width = std::max(width, std::abs(vertex[at] - vertices_.front()[at]));
        const bool valuesAgree = worstValue() - bestValue() <= scale_.tolerance * std::abs(bestValue());
        return width < leastSimplexWidth || (valuesAgree && width < scale_.reach / 2);
    }

    /// The point of the equation above, held within the ranges.
    SearchPoint alongLine(double factor) const {
        const int others = countOf(free_);
        SearchPoint point = vertices_.back();
        for (const int at : free_) {
            double centroid = 0;
            for (int vertex = 0; vertex < others; ++vertex)
                centroid += vertices_[vertex][at] / others;
            point[at] = std::clamp(centroid + factor * (centroid - point[at]), 0.0, 1.0);
        }
        return point;
    }

    /// The reflection is tried first, and its value says whether to go further or less far.
    double chooseFactor() {
        const double reflected = trials_.valueAt(alongLine(reflection));
        if (reflected < bestValue())
            return trials_.valueAt(alongLine(expansion)) < reflected ? expansion : reflection;
        if (reflected < secondWorstValue())
            return reflection;
        return reflected < worstValue() ? outsideContraction : insideContraction;
    }

    SearchPoint chooseCandidate() {
        // Spare threads price what may be wanted next, the likeliest first.
        std::vector<SearchPoint> likely{alongLine(reflection), alongLine(insideContraction), alongLine(expansion),
                                        alongLine(outsideContraction)};
        likely.resize(std::min(countOf(likely), trials_.threads()));
        trials_.priceAhead(likely);

        SearchPoint candidate = alongLine(chooseFactor());
        // A point that the edge of a range has folded onto another vertex would flatten the simplex for good.
        if (contains(vertices_, candidate))
            return alongLine(insideContraction);
        return candidate;
    }

    void shrink() {
        for (SearchPoint& vertex : vertices_)
            for (const int at : free_)
                vertex[at] = (vertex[at] + vertices_.front()[at]) / 2;
    }

    SizeTrials& trials_;
    const std::vector<int>& free_;
    const DescentScale scale_;
    std::vector<SearchPoint> vertices_;
};

} // namespace

SearchPoint descendByNelderMead(SizeTrials& trials, const SearchPoint& start, const std::vector<int>& free,
                                DescentScale scale) {
    return NelderMead(trials, start, free, scale).run();
}

} // namespace mgs
