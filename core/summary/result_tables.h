#pragma once

// A result's figures as tables. All but solverTable() need a result that has a schedule; a table with no rows does
// not apply to the case.

#include "core/exchange/table.h"
#include "core/scheduling/result.h"

namespace mgs {

std::vector<Figure> headlineFigures(const Result& result);
std::vector<Figure> gridFigures(const Result& result);
std::vector<Figure> networkFigures(const Result& result);
std::vector<Figure> reliabilityFigures(const Result& result);

Table costTable(const Result& result);
Table unitTable(const Result& result);
Table fuelTable(const Result& result);
Table profitTable(const Result& result);
Table storageTable(const Result& result);
Table reliabilityTable(const Result& result);
Table billTable(const Result& result);
Table lineTable(const Result& result);
Table busTable(const Result& result);
Table monthlyTable(const Result& result);
/// One row a step, and a column for every array.
Table scheduleTable(const Result& result);
Table solverTable(const Result& result);
/// Empty unless the search took several stages.
Table routeTable(const Result& result);

/// The tables that apply, each with a name for its file.
std::vector<std::pair<std::string, Table>> allTables(const Result& result);

/// "1 day in 24 steps of 1 h, from 26 Sep 2018".
std::string describeHorizon(const Time& time);
std::string describeDuration(double hours);

} // namespace mgs
