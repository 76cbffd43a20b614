#include "ui/charts/chart_view.h"

#include "ui/charts/picture.h"
#include "ui/charts/read_out.h"
#include "ui/style/widgets.h"

#include <QApplication>
#include <QMouseEvent>

namespace mgs::ui {

ChartView::ChartView(TimeWindow* shared)
    : window_(shared != nullptr ? shared : new TimeWindow(this)), ownsWindow_(shared == nullptr) {
    click_.setSingleShot(true);
    connect(&click_, &QTimer::timeout, this, [this] { window_->select(clickedStep_); });
    setMouseTracking(true);
    setFocusPolicy(Qt::StrongFocus);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    connect(window_, &TimeWindow::moved, this, [this] {
        cache_ = {};
        update();
    });
    for (const auto signal : {&TimeWindow::hoverChanged, &TimeWindow::selectionChanged})
        connect(window_, signal, this, qOverload<>(&QWidget::update));
}

void ChartView::setSpec(ChartSpec spec) {
    spec_ = std::move(spec);
    if (ownsWindow_)
        window_->setHorizon(spec_.time);
    setAccessibleName(qs(spec_.title));
    setMinimumHeight(spec_.naturalHeight());
    cache_ = {};
    update();
}

Range ChartView::visible() const {
    return overTime() && window_->horizon() == spec_.time ? window_->visible() : fullRange(spec_);
}

int ChartView::stepAt(double pixel) const {
    return std::clamp(static_cast<int>(frame_.fromPixel(std::clamp(
                          pixel, frame_.plot.left(), std::max(frame_.plot.left(), frame_.plot.right() - 0.01)))),
                      0, spec_.time.steps - 1);
}

void ChartView::paintEvent(QPaintEvent*) {
    if (cache_.size() != size() * devicePixelRatioF() || cacheIsDark_ != currentTheme().dark) {
        cache_ = QPixmap(size() * devicePixelRatioF());
        cache_.setDevicePixelRatio(devicePixelRatioF());
        cache_.fill(currentTheme().surface);
        cacheIsDark_ = currentTheme().dark;
        QPainter painter(&cache_);
        frame_ = paintChart(painter, rect(), spec_, visible(), currentTheme());
    }
    QPainter painter(this);
    painter.drawPixmap(0, 0, cache_);
    if (overTime())
        paintCursors(painter);
    if (pointer_ && !dragStart_)
        paintReadOut(painter, readOutAt(spec_, frame_, *pointer_), *pointer_, rect());
}

void ChartView::paintCursors(QPainter& painter) const {
    const auto band = [&](double left, double right, QColor colour, float strength) {
        colour.setAlphaF(strength);
        const QRectF area =
            QRectF(left, frame_.plot.top(), std::max(1.5, right - left), frame_.plot.height()) & frame_.plot;
        painter.fillRect(area, colour);
        return area;
    };
    const Theme& theme = currentTheme();
    if (const auto step = window_->hovered())
        band(frame_.toPixel(*step), frame_.toPixel(*step + 1), theme.text, 0.1F);
    if (const auto step = window_->selected()) {
        painter.setPen(theme.accent);
        if (const QRectF area = band(frame_.toPixel(*step), frame_.toPixel(*step + 1), theme.accent, 0.12F);
            !area.isEmpty())
            painter.drawRect(area);
    }
    if (dragStart_ && pointer_)
        band(std::min(dragStart_->x(), pointer_->x()), std::max(dragStart_->x(), pointer_->x()), theme.accent, 0.2F);
}

void ChartView::mousePressEvent(QMouseEvent* event) {
    if (event->button() == Qt::LeftButton && frame_.plot.adjusted(-6, -6, 6, 6).contains(event->position()))
        dragStart_ = pointer_ = event->position();
}

void ChartView::mouseMoveEvent(QMouseEvent* event) {
    pointer_ = dragStart_ || frame_.plot.adjusted(-6, -6, 6, 6).contains(event->position())
                   ? std::optional(event->position())
                   : std::nullopt;
    if (overTime())
        window_->hover(pointer_ ? std::optional(stepAt(pointer_->x())) : std::nullopt);
    else if (onPointClicked)
        setCursor(pointer_ && readOutAt(spec_, frame_, *pointer_).tag ? Qt::PointingHandCursor : Qt::ArrowCursor);
    update();
}

void ChartView::mouseReleaseEvent(QMouseEvent* event) {
    const std::optional<QPointF> start = std::exchange(dragStart_, std::nullopt);
    if (!start)
        return;
    update();
    const double left = std::min(start->x(), event->position().x());
    const double right = std::max(start->x(), event->position().x());
    if (!overTime()) {
        if (const auto tag = readOutAt(spec_, frame_, *start).tag; tag && onPointClicked)
            onPointClicked(*tag);
    } else if (right - left < 5) {
        // Zoomed in, this may be the first half of a double click.
        clickedStep_ = stepAt(left);
        if (visible() == fullRange(spec_))
            window_->select(clickedStep_);
        else
            click_.start(QApplication::doubleClickInterval());
    } else if (spec_.hasLanes() && onLaneSpan) {
        onLaneSpan(frame_.rowAt(start->y(), countOf(spec_.traces)), {stepAt(left), stepAt(right) + 1},
                   event->globalPosition().toPoint());
    } else {
        window_->show({1.0 * stepAt(left), stepAt(right) + 1.0});
    }
}

void ChartView::mouseDoubleClickEvent(QMouseEvent*) {
    click_.stop();
    dragStart_.reset();
    if (overTime())
        window_->show(fullRange(spec_));
}

void ChartView::wheelEvent(QWheelEvent* event) {
    const QPoint turn = event->angleDelta();
    if (overTime() && event->modifiers().testFlag(Qt::ControlModifier))
        window_->zoom(std::pow(1.3, turn.y() / 120.0), frame_.fromPixel(event->position().x()));
    else if (overTime() && (event->modifiers().testFlag(Qt::ShiftModifier) || std::abs(turn.x()) > std::abs(turn.y())))
        window_->pan(-(turn.x() + turn.y()) / 1200.0 * visible().size());
    else
        event->ignore();
}

void ChartView::keyPressEvent(QKeyEvent* event) {
    if (!overTime())
        return QWidget::keyPressEvent(event);
    const Range range = visible();
    const double middle = window_->selected() ? *window_->selected() + 0.5 : range.low + range.size() / 2;
    switch (event->key()) {
    case Qt::Key_Plus:
    case Qt::Key_Equal: return window_->zoom(2, middle);
    case Qt::Key_Minus: return window_->zoom(0.5, middle);
    case Qt::Key_Home: return window_->show(fullRange(spec_));
    case Qt::Key_Escape: return window_->select(std::nullopt);
    case Qt::Key_Left:
    case Qt::Key_Right: {
        const int step = static_cast<int>(middle) + (event->key() == Qt::Key_Left ? -1 : 1);
        window_->select(step);
        return window_->pan(std::min(0.0, step - range.low) + std::max(0.0, step + 1 - range.high));
    }
    default: QWidget::keyPressEvent(event);
    }
}

void ChartView::leaveEvent(QEvent*) {
    pointer_.reset();
    window_->hover(std::nullopt);
    update();
}

ChartCard::ChartCard(TimeWindow* shared)
    : title_(plainLabel({}, "heading")), note_(plainLabel({}, "small")), view_(new ChartView(shared)) {
    setProperty("role", "card");
    QToolButton* button = toolButton("export", qphrase("Copy or export"), "exportChart", {}, false);
    button->setMenu(exportMenu(
        this, [this] { return pictureOf(view_->spec(), view_->visible()); }, true));
    note_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    note_->setObjectName("note");
    note_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    QHBoxLayout* header = row({title_, note_, button});
    header->setStretch(1, 1);
    header->setContentsMargins(8, 0, 0, 0);
    QVBoxLayout* layout = column(this, 4, 0);
    layout->addLayout(header);
    layout->addWidget(view_);
}

void ChartCard::setSpec(ChartSpec spec) {
    title_->setText(qs(spec.title));
    note_->setText(qs(spec.note));
    view_->setSpec(std::move(spec));
}

} // namespace mgs::ui
