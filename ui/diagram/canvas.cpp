#include "ui/diagram/canvas.h"

#include "core/model/catalogue.h"
#include "core/model/editing.h"
#include "ui/editors/asset_page.h"
#include "ui/style/widgets.h"

#include <QMouseEvent>

namespace mgs::ui {
namespace {

double snapped(double coordinate) {
    return std::round(coordinate / 10) * 10;
}

} // namespace

Canvas::Canvas(Document& document) : document_(document) {
    setObjectName("canvas");
    setAccessibleName(qphrase("One-line diagram"));
    setFocusPolicy(Qt::StrongFocus);
    setMouseTracking(true);
    connect(&document, &Document::inputsChanged, this, &Canvas::refresh);
    connect(&document, &Document::selectionChanged, this, qOverload<>(&QWidget::update));
}

void Canvas::refresh() {
    if (!isVisible())
        return;
    geometry_ = layOut(document_.current());
    lineStart_ = targetBus_ = -1;
    if (!geometry_.bounds.intersects(QRectF(toDiagram({}), toDiagram(rect().bottomRight()))))
        fitting_ = true;
    if (fitting_ && !geometry_.bounds.isEmpty() && !pressedAt_) {
        centre_ = geometry_.bounds.center();
        scale_ = std::clamp(
            std::min((width() - 16) / geometry_.bounds.width(), (height() - 8) / geometry_.bounds.height()), 0.02, 1.0);
    }
    update();
}

void Canvas::fit() {
    fitting_ = true;
    refresh();
}

void Canvas::showStep(std::optional<int> step) {
    step_ = step;
    update();
}

Picture Canvas::picture() const {
    return diagramPicture(document_.current(), step_ ? document_.result() : nullptr, step_.value_or(0));
}

void Canvas::setTool(const std::string& kind) {
    tool_ = kind;
    lineStart_ = targetBus_ = -1;
    setCursor(kind.empty() ? Qt::ArrowCursor : Qt::CrossCursor);
    if (onToolChanged)
        onToolChanged(kind);
    update();
}

void Canvas::hoverDrop(std::optional<QPointF> position) {
    targetBus_ = position ? geometry_.busNear(toDiagram(*position)) : -1;
    update();
}

void Canvas::paintEvent(QPaintEvent*) {
    const Theme& theme = currentTheme();
    QPainter painter(this);
    painter.fillRect(rect(), theme.surface);
    painter.translate(toWidget({}));
    painter.scale(scale_, scale_);
    if (targetBus_ >= 0)
        painter.fillRect(geometry_.buses[targetBus_].bar().adjusted(-12, -12, 12, 12), theme.accentSoft);
    paintDiagram(painter,
                 {document_.current(), geometry_, theme, step_ ? document_.result().get() : nullptr, step_.value_or(0),
                  document_.selection()},
                 {toDiagram({}), toDiagram(rect().bottomRight())}, scale_);
    painter.setPen(QPen(theme.accent, 2 / scale_, Qt::DashLine));
    if (lineStart_ >= 0)
        painter.drawLine(geometry_.buses[lineStart_].centre, toDiagram(pointer_));
    else if (dragging_ && pressedAt_ && grabbed_.owner != nullptr && grabbed_.owner->find("bus") != nullptr)
        painter.drawLine(toDiagram(*pressedAt_), toDiagram(pointer_));
}

void Canvas::drop(const std::string& kind, QPointF position) {
    const QPointF point = toDiagram(position);
    int bus = kind == "buses" ? -1 : geometry_.busNear(point);
    Selection added;
    // The view holds still while the user builds, so that things land where they are put.
    fitting_ = false;
    document_.edit(qphrase("Add to diagram"), [&](Case& site) {
        fixPositions(site);
        if (bus < 0) {
            bus = addAsset(site, section("buses"));
            site.buses[bus].diagramX = snapped(point.x());
            site.buses[bus].diagramY = snapped(point.y());
            added = {&section("buses"), {bus}};
        }
        const std::string home = site.buses[bus].id;
        for (const CatalogueItem& item : catalogue())
            if (item.key == kind)
                added = {&section(item.section), {addTypical(site, kind, home)}};
        if (kind == "loads" || kind == "grids")
            added = {&section(kind), {addAsset(site, section(kind), home)}};
    });
    document_.select(added);
    setTool("");
    setFocus();
}

/// Lines join AC buses only, so any other two get a converter.
void Canvas::join(int from, int to) {
    const std::vector<Bus>& buses = document_.current().buses;
    const bool areAc = buses[from].carrier == Carrier::Ac && buses[to].carrier == Carrier::Ac;
    const Section& owner = section(areAc ? "lines" : "converters");
    document_.edit(areAc ? qphrase("Add line") : qphrase("Add converter"), [&](Case& site) {
        fixPositions(site);
        const std::string name = unusedName(site.buses[from].id + "-" + site.buses[to].id, owner.ids(site));
        const int index = addAsset(site, owner, site.buses[from].id);
        owner.set(site, index, owner.field("to"), site.buses[to].id);
        owner.set(site, index, owner.field("id"), name);
    });
    document_.select({&owner, {owner.count(document_.current()) - 1}});
    lineStart_ = -1;
}

void Canvas::moveBuses(Case& site, QPointF by) const {
    fixPositions(site);
    for (const int bus : document_.selection().rows) {
        site.buses[bus].diagramX = snapped(site.buses[bus].diagramX.value_or(0) + by.x());
        site.buses[bus].diagramY = snapped(site.buses[bus].diagramY.value_or(0) + by.y());
    }
}

void Canvas::mousePressEvent(QMouseEvent* event) {
    if (event->button() == Qt::RightButton)
        return setTool("");
    pressedAt_ = pointer_ = event->position();
    grabbed_ = event->button() == Qt::LeftButton && tool_.empty() ? geometry_.at(toDiagram(pointer_), 7 / scale_)
                                                                  : DiagramGeometry::Hit();
    if (tool_ == "lines" && lineStart_ < 0)
        lineStart_ = geometry_.busNear(toDiagram(pointer_));
    if (grabbed_.owner == nullptr)
        return;
    Selection selection = document_.selection();
    const bool known = selection.owner == grabbed_.owner && contains(selection.rows, grabbed_.index);
    if (!known && (selection.owner != grabbed_.owner || event->modifiers() == Qt::NoModifier))
        selection = {grabbed_.owner};
    if (!known)
        selection.rows.insert(std::lower_bound(selection.rows.begin(), selection.rows.end(), grabbed_.index),
                              grabbed_.index);
    document_.select(selection);
}

void Canvas::mouseMoveEvent(QMouseEvent* event) {
    const QPointF moved = event->position() - std::exchange(pointer_, event->position());
    dragging_ = pressedAt_ && (dragging_ || (pointer_ - *pressedAt_).manhattanLength() > 5);
    const bool carriesAsset = dragging_ && grabbed_.owner != nullptr && grabbed_.owner->find("bus") != nullptr;
    if (carriesAsset || (!tool_.empty() && tool_ != "buses"))
        return hoverDrop(pointer_);
    if (!dragging_ || !pressedAt_)
        return;
    fitting_ = false;
    if (grabbed_.owner == &section("buses")) {
        Case preview = document_.current();
        moveBuses(preview, (pointer_ - *pressedAt_) / scale_);
        geometry_ = layOut(preview);
    } else {
        centre_ -= moved / scale_;
    }
    update();
}

void Canvas::finishDrag(QPointF position) {
    const int bus = geometry_.busNear(toDiagram(position));
    if (grabbed_.owner == &section("buses")) {
        document_.edit(qphrase("Move bus"),
                       [&](Case& site) { moveBuses(site, (position - pressedAt_.value_or(position)) / scale_); });
    } else if (grabbed_.owner != nullptr && grabbed_.owner->find("bus") != nullptr && bus >= 0) {
        document_.edit(qphrase("Reconnect"), [&](Case& site) {
            for (const int index : document_.selection().rows)
                grabbed_.owner->set(site, index, grabbed_.owner->field("bus"), site.buses[bus].id);
        });
    }
}

void Canvas::mouseReleaseEvent(QMouseEvent* event) {
    if (!pressedAt_)
        return;
    const int bus = geometry_.busNear(toDiagram(event->position()));
    if (tool_ == "lines") {
        // A line is either dragged, or made by a click on each bus.
        if (lineStart_ >= 0 && bus >= 0 && bus != lineStart_)
            join(lineStart_, bus);
    } else if (!tool_.empty()) {
        drop(std::string(tool_), event->position());
    } else if (dragging_) {
        finishDrag(event->position());
    }
    pressedAt_.reset();
    dragging_ = false;
    hoverDrop(std::nullopt);
}

void Canvas::wheelEvent(QWheelEvent* event) {
    const QPointF under = toDiagram(event->position());
    scale_ = std::clamp(scale_ * std::pow(1.2, event->angleDelta().y() / 120.0), 0.02, 3.0);
    centre_ += under - toDiagram(event->position());
    fitting_ = false;
    update();
}

void Canvas::keyPressEvent(QKeyEvent* event) {
    const std::map<int, QPointF> nudges{
        {Qt::Key_Left, {-10, 0}}, {Qt::Key_Right, {10, 0}}, {Qt::Key_Up, {0, -10}}, {Qt::Key_Down, {0, 10}}};
    if (event->key() == Qt::Key_Delete)
        deleteSelection(document_, this);
    else if (event->key() == Qt::Key_Escape)
        setTool("");
    else if (event->key() == Qt::Key_Home)
        fit();
    else if (nudges.contains(event->key()) && document_.selection().owner == &section("buses"))
        document_.edit(qphrase("Move bus"), [&](Case& site) { moveBuses(site, nudges.at(event->key())); });
    else
        QWidget::keyPressEvent(event);
}

} // namespace mgs::ui
