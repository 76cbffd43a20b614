#pragma once

#include "core/studies/runner.h"

namespace mgs {

struct Estimate {
    int runs = 0;
    double seconds = 0;
    bool isLeast = false; ///< The trial did not finish, so it is likely to take longer.
};

/// How long the pending runs will take: from those that have ended, or else from a trial of at most `trialSeconds` on
/// the first days of one.
Estimate estimateStudy(const Study& study, Shard shard, const SolveOptions& options, double trialSeconds);
/// Whether such a trial is small beside the study.
bool isWorthEstimating(const Study& study, Shard shard);
/// "6 runs, about 40 s".
std::string describe(const Estimate& estimate);

} // namespace mgs
