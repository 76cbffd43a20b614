#pragma once

#include "core/exchange/table.h"
#include "core/studies/planning/cash_flow.h"

#include <nlohmann/json_fwd.hpp>

namespace mgs {

/// Whether any asset has a cost of ownership.
bool hasCapitalCosts(const Case& site);
/// With a base, its returns too.
std::vector<Figure> financeFigures(const Case& site, const Finance& finance, const Finance* base);
Table presentCostTable(const Case& site, const Finance& finance);
Table cashFlowTable(const Case& site, const Finance& finance, const Finance* base);
Table lifeTable(const Finance& finance);
/// No rows unless there are several.
Table sampleYearTable(const Case& site, const std::vector<YearFigures>& years);
/// What the figures assume, and what would make them mislead.
std::vector<std::string> financeNotes(const Case& site, const std::vector<YearFigures>& years);
nlohmann::ordered_json financeToJson(const Finance& finance, const Finance* base);

} // namespace mgs
