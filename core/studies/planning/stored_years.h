// The figures of a design's sample years, as a project keeps them.
#pragma once

#include "core/studies/planning/years.h"

#include <nlohmann/json_fwd.hpp>

namespace mgs {

/// Cost classes and totals are written by name, so that adding one changes the meaning of no stored design.
nlohmann::ordered_json yearsToJson(const std::vector<YearFigures>& years);
/// Also reads what release 1.1 wrote. A total that was not stored is 0, and an unknown cost class throws.
std::vector<YearFigures> yearsFromJson(const nlohmann::ordered_json& json);
/// Those under "years" in its details. Empty for a result that was not solved as a year of a project.
std::vector<YearFigures> yearsKeptIn(const ResultSummary& result);

} // namespace mgs
