#pragma once

#include "core/studies/kinds/faults.h"
#include "core/studies/study.h"

namespace mgs {

struct SurvivalStudy {
    double longestHours = 72;
    std::vector<AssetName> lost{}; ///< With none, the usual losses.

    static const StudyKind& kind();
};

/// Every grid connection or, on an island, the largest generator.
std::vector<AssetName> usualLosses(const Case& site);
std::string describeLosses(const std::vector<AssetName>& lost);

/// For each step: the hours, up to `longestHours`, for which the critical load stays served if these assets fail as
/// that step begins. Past the horizon's end its series start again. The units that `failingStarts` gives, which is
/// asked once for each step in turn, never start.
Values survivalHours(const Result& result, const std::vector<AssetName>& lost, double longestHours,
                     const std::function<std::vector<int>()>& failingStarts = {});

/// Those hours for each likely combination of failed starts.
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
Survival survivalOf(const Result& result, const std::vector<AssetName>& lost, double longestHours);
inline std::vector<AssetName> lossesOf(const SurvivalStudy& study, const Case& site) {
    return study.lost.empty() ? usualLosses(site) : study.lost;
}

} // namespace mgs
