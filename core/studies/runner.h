#pragma once

#include "core/scheduling/solve.h"
#include "core/studies/study.h"

namespace mgs {

/// Part `index` of `count`, from 1: every count-th run.
struct Shard {
    int index = 1;
    int count = 1;
};

/// Which runs to make, and for how long.
struct Batch {
    Shard shard{};
    OptionalNumber timeLimitSeconds{}; ///< For each run, instead of the case's.
    bool extendsTime = false;          ///< A run that ran out of time gets enough to get further.
    OptionalNumber expectedSeconds{};  ///< Of them all, for the time left until their pace is known.
    /// A run that lasts this long, and far longer than the others, is put back once to let those that wait go first.
    double patienceSeconds = 5;
};

/// The runs still to do: all that have neither a schedule of the whole horizon nor a proof that there is none.
std::vector<int> pendingRuns(const Study& study, Shard shard = {});

/// Solves the pending runs in parallel. `onRun` is called as each ends, from a worker thread but never twice at once.
/// A run that fails is reported like any other; one that a cancel cuts short is not reported.
void runStudy(const Study& study, const Batch& batch, const SolveOptions& options,
              const std::function<void(int run, std::shared_ptr<const Result>)>& onRun);

/// Adds the runs of `other`, a copy of the same study, where `study` has no good one.
void mergeRuns(Study& study, const Study& other);

} // namespace mgs
