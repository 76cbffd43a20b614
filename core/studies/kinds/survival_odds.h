#pragma once

// How long the critical load lasts, from every start of an outage, and with the chance that generators fail to start.

#include "core/studies/kinds/faults.h"
#include "core/studies/study.h"

namespace mgs {

/// The hours survived from each step, for each likely combination of failed starts.
struct Survival {
    struct Chance {
        double probability;
        Values hours;
    };
    std::vector<Chance> chances; ///< In the first, no start fails that can succeed.

    bool isSampled = false; ///< The combinations were too many to list, so each start drew its own.

    /// The chance, over all steps, that an outage of this length is survived.
    double share(double duration) const;
    /// For each step.
    Values meanHours() const;
};

/// Every electric connection or, on an island, the first set of the largest generator of electricity, which may be an
/// engine or a fuel cell among the converters.
std::vector<AssetName> usualLosses(const Case& site);
std::string describeLosses(const std::vector<AssetName>& lost);
/// The case with these assets out of service throughout.
Case withoutAssets(Case site, const std::vector<AssetName>& lost);

/// For each step: the hours, up to `longestHours`, for which the critical load stays served if these assets fail as
/// that step begins, and every start succeeds.
Values survivalHours(const Result& result, const std::vector<AssetName>& lost, double longestHours);
/// The same, with the starts that may fail. `proceed` is told the fraction done. If it returns false, there are no
/// chances.
Survival survivalOf(const Result& result, const std::vector<AssetName>& lost, double longestHours,
                    const std::function<bool(double)>& proceed = {});

/// The method of a study's run: solves the case, and keeps its survival in the result's details.
std::function<Result(Case, const SolveOptions&)> solvingAndSurviving(std::vector<AssetName> lost, double longestHours);
/// What such a run found. For one of release 1.1.0, which kept only the schedule, it is worked out now.
Survival survivalKeptIn(const Result& result, const std::vector<AssetName>& lost, double longestHours);

} // namespace mgs
