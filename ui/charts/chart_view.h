#pragma once

#include "ui/charts/chart_painter.h"
#include "ui/charts/time_window.h"

#include <QFrame>
#include <QLabel>
#include <QTimer>

namespace mgs::ui {

/// A chart to explore: drag or Ctrl+wheel zooms, Shift+wheel pans, a double click shows all, a click selects.
class ChartView : public QWidget {
public:
    /// Without a shared window, the chart has its own.
    explicit ChartView(TimeWindow* shared = nullptr);

    void setSpec(ChartSpec spec);
    const ChartSpec& spec() const { return spec_; }
    const ChartFrame& frame() const { return frame_; }
    Range visible() const;

    std::function<void(int tag)> onPointClicked;
    /// When set, dragging along a lane calls this instead of zooming.
    std::function<void(int lane, Span steps, QPoint onScreen)> onLaneSpan;

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void leaveEvent(QEvent* event) override;

private:
    bool overTime() const { return spec_.xAxis == XAxis::Time; }
    int stepAt(double pixel) const;
    void paintCursors(QPainter& painter) const;

    ChartSpec spec_;
    TimeWindow* window_;
    bool ownsWindow_;
    ChartFrame frame_;
    QPixmap cache_;
    bool cacheIsDark_ = false;
    std::optional<QPointF> pointer_;
    std::optional<QPointF> dragStart_;
    QTimer click_;
    int clickedStep_ = 0;
};

/// A chart with its title, note and export menu.
class ChartCard : public QFrame {
public:
    explicit ChartCard(TimeWindow* shared = nullptr);
    void setSpec(ChartSpec spec);
    ChartView& view() { return *view_; }

private:
    QLabel* title_;
    QLabel* note_;
    ChartView* view_;
};

} // namespace mgs::ui
