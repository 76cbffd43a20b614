#pragma once

#include "core/studies/kinds/faults.h"
#include "core/studies/study_summary.h"

namespace mgs {

/// With `releasesReserve`, none is held while the fault lasts, since that is what it was held for.
void applyFault(Case& site, const Fault& fault, bool releasesReserve);
/// Whatever can be done without warning can be done with it, so a solve that ends with a gap tries that schedule too.
Result solveForewarned(const Case& faulted, Case unfaulted, const Fault& fault, const SolveOptions& options);
/// Each fault again without warning, and then each of their assets at its worst hour.
std::vector<PlannedRun> planSuddenFaults(const FaultStudy& study);
/// They follow the forewarned runs.
void summariseSuddenFaults(Summariser& out, const FaultStudy& study);

} // namespace mgs
