#pragma once

#include "core/studies/study.h"

namespace mgs {

std::vector<PlannedRun> planOf(const ShareStudy& study, const Case& base);

/// Rated generating capacity, without blocks of load shedding.
struct Fleet {
    double conventionalKw = 0;
    double renewableKw = 0;
    double totalKw() const { return conventionalKw + renewableKw; }
};
Fleet fleetOf(const Case& site);

/// Settings that work for this case: the dearest units first, and six shares that the method can reach.
ShareStudy suggestShareStudy(const Case& base, ShareMethod method);
/// The least and the most that the study's method can reach.
std::pair<double, double> reachableShares(const ShareStudy& study, const Case& base);

} // namespace mgs
