#pragma once

#include "ui/charts/chart_spec.h"

namespace mgs::ui {

struct Tick {
    double at;
    std::string label;
};

/// Multiples of 1, 2 or 5 within the range, about `most` at the most.
std::vector<Tick> numberTicks(Range range, int most);
/// Widens a range to the nearest ticks outside it.
Range roundedRange(Range range, int most);
/// Round hours, days or months on the case's own clock. Positions are in steps.
std::vector<Tick> timeTicks(const Time& time, Range range, int most);

} // namespace mgs::ui
