#include "ui/diagram/diagram_painter.h"

#include "core/model/asset_kinds.h"
#include "core/model/editing.h"
#include "core/model/quantities.h"
#include "core/model/sets.h"
#include "core/scheduling/explain/prices.h"
#include "core/verification/indicators.h"
#include "ui/style/widgets.h"

#include <QPainterPath>

namespace mgs::ui {
namespace {

constexpr double radius = DiagramGeometry::symbolRadius;

/// IEC-style symbols about the origin: an outline, and the marks inside it.
std::pair<QPainterPath, QPainterPath> symbolOf(const Case& site, const AssetShape& asset) {
    QPainterPath outline;
    QPainterPath marks;
    const auto stroke = [&](std::initializer_list<QPointF> points) { marks.addPolygon(QPolygonF(points)); };
    const std::string& kind = asset.owner->key;
    const bool pv = kind == "renewables" && site.renewables[asset.index].technology == Technology::Pv;
    if (kind.ends_with("loads")) {
        outline.addPolygon(QPolygonF({{-10, -radius}, {10, -radius}, {0, 7}, {-10, -radius}}));
        if (kind == "flexible_loads")
            stroke({{-13, 2}, {13, -12}, {8, -12.5}, {13, -12}, {10.5, -8}});
    } else if (kind == "storage" || kind == "grids" || pv) {
        outline.addRect(-radius + 1, -radius + 1, 2 * radius - 2, 2 * radius - 2);
        const double side = radius - 1;
        if (pv)
            stroke({{-side, -side}, {0, 1}, {side, -side}});
        for (const double sign : kind == "grids" ? Values{1, -1} : Values()) {
            stroke({{-side, -side * sign}, {side, side * sign}});
            stroke({{-side, 0}, {0, side * sign}, {side, 0}});
        }
        for (const double y : kind == "storage" ? Values{-7.5, -2.5, 2.5, 7.5} : Values())
            stroke({{y == -7.5 || y == 2.5 ? -9.0 : -4.0, y}, {y == -7.5 || y == 2.5 ? 9.0 : 4.0, y}});
    } else {
        outline.addEllipse({0, 0}, radius, radius);
        if (kind == "renewables" && site.renewables[asset.index].technology == Technology::Wind) {
            for (const QPointF tip : {QPointF(0, -11), QPointF(9.5, 5.5), QPointF(-9.5, 5.5)})
                stroke({{0, 0}, tip});
        } else {
            marks.moveTo(-8, 0);
            marks.quadTo(-4, -9, 0, 0);
            marks.quadTo(4, 9, 8, 0);
        }
    }
    return {outline, marks};
}

std::string kilowatts(double kw) {
    return formatFixed(kw, std::abs(kw) >= 100 || std::abs(kw - std::round(kw)) < 0.05 ? 0 : 1) + " kW";
}

struct AssetState {
    std::string text;
    bool active = true;
    bool alarm = false;
};

class DiagramPainter {
public:
    DiagramPainter(QPainter& painter, const DiagramScene& scene, const QRectF& visible, double scale)
        : painter_(painter), scene_(scene), site_(scene.site), theme_(scene.theme),
          visible_(visible.adjusted(-150, -100, 150, 100)), scale_(scale), buses_(scene.site) {
        // Text keeps a readable size on screen as the drawing shrinks, for as long as there is room for it.
        textSize_ = static_cast<int>(std::clamp(10 / scale, 12.0, 16.0));
        if (scene.result == nullptr)
            return;
        now_ = sliceSchedule(scene.result->schedule, {scene.step, scene.step + 1});
        still_ = site_;
        for (Line& line : still_.lines)
            line.availability = line.availability.at(scene.step);
    }

    std::vector<DiagramLabel> paint() {
        for (int line = 0; line < countOf(site_.lines); ++line)
            paintLine(line);
        for (const AssetShape& asset : scene_.geometry.assets)
            if (visible_.contains(asset.centre))
                paintAsset(asset);
        for (int bus = 0; bus < countOf(site_.buses); ++bus)
            paintBus(bus);
        labels_.insert(labels_.end(), laterLabels_.rbegin(), laterLabels_.rend());
        placeLabels(labels_, std::move(obstacles_));
        for (const DiagramLabel& label : labels_) {
            if (label.box.isEmpty())
                continue;
            painter_.fillRect(label.box.adjusted(-1, 0, 1, 0), theme_.surface);
            painter_.setFont(label.font);
            painter_.setPen(label.colour);
            painter_.drawText(label.box, Qt::TextDontClip | Qt::AlignCenter, label.text);
        }
        return std::move(labels_);
    }

private:
    bool isSelected(std::string_view key, int index) const {
        return scene_.selection.owner != nullptr && scene_.selection.owner->key == key &&
               contains(scene_.selection.rows, index);
    }
    bool showsDetail() const { return scale_ >= 0.4; }
    QPen pen(const QColor& colour, double width, Qt::PenStyle style = Qt::SolidLine) const {
        return {colour, std::max(width, 1 / scale_), style, Qt::FlatCap, Qt::MiterJoin};
    }

    DiagramLabel labelOf(const std::string& text, const QColor& colour, std::vector<QPointF> anchors) const {
        return {qs(printable(text)).simplified(), textFont(textSize_), colour, std::move(anchors)};
    }

    /// The middle of a line, then along it, and then beside it.
    std::vector<QPointF> placesAlong(const QPolygonF& path) const {
        std::vector<QPointF> places;
        for (const double aside : {0, 1, -1, 2, -2, 3, -3})
            for (const int leg : path.size() == 2 ? std::vector{0} : std::vector{1, 2, 0})
                for (const double part : {0.5, 0.3, 0.7, 0.1, 0.9})
                    places.push_back(path[leg] + part * (path[leg + 1] - path[leg]) +
                                     (path.size() > 2 && leg == 1 ? QPointF(0, aside * textSize_ / 2)
                                                                  : QPointF(aside * 1.5 * textSize_, 0)));
        return places;
    }

    void paintLine(int index) {
        const QPolygonF& path = scene_.geometry.lines[index];
        if (path.empty() || !path.boundingRect().adjusted(-1, -1, 1, 1).intersects(visible_))
            return;
        const Line& line = site_.lines[index];
        const bool solved = scene_.result != nullptr && site_.settings.network != NetworkModel::Copperplate;
        const bool open = solved ? line.availability.at(scene_.step) <= 0 : line.availability == Series(0);
        const Values loading = solved ? loadingOf(still_, now_, index) : Values();
        const QColor colour = maxOf(loading) > 1.01  ? theme_.danger
                              : maxOf(loading) > 0.9 ? QColor("#e69f00")
                                                     : theme_.mutedText;
        painter_.setBrush(Qt::NoBrush);
        if (isSelected("lines", index)) {
            painter_.setPen(pen(theme_.accentSoft, 12));
            painter_.drawPolyline(path);
        }
        painter_.setPen(pen(isSelected("lines", index) ? theme_.accent : colour,
                            1.5 + 2.5 * std::min(1.0, maxOf(loading)), open ? Qt::DashLine : Qt::SolidLine));
        painter_.drawPolyline(path);
        // Marks go on the stretch into the lower bus, which no other line shares.
        const bool forwards = path.back().y() >= path.front().y();
        const QPointF foot = forwards ? path.back() : path.front();
        const double side = (forwards ? path[path.size() - 2] : path[1]).y() < foot.y() ? -1 : 1;
        painter_.setPen(pen(colour, 1.5));
        if (site_.buses[buses_(line.from)].nominalKv != site_.buses[buses_(line.to)].nominalKv) {
            painter_.fillRect(QRectF(foot.x() - 4, foot.y() + side * 38 - 16, 8, 32), theme_.surface);
            for (const double distance : {32, 44})
                painter_.drawEllipse(foot + QPointF(0, side * distance), 10, 10);
        }
        const double kw = solved ? now_.lines[index].kw[0] : 0;
        if (std::abs(kw) < 0.05)
            return;
        const double towards = (kw > 0) == forwards ? -side : side;
        const QPointF arrow = foot + QPointF(0, side * 14);
        painter_.setBrush(colour);
        painter_.drawPolygon(QPolygonF(
            {arrow + QPointF(-5, -4 * towards), arrow + QPointF(5, -4 * towards), arrow + QPointF(0, 5 * towards)}));
        if (showsDetail())
            laterLabels_.push_back(
                labelOf(kilowatts(std::abs(kw)) + (loading.empty() ? "" : " · " + formatPercent(loading[0], 0)),
                        maxOf(loading) > 1.01 ? theme_.danger : theme_.accent, placesAlong(path)));
    }

    /// One symbol stands for all its sets: "3 × 50 kW", or with a result "2 on, 80 kW".
    AssetState stateOfGenerator(int index) const {
        const Generator& unit = site_.generators[index];
        if (scene_.result == nullptr)
            return {unit.count == 1 ? kilowatts(unit.maxKw) : phrase("{} × {}", unit.count, kilowatts(unit.maxKw))};
        const Span sets = positionsOfSets(site_, index);
        int running = 0;
        double kw = 0;
        for (int set = sets.begin; set < sets.end; ++set) {
            running += now_.generators[set].isOn(0) ? 1 : 0;
            kw += now_.generators[set].kw[0];
        }
        if (running == 0)
            return {phrase("off"), false};
        return {unit.count == 1 ? kilowatts(kw) : phrase("{} on, {}", running, kilowatts(kw))};
    }

    AssetState stateOf(const AssetShape& asset) const {
        const std::string& kind = asset.owner->key;
        const int index = asset.index;
        if (kind == "generators")
            return stateOfGenerator(index);
        if (scene_.result != nullptr && kind == "loads" && now_.loads[index].unservedKw[0] > 0.05)
            return {phrase("{} shed", kilowatts(now_.loads[index].unservedKw[0])), true, true};
        AssetState state;
        forEachKind([&]<AttachedKind Kind>(Kind each) {
            if (kind != each.key)
                return;
            if (scene_.result == nullptr) {
                const double size = (site_.*each.assets)[index].size();
                const std::string unit = Kind::Asset::sizeUnit;
                state = {unit == "kW" ? kilowatts(size) : formatNumber(size) + " " + unit};
                return;
            }
            const double kw = (SourceKind<Kind> ? 1 : -1) * (now_.*each.plans)[index].injectionKw(0);
            state = {kilowatts(kw), std::abs(kw) >= 0.05};
        });
        return state;
    }

    void paintAsset(const AssetShape& asset) {
        const AssetState state = stateOf(asset);
        const auto [outline, marks] = symbolOf(site_, asset);
        const double side = asset.centre.y() < asset.foot.y() ? -1 : 1;
        const bool selected = isSelected(asset.owner->key, asset.index);
        const QColor ink = selected       ? theme_.accent
                           : state.alarm  ? theme_.danger
                           : state.active ? theme_.text
                                          : theme_.border.darker(theme_.dark ? 60 : 125);
        QColor fill = state.alarm                   ? unservedColour()
                      : asset.owner->key == "loads" ? theme_.mutedText
                                                    : theme_.adapt(assetColour(site_, asset.owner->key, asset.index));
        fill.setAlphaF(!state.active ? 0 : state.alarm ? 1 : 0.4F);
        if (selected) {
            painter_.setPen(Qt::NoPen);
            painter_.setBrush(theme_.accentSoft);
            painter_.drawEllipse(asset.centre, radius + 8, radius + 8);
        }
        painter_.setPen(pen(ink, 1.5));
        painter_.drawLine(asset.foot, asset.centre - QPointF(0, side * (radius - 1)));
        painter_.setBrush(fill);
        painter_.drawPath(outline.translated(asset.centre));
        painter_.setBrush(Qt::NoBrush);
        painter_.drawPath(marks.translated(asset.centre));
        obstacles_.push_back(outline.translated(asset.centre).boundingRect().adjusted(1, 2, -1, -2));
        if (!showsDetail())
            return;
        const double first =
            asset.centre.y() + (side < 0 ? -radius - 1.6 * textSize_ - 4
                                         : radius + 0.6 * textSize_ - (asset.owner->key.ends_with("loads") ? 6 : -4));
        const QPointF name(asset.centre.x(), first);
        const QPointF down(0, textSize_ + 1);
        labels_
            .emplace_back(
                labelOf(asset.owner->id(site_, asset.index), theme_.text, {name, name + (side < 0 ? -1 : 2) * down}))
            .leastWidth = DiagramGeometry::slotWidth - 30;
        labels_.push_back(labelOf(state.text,
                                  state.alarm                                ? theme_.danger
                                  : scene_.result != nullptr && state.active ? theme_.accent
                                                                             : theme_.mutedText,
                                  {name + down, name + (side < 0 ? -1 : 2) * down}));
    }

    void paintBus(int index) {
        const QRectF bar = scene_.geometry.buses[index].bar();
        if (!bar.intersects(visible_))
            return;
        const Bus& bus = site_.buses[index];
        const double voltage = scene_.result != nullptr ? maxOf(now_.buses[index].voltagePu) : 0;
        const bool outside = voltage > 0 && (voltage < bus.minVoltagePu - 1e-3 || voltage > bus.maxVoltagePu + 1e-3);
        if (isSelected("buses", index))
            painter_.fillRect(bar.adjusted(-5, -5, 5, 5), theme_.accentSoft);
        painter_.fillRect(bar, isSelected("buses", index) ? theme_.accent : outside ? theme_.danger : theme_.text);
        obstacles_.push_back(bar);
        const int size = static_cast<int>(std::clamp(10 / scale_, 13.0, 56.0));
        const bool detailed = scene_.result != nullptr && showsDetail();
        const QPointF down(0, textSize_ + 1);
        QPointF anchor(bar.right() + 6, bar.center().y() - (detailed ? down.y() / 2 : 0));
        const auto beside = [&](const std::string& text, const QColor& colour) {
            DiagramLabel label = labelOf(
                text, colour,
                {anchor, anchor + down, anchor - down, anchor - 2 * down, anchor + 2 * down, anchor - 3 * down});
            label.isCentred = false;
            anchor += down;
            return label;
        };
        if (size * scale_ >= 6) {
            DiagramLabel& name = labels_.emplace_back(beside(bus.id, theme_.text));
            name.font = textFont(size, QFont::DemiBold);
            name.leastWidth = 4 * size;
        }
        if (detailed && hasPrices(*scene_.result))
            labels_.push_back(beside(formatFixed(now_.buses[index].pricePerKwh[0], 3) + "/kWh", theme_.accent));
        if (detailed && voltage > 0)
            labels_.push_back(beside(formatFixed(voltage, 3) + " pu", outside ? theme_.danger : theme_.accent));
    }

    QPainter& painter_;
    const DiagramScene& scene_;
    const Case& site_;
    const Theme& theme_;
    QRectF visible_;
    double scale_;
    BusIndex buses_;
    int textSize_;
    std::vector<DiagramLabel> labels_;
    std::vector<DiagramLabel> laterLabels_; ///< Those of lines, which have most places to choose from.
    std::vector<QRectF> obstacles_;
    Schedule now_;
    Case still_; ///< With its lines as they are in the step shown.
};

} // namespace

std::vector<DiagramLabel> paintDiagram(QPainter& painter, const DiagramScene& scene, const QRectF& visible,
                                       double scale) {
    painter.setRenderHint(QPainter::Antialiasing);
    return DiagramPainter(painter, scene, visible, scale).paint();
}

Picture diagramPicture(const Case& site, const std::shared_ptr<const Result>& result, int step) {
    const DiagramGeometry geometry = layOut(site);
    const QRectF bounds = geometry.bounds;
    const QSizeF size = bounds.size().scaled(bounds.size().boundedTo({3900, 3900}), Qt::KeepAspectRatio);
    return {result ? phrase("One-line diagram, {}", Calendar(site.time).label(step)) : phrase("One-line diagram"),
            size.toSize().expandedTo({420, 200}) + QSize(0, 36), [=](QPainter& painter, const QRectF& area) {
                const double scale = std::min(area.width() / bounds.width(), area.height() / bounds.height());
                painter.save();
                painter.translate(area.center());
                painter.scale(scale, scale);
                painter.translate(-bounds.center());
                // Vector output can be magnified, so it keeps all its text.
                paintDiagram(painter, {site, geometry, lightTheme(), result.get(), step}, bounds, std::max(scale, 0.7));
                painter.restore();
            }};
}

} // namespace mgs::ui
