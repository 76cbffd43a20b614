#include "ui/charts/time_window.h"

namespace mgs::ui {

void TimeWindow::setHorizon(const Time& time) {
    if (time == time_)
        return;
    time_ = time;
    hovered_.reset();
    select(std::nullopt);
    visible_ = {0, 1.0 * time.steps};
    Q_EMIT moved();
}

void TimeWindow::show(Range range) {
    const double size = std::min<double>(std::max<double>(range.size(), time_.stepsIn(1)), time_.steps);
    const double low = std::clamp(range.low + (range.size() - size) / 2, 0.0, time_.steps - size);
    if (Range{low, low + size} == visible_)
        return;
    visible_ = {low, low + size};
    Q_EMIT moved();
}

void TimeWindow::zoom(double factor, double around) {
    show({around - (around - visible_.low) / factor, around + (visible_.high - around) / factor});
}

void TimeWindow::hover(std::optional<int> step) {
    if (std::exchange(hovered_, step) != step)
        Q_EMIT hoverChanged();
}

void TimeWindow::select(std::optional<int> step) {
    if (step)
        step = std::clamp(*step, 0, time_.steps - 1);
    if (std::exchange(selected_, step) != step)
        Q_EMIT selectionChanged();
}

} // namespace mgs::ui
