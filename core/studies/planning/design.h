#pragma once

#include "core/studies/planning/cash_flow.h"
#include "core/studies/planning/design_limits.h"
#include "core/studies/planning/design_record.h"

namespace mgs {

/// The sizes with the least net present cost that meet the case's limits, as the result of their first year. With no
/// such sizes, the outcome says so. The case's time limit is for the whole design. That or a cancel keeps the best so
/// far.
Result design(Case site, const SolveOptions& options);
/// The same, for one row of a table: a long horizon may end at a wider gap, and no designs close to it are listed.
Result designToCompare(Case site, const SolveOptions& options);
/// The case as it is, run for the least net present cost within its limits, with a record that has no sizes.
Result appraiseYears(Case site, const SolveOptions& options);

} // namespace mgs
