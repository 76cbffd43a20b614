// A case beside its base case, in a few figures.
#pragma once

#include "core/studies/planning/appraisal.h"

namespace mgs {

/// "the grid, Diesel 2 × 100 kW, PV 250 kW".
std::string describePlant(const Case& site);
Table sideBySideTable(const AppraisedRun& subject, const AppraisedRun& base);
/// One row of that table.
nlohmann::ordered_json keyFiguresToJson(const AppraisedRun& run);

} // namespace mgs
