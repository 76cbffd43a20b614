#pragma once

#include "core/scheduling/solve.h"
#include "core/studies/study.h"

namespace mgs {

/// Part `index` of `count`, from 1: every count-th run.
struct Shard {
    int index = 1;
    int count = 1;
};

/// The runs still to do. One that ended with no schedule, without being infeasible, is tried again.
std::vector<int> pendingRuns(const Study& study, Shard shard = {});

/// Solves the pending runs in parallel. `onRun` is called as each ends, from a worker thread but never twice at once.
/// A run that fails is reported like any other; one that a cancel cuts short is not reported.
void runStudy(const Study& study, Shard shard, const SolveOptions& options,
              const std::function<void(int run, std::shared_ptr<const Result>)>& onRun);

/// Adds the runs of `other`, a copy of the same study, where `study` has no verified one.
void mergeRuns(Study& study, const Study& other);

} // namespace mgs
