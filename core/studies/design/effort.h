#pragma once

#include "core/model/case.h"

namespace mgs {

/// What a design is wanted for.
enum class Purpose {
    Recommendation,
    Comparison ///< One row of a table, such as the best of a smaller mix.
};

/// How widely a descent begins, and how closely it ends.
struct DescentScale {
    double reach;     ///< The length of the first simplex's edges, as a share of each size. It may be negative.
    double tolerance; ///< It has converged once the costs at its vertices agree to this share.
};

inline constexpr DescentScale wideDescent{.reach = 0.2, .tolerance = 1e-3};
/// A search gets so many times its trials while its gap is wide, and while it is very wide.
inline constexpr int trialsOfWideGapOverUsual = 3;
inline constexpr int trialsOfFarGapOverUsual = 7;

/// How much work a design may do. It is counted and not timed, so the answer is the same on any machine.
struct Effort {
    double workOfTrial = 0;        ///< In steps of the dynamic programme.
    bool isThorough = false;       ///< Trials are so quick that each is as careful as the last, and descents are close.
    bool hasSlowSchedules = false; ///< They need the MILP, or many passes of the programme.
    bool showsFirstDesign = false; ///< Someone is waiting to see one.
    bool exploresValleys = true;   ///< Each coarse step that could beat the best gets a relaxation of its own.
    bool exploresAfterFailure = true; ///< The same, until the relaxation has suggested a design that meets the limits.
    double treeGap = 0;               ///< No box is explored that could beat the best by less.
    double enoughGap = 0;             ///< No local search is made once the best is this close to the bound.
    double trialGap = 0;              ///< Of each schedule.
    double wholeCostGap = 0; ///< A schedule's gap is widened until it is worth this share of the design's whole cost.
    double relaxationGap = 0;
    int mostRelaxations = 0;
    int mostCutRounds = 0;                       ///< For each of those.
    int mostTrials = 0;                          ///< While the gap is narrow.
    int mostNeighbours = 0;                      ///< Designs close to the best that are tried only to be shown.
    DescentScale descent{};                      ///< In each valley.
    std::vector<DescentScale> closingDescents{}; ///< From the best design.
    Values jumps{};                              ///< Factors on the size of each asset, from which to descend again.
};

Effort effortFor(const Case& site, Purpose purpose);

} // namespace mgs
