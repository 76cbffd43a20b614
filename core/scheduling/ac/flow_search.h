#pragma once

#include "core/scheduling/ac/network_cuts.h"
#include "core/scheduling/search.h"

namespace mgs {

/// What the two relaxations of an AC case share: the cuts that are known, and the way from an outline to an incumbent.
class FlowSearch {
public:
    explicit FlowSearch(Search& whole);

    /// A cut, and the units that ran in the flow that it touches.
    struct KnownCut {
        ProvenCut cut;
        std::vector<bool> running;
    };

    /// Keeps the cut of a flow under these statuses, unless one like it is known.
    void learn(const IslandFlow& flow, const Schedule& statuses);
    /// Dispatches one step of a schedule with its stores held, for the sake of its cuts.
    void learnAt(Schedule& schedule, int step);

    /// Makes a true schedule of an outline, learns from its flows, and offers it. False if there is none, or if it
    /// sheds more than the outline, which has then taken the losses too lightly.
    bool offer(const Schedule& outline);
    /// Gives the incumbent its marginal prices.
    void priceIncumbent();

    const std::vector<KnownCut>& cutsOf(int step) const { return cuts_[step]; }
    /// What an outline may count on losing in a step. It is infinite unless an outline has failed there for a surplus
    /// that it took to be lost. It bounds nothing, so it is for outlines only.
    double plannedLossCapKw(int step) const { return lossCapsKw_[step]; }
    bool hasLossCaps() const { return std::isfinite(minOf(lossCapsKw_)); }

    Search& search;
    const Instance& site;
    StepFlows flows;
    CutProver prover;

private:
    std::vector<std::vector<KnownCut>> cuts_;
    Values lossCapsKw_;
};

/// Whether nothing but its stores and its units' times on and off ties a case's steps together, and no reserve adds to
/// its prices. The prices of single steps are then the true ones.
bool stepsPriceAlone(const Features& features);

} // namespace mgs
