#pragma once

#include <QWidget>

#include <functional>

namespace mgs::ui {

/// For a period from 0.
QColor periodColour(int period);

/// Months down and hours across, both from 0. Dragging a block, or Shift+arrows and Space, paints it.
class PeriodGrid : public QWidget {
public:
    /// `periodAt` may give -1 for none.
    PeriodGrid(std::function<int(int month, int hour)> periodAt, std::function<int()> chosen,
               std::function<void(QRect block)> paint, int cell = 17);

protected:
    void paintEvent(QPaintEvent*) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    QPoint cellAt(QPoint pixel) const;
    QRect block() const { return QRect::span(anchor_, cursor_); }
    void fill();

    std::function<int(int, int)> periodAt_;
    std::function<int()> chosen_;
    std::function<void(QRect)> paint_;
    int cell_;
    QPoint anchor_, cursor_;
    bool dragging_ = false;
};

} // namespace mgs::ui
