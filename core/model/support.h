#pragma once

// The one table of what each method does with each feature. Whatever it does not list is refused.

#include "core/model/features.h"

#include <array>

namespace mgs {

/// The methods that have a model of their own. Windows, the closed loop and the heuristics' dispatch use the MILP's.
enum class Algorithm { Milp, Programme, Rule, LinearDesign, Adequacy, Survival };
inline constexpr size_t algorithmCount = 6;

enum class Support {
    Refused,    ///< The method is not used on such a case.
    Exact,      ///< It is in the method's model.
    Checked,    ///< Exact if it does not bind. A check afterwards tells whether it did.
    BoundOnly,  ///< The method gives a bound and suggests a commitment, but not the answer.
    LeftOut,    ///< Ignored, with a warning, since that may change the conclusion.
    SetAside,   ///< Ignored or approximated, with a note, since that is the method's purpose or seldom matters.
    Irrelevant, ///< It has no bearing on the question that the method answers.
};

struct SupportRow {
    Feature feature;
    std::string label;
    std::array<Support, algorithmCount> byAlgorithm{}; ///< In the order of Algorithm.
};
const std::vector<SupportRow>& supportTable();

Support supportOf(Algorithm algorithm, Feature feature);
/// The uses that the algorithm treats in this way.
Features usesWith(Support support, Algorithm algorithm, const Features& features);

/// The one that must be able to take a case for this method to solve it.
inline Algorithm algorithmOf(Method method) {
    return isRule(method) ? Algorithm::Rule : Algorithm::Milp;
}

} // namespace mgs
