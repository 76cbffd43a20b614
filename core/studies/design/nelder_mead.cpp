// A simplex of n + 1 points moves downhill in n dimensions, and needs no slopes. Each round replaces its worst vertex
// by a point on the line from that vertex through the centroid of the others:
//
//     point = centroid + factor × (centroid − worst)
//
// If no point on that line is better, the whole simplex shrinks towards its best vertex. The method only compares
// points, so the limits need no penalty: any design within them is better than any outside.
#include "core/studies/design/nelder_mead.h"

namespace mgs {

namespace {

/// The method's usual factors.
constexpr double reflection = 1;
constexpr double expansion = 2;
constexpr double outsideContraction = 0.5;
constexpr double insideContraction = -0.5;

constexpr int mostRoundsPerDimension = 40;
/// As a share of the first simplex. The vertices of a narrower one are all much the same design.
constexpr double leastSimplexWidth = 0.01;

/// An edge goes the way that is preferred if the range has room on both sides, and otherwise to the side that has room.
bool firstEdgeGoesUp(const Dimension& dimension, double size, double edge, bool prefersUp) {
    const bool hasRoomAbove = size + edge <= dimension.most;
    const bool hasRoomBelow = size - edge >= dimension.least;
    if (hasRoomAbove && hasRoomBelow)
        return prefersUp;
    if (!hasRoomAbove && !hasRoomBelow)
        return size < dimension.most;
    return hasRoomAbove;
}

class NelderMead {
public:
    NelderMead(const SizeSpace& space, Trials& trials, const Values& start, const std::vector<int>& free,
               DescentScale scale)
        : space_(space), trials_(trials), free_(free), scale_(scale), edges_(start.size()), vertices_{start} {
        for (const int at : free) {
            const Dimension& each = space.dimensions()[at];
            edges_[at] = std::max(each.step, std::abs(scale.reach) * std::max(start[at], space.smallSize(at)));
            const bool goesUp = firstEdgeGoesUp(each, start[at], edges_[at], scale.reach > 0);
            Values vertex = start;
            vertex[at] = std::clamp(start[at] + (goesUp ? edges_[at] : -edges_[at]), each.least, each.most);
            vertices_.push_back(space.withWholeAssets(vertex, start));
        }
    }

    DesignTrial run(const std::function<bool()>& goesOn) {
        sortBestFirst();
        for (int round = 0; round < mostRoundsPerDimension * countOf(free_) && goesOn() && !hasConverged(); ++round) {
            const Values candidate = chooseCandidate();
            if (isBetter(candidate, vertices_.back()))
                vertices_.back() = candidate;
            else
                shrink();
            sortBestFirst();
        }
        return trialAt(vertices_.front());
    }

private:
    DesignTrial trialAt(const Values& point) {
        const auto [found, isNew] = trialsOfPoints_.try_emplace(point);
        if (isNew)
            found->second = trials_.of(space_.allowed(point));
        return found->second;
    }

    bool isBetter(const Values& left, const Values& right) { return isBetterDesign(trialAt(left), trialAt(right)); }

    void sortBestFirst() {
        std::vector<Values> untried;
        for (const Values& vertex : vertices_)
            if (!trialsOfPoints_.contains(vertex))
                untried.push_back(space_.allowed(vertex));
        trials_.tryAll(untried);
        std::stable_sort(vertices_.begin(), vertices_.end(),
                         [&](const Values& left, const Values& right) { return isBetter(left, right); });
    }

    /// Costs that agree are not enough, since a wide simplex may have its vertices on both sides of a valley.
    bool hasConverged() {
        double width = 0;
        for (const Values& vertex : vertices_)
            for (const int at : free_)
                width = std::max(width, std::abs(vertex[at] - vertices_.front()[at]) / edges_[at]);
        const DesignTrial best = trialAt(vertices_.front());
        const DesignTrial worst = trialAt(vertices_.back());
        const bool costsAgree =
            worst.meetsLimits() && relativeGap(worst.netPresentCost, best.netPresentCost) <= scale_.tolerance;
        return width < leastSimplexWidth || (costsAgree && width < 1);
    }

    /// The point of the equation above, held within the ranges.
    Values alongLine(double factor) const {
        const int others = countOf(free_);
        Values point = vertices_.back();
        for (const int at : free_) {
            double centroid = 0;
            for (int vertex = 0; vertex < others; ++vertex)
                centroid += vertices_[vertex][at] / others;
            const Dimension& each = space_.dimensions()[at];
            point[at] = std::clamp(centroid + factor * (centroid - point[at]), each.least, each.most);
        }
        return point;
    }

    /// The reflection is tried first, and says whether to go further or less far.
    double chooseFactor() {
        const Values reflected = alongLine(reflection);
        if (isBetter(reflected, vertices_.front()))
            return isBetter(alongLine(expansion), reflected) ? expansion : reflection;
        if (isBetter(reflected, vertices_[vertices_.size() - 2]))
            return reflection;
        return isBetter(reflected, vertices_.back()) ? outsideContraction : insideContraction;
    }

    Values chooseCandidate() {
        Values candidate = alongLine(chooseFactor());
        // A point that the edge of a range has folded onto another vertex would flatten the simplex for good.
        if (contains(vertices_, candidate))
            return alongLine(insideContraction);
        return candidate;
    }

    void shrink() {
        for (Values& vertex : vertices_)
            for (const int at : free_)
                vertex[at] = (vertex[at] + vertices_.front()[at]) / 2;
    }

    const SizeSpace& space_;
    Trials& trials_;
    const std::vector<int>& free_;
    const DescentScale scale_;
    Values edges_; ///< Of the first simplex.
    std::vector<Values> vertices_;
    std::map<Values, DesignTrial> trialsOfPoints_;
};

} // namespace

DesignTrial descendByNelderMead(const SizeSpace& space, Trials& trials, const Values& start,
                                const std::vector<int>& free, DescentScale scale, const std::function<bool()>& goesOn) {
    return NelderMead(space, trials, start, free, scale).run(goesOn);
}

} // namespace mgs
