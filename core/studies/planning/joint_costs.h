// How the cost of a plant that supplies several forms of energy is split between them.
#pragma once

#include "core/studies/planning/cash_flow.h"

namespace mgs {

/// The same plant with no demand for this carrier, and without whatever was there only to meet it.
Case withoutDemandFor(Case site, Carrier carrier);

/// `years` are those of the whole case. Empty if only one form of energy is demanded, or if some year with fewer
/// demands has no schedule.
std::vector<FormCost> splitCosts(const Case& site, const std::vector<YearFigures>& years, const SolveOptions& options);

/// For each kWh, by the formulas of HOMER's manual, which need no more schedules. Nothing where it has none, or the
/// case lacks a price that one needs.
OptionalNumber levelisedCostByHomer(const Case& site, const std::vector<YearFigures>& years, Carrier form);

} // namespace mgs
