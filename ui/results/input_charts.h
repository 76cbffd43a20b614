#pragma once

#include "ui/results/chapter.h"

namespace mgs::ui {

// All of these need a case with no errors.

/// What one list of assets amounts to, where a chart helps.
std::optional<ChartSpec> inputChart(const Case& grid, const std::string& sectionKey);

std::vector<Figure> caseFigures(const Case& grid);
/// Demand against all that could supply it.
ChartSpec capacityChart(const Case& grid);

} // namespace mgs::ui
