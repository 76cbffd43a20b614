#pragma once

#include "core/studies/kinds/survival_odds.h"

namespace mgs {

struct SurvivalStudy {
    double longestHours = 72;
    std::vector<AssetName> lost{}; ///< With none, the usual losses.

    static const StudyKind& kind();
};

inline std::vector<AssetName> lossesOf(const SurvivalStudy& study, const Case& site) {
    return study.lost.empty() ? usualLosses(site) : study.lost;
}

} // namespace mgs
