#pragma once

#include "ui/diagram/diagram_painter.h"

namespace mgs::ui {

/// The editable one-line diagram. Dragging moves a bus, reconnects an asset or pans, and the wheel zooms.
class Canvas : public QWidget {
public:
    explicit Canvas(Document& document);

    /// Adds "buses", "loads", "grids" or a catalogue item at a point of the widget: on the bus there, or on a new one.
    void drop(const std::string& kind, QPointF position);
    /// What the next click adds; "lines" joins two buses. Empty is the pointer.
    void setTool(const std::string& kind);
    std::function<void(const std::string& kind)> onToolChanged;
    /// Marks where something being dragged here would land.
    void hoverDrop(std::optional<QPointF> position);

    /// Draws this step of the up-to-date result, or no result.
    void showStep(std::optional<int> step);
    void fit();
    Picture picture() const;
    const DiagramGeometry& shapes() const { return geometry_; }
    QPointF toWidget(QPointF point) const { return (point - centre_) * scale_ + QRectF(rect()).center(); }

protected:
    void paintEvent(QPaintEvent* event) override;
    void showEvent(QShowEvent*) override { refresh(); }
    void resizeEvent(QResizeEvent*) override { refresh(); }
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    QPointF toDiagram(QPointF position) const { return (position - QRectF(rect()).center()) / scale_ + centre_; }
    void refresh();
    void moveBuses(Case& site, QPointF by) const;
    void join(int from, int to);
    void finishDrag(QPointF position);

    Document& document_;
    DiagramGeometry geometry_;
    QPointF centre_;
    double scale_ = 1;
    bool fitting_ = true; ///< Until the user zooms or pans, the view follows the drawing.
    std::optional<int> step_;
    std::string tool_;
    DiagramGeometry::Hit grabbed_;
    std::optional<QPointF> pressedAt_;
    QPointF pointer_;
    bool dragging_ = false;
    int lineStart_ = -1;
    int targetBus_ = -1;
};

} // namespace mgs::ui
