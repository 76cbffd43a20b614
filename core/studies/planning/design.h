#pragma once

#include "core/studies/planning/cash_flow.h"
#include "core/studies/planning/design_limits.h"
#include "core/studies/planning/design_record.h"

namespace mgs {

/// The sizes with the least net present cost that meet the case's limits, as the result of their first year. With no
/// such sizes, the outcome says so. The case's time limit is for the whole design.
Result design(Case site, const SolveOptions& options);
/// The case as it is, in each of its sample years, with a record that has no sizes.
Result appraiseYears(Case site, const SolveOptions& options);

} // namespace mgs
