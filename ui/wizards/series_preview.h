#pragma once

#include "ui/charts/chart_spec.h"

namespace mgs::ui {

/// A series that is about to join a case, with its gaps marked.
ChartSpec previewChart(const std::string& title, const std::string& unit, const Time& time, const Values& values);
/// Throws InputError unless a series can be fitted to the case's calendar.
void expectValidTime(const Case& site);

} // namespace mgs::ui
