#pragma once

#include "ui/charts/chart_spec.h"

#include <QObject>

namespace mgs::ui {

/// The zoom, hover and selected step that the charts of one result share. Positions are in steps.
class TimeWindow : public QObject {
    Q_OBJECT
public:
    using QObject::QObject;

    /// Keeps the zoom if the horizon is the same.
    void setHorizon(const Time& time);
    const Time& horizon() const { return time_; }

    Range visible() const { return visible_; }
    /// Kept within the horizon, and no narrower than an hour or a step.
    void show(Range range);
    void zoom(double factor, double around);
    void pan(double steps) { show({visible_.low + steps, visible_.high + steps}); }

    std::optional<int> hovered() const { return hovered_; }
    void hover(std::optional<int> step);
    std::optional<int> selected() const { return selected_; }
    void select(std::optional<int> step);

Q_SIGNALS:
    void moved();
    void hoverChanged();
    void selectionChanged();

private:
    Time time_;
    Range visible_{0, 24};
    std::optional<int> hovered_;
    std::optional<int> selected_;
};

} // namespace mgs::ui
