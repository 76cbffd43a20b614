// The levelised cost of each form of energy, as it is shown. A case that demands only electricity has just its LCOE.
#pragma once

#include "core/exchange/table.h"
#include "core/studies/planning/cash_flow.h"

#include <nlohmann/json_fwd.hpp>

namespace mgs {

/// One for each form that is demanded.
std::vector<Figure> levelisedFigures(const Case& site, const Finance& finance);
/// For a table of cases, and one cell under it.
Column levelisedColumn(const std::string& currency, Carrier form);
Cell levelisedCell(const Finance& finance, Carrier form);

/// With HOMER's figures beside them, and a note on how joint costs are split. No rows unless there are any.
Table levelisedCostTable(const Case& site, const Finance& finance, const std::vector<YearFigures>& years);
/// The keys to add to a study's JSON. None where only electricity is demanded.
nlohmann::ordered_json levelisedCostsToJson(const Case& site, const Finance& finance,
                                            const std::vector<YearFigures>& years);

} // namespace mgs
