#pragma once

#include "core/scheduling/solve.h"

namespace mgs {

/// `planned` holds until `step`, which it did not see coming. In that step no unit starts but those that were to,
/// and from there on `actual` is planned again. It is the same case but for what changes from that step on. A cyclic
/// store has begun where `planned` has it, and must end no lower.
Result replanFrom(const Result& planned, Case actual, int step, const SolveOptions& options);

} // namespace mgs
