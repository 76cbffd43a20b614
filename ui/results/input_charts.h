#pragma once

#include "ui/results/chapter.h"

namespace mgs::ui {

// All of these need a case with no errors.

/// What one list of assets amounts to, where a chart helps.
std::optional<ChartSpec> inputChart(const Case& site, const std::string& sectionKey);

std::vector<Figure> caseFigures(const Case& site);
/// Demand against all that could supply it.
ChartSpec capacityChart(const Case& site);

} // namespace mgs::ui
