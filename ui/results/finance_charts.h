#pragma once

#include "core/studies/planning/cash_flow.h"
#include "ui/results/chapter.h"

namespace mgs::ui {

ChartSpec cashFlowChart(const Case& site, const Finance& finance);
/// Money paid so far, here and in the base case. They cross at the payback.
ChartSpec cumulativeCostChart(const Case& site, const Finance& finance, const Finance& base);
/// From this one year.
Blocks financeBlocks(const Result& result);

} // namespace mgs::ui
