#pragma once

#include "core/studies/design/relaxed_sizing.h"
#include "core/studies/design/trials.h"

namespace mgs {

/// A design that the relaxation suggests for one part of the ranges, from which a descent may start.
struct Suggestion {
    Values sizes;
    double estimate; ///< The relaxation's cost for that part.
};

/// Branch and bound on what is discrete: building nothing, whole steps and numbers of sets.
class SizeTree {
public:
    SizeTree(const SizeSpace& space, const Effort& effort, RelaxedSizing& relaxation, Trials& trials);

    /// Explores the box with the lowest estimate. Returns false once there is none that is worth it.
    bool advance();

    /// Called once, before the tree first looks at the trials again.
    std::function<void()> onFirstRelaxation;

    /// No design within the ranges and the limits costs less. Infinite if there is none.
    double bound() const;
    /// The lowest estimate of any box.
    double estimate() const;
    /// There is always one, if only a guess.
    std::vector<Suggestion> suggestions() const;

private:
    struct Node {
        SizeBox box;
        double bound = -infinity;
        Values near{};                  ///< The relaxed sizes of its parent, or of a leaf its own.
        bool isLeaf = false;            ///< Those are a design, which is tried when its turn comes.
        bool needsStrictLimits = false; ///< Its relaxation has paid to break them.
    };

    bool cannotBeatBest(double estimate) const;
    void relax(Node node, double estimate);
    void branch(Node node, double estimate);
    void tryLeaf(const Node& node, double estimate);
    DesignTrial trySuggestion(const Suggestion& suggestion);
    void close(double bound, double estimate);
    std::optional<int> dimensionBetweenSteps(const Values& sizes) const;
    void splitAt(const Node& node, double estimate, int at, double below, double above);
    bool splitStoreWithTooLittlePower(const Node& node, double estimate);
    bool gainsBySplittingAt(const Node& node, int at, double kw) const;
    bool splitBelowLargeSet(const Node& node, double estimate);
    void splitIntoValleys(const Node& node, double estimate);

    const SizeSpace& space_;
    const Effort& effort_;
    RelaxedSizing& relaxation_;
    Trials& trials_;
    std::multimap<double, Node> open_; ///< By their estimates.
    double closedBound_ = infinity;
    double closedEstimate_ = infinity;
    double leastShortfall_ = infinity; ///< Of a leaf's estimate, below its true cost.
    int relaxedBoxes_ = 0;
    std::vector<Suggestion> suggestions_;
    Suggestion latest_; ///< The design nearest to the last relaxed sizes.
};

} // namespace mgs
