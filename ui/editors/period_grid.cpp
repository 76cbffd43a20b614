#include "ui/editors/period_grid.h"

#include "ui/style/theme.h"

#include <QKeyEvent>
#include <QPainter>

namespace mgs::ui {

namespace {

constexpr int gridLeft = 32;
constexpr int gridTop = 16;

} // namespace

QColor periodColour(int period) {
    static const std::array<QColor, 4> first{"#cfe3f3", "#6aa9d8", "#e69f00", "#cc79a7"};
    return period < 0 ? currentTheme().gridLine : period < countOf(first) ? first[period] : seriesColour(period);
}

PeriodGrid::PeriodGrid(std::function<int(int, int)> periodAt, std::function<int()> chosen,
                       std::function<void(QRect)> paint, int cell)
    : periodAt_(std::move(periodAt)), chosen_(std::move(chosen)), paint_(std::move(paint)), cell_(cell) {
    setFixedSize(gridLeft + 24 * cell + 8, gridTop + 12 * cell + 2);
    setFocusPolicy(Qt::StrongFocus);
}

void PeriodGrid::paintEvent(QPaintEvent*) {
    QPainter painter(this);
    painter.setFont(textFont(10));
    painter.setPen(currentTheme().mutedText);
    for (int hour = 0; hour <= 24; hour += 3)
        painter.drawText(QRect(gridLeft + hour * cell_ - 12, 0, 24, gridTop), Qt::AlignCenter, QString::number(hour));
    for (int month = 0; month < 12; ++month) {
        painter.drawText(QRect(0, gridTop + month * cell_, gridLeft - 5, cell_), Qt::AlignRight | Qt::AlignVCenter,
                         QLocale::c().monthName(month + 1, QLocale::ShortFormat));
        for (int hour = 0; hour < 24; ++hour)
            painter.fillRect(
                gridLeft + hour * cell_, gridTop + month * cell_, cell_ - 1, cell_ - 1,
                periodColour(dragging_ && block().contains(hour, month) ? chosen_() : periodAt_(month, hour)));
    }
    painter.setPen(currentTheme().text);
    if (hasFocus())
        painter.drawRect(gridLeft + block().x() * cell_ - 1, gridTop + block().y() * cell_ - 1, block().width() * cell_,
                         block().height() * cell_);
}

void PeriodGrid::mousePressEvent(QMouseEvent* event) {
    dragging_ = true;
    anchor_ = cellAt(event->pos());
    mouseMoveEvent(event);
}

void PeriodGrid::mouseMoveEvent(QMouseEvent* event) {
    cursor_ = cellAt(event->pos());
    update();
}

void PeriodGrid::mouseReleaseEvent(QMouseEvent* event) {
    cursor_ = cellAt(event->pos());
    fill();
}

void PeriodGrid::keyPressEvent(QKeyEvent* event) {
    const std::map<int, QPoint> moves{
        {Qt::Key_Left, {-1, 0}}, {Qt::Key_Right, {1, 0}}, {Qt::Key_Up, {0, -1}}, {Qt::Key_Down, {0, 1}}};
    if (event->key() == Qt::Key_Space)
        return fill();
    if (!moves.contains(event->key()))
        return QWidget::keyPressEvent(event);
    cursor_ = cellAt((cursor_ + moves.at(event->key())) * cell_ + QPoint(gridLeft, gridTop));
    if (!event->modifiers().testFlag(Qt::ShiftModifier))
        anchor_ = cursor_;
    update();
}

QPoint PeriodGrid::cellAt(QPoint pixel) const {
    return {std::clamp((pixel.x() - gridLeft) / cell_, 0, 23), std::clamp((pixel.y() - gridTop) / cell_, 0, 11)};
}

void PeriodGrid::fill() {
    dragging_ = false;
    paint_(block());
    update();
}

} // namespace mgs::ui
