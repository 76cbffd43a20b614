#include "ui/diagram/diagram_painter.h"

#include "core/model/asset_kinds.h"
#include "core/model/editing.h"
#include "core/model/quantities.h"
#include "core/model/sets.h"
#include "core/scheduling/explain/prices.h"
#include "core/verification/indicators.h"
#include "ui/diagram/symbols.h"
#include "ui/style/widgets.h"

namespace mgs::ui {
namespace {

constexpr double radius = DiagramGeometry::symbolRadius;

std::string kilowatts(double kw) {
    return formatFixed(kw, std::abs(kw) >= 100 || std::abs(kw - std::round(kw)) < 0.05 ? 0 : 1) + " kW";
}

/// Measured along the path. It is the start, if the path is shorter.
QPointF pointBeforeEnd(const QPolygonF& path, double distance) {
    for (qsizetype corner = path.size() - 1; corner > 0; --corner) {
        const QLineF leg(path[corner], path[corner - 1]);
        if (distance < leg.length())
            return leg.pointAt(distance / leg.length());
        distance -= leg.length();
    }
    return path.front();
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
        for (const LinkShape& link : scene_.geometry.links)
            paintLink(link);
        if (!scene_.geometry.legend.isEmpty())
            paintLegend();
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

    QPen penOfCarrier(Carrier carrier, double width) const {
        return carrierPen(carrier, theme_, std::max(width, 1 / scale_));
    }

    /// What a converter puts into one of its two buses.
    double converterInjectionKw(int index, int bus) const {
        const Converter& converter = site_.converters[index];
        const ConverterSchedule& plan = now_.converters[index];
        return site_.buses[bus].id == converter.to
                   ? plan.kw[0] - plan.reverseKw[0] / converter.reverseEfficiency.value_or(1)
                   : plan.reverseKw[0] - plan.inputKw[0];
    }

    /// What flows along a link into its bus. With no result, only the sign counts: it is the way that the link is
    /// meant to go.
    double linkKw(const LinkShape& link) const {
        const bool isSolved = scene_.result != nullptr;
        if (link.owner->key == "generators") {
            const Generator& unit = site_.generators[link.index];
            const ByProduct& byProduct = unit.byProducts[link.byProduct];
            if (!isSolved)
                return byProduct.isInput() ? -1 : 1;
            const Span sets = positionsOfSets(site_, link.index);
            double kw = 0;
            for (int set = sets.begin; set < sets.end; ++set)
                kw += byProduct.kwAt(now_.generators[set].kw[0], now_.generators[set].on[0]);
            return kw;
        }
        const Converter& converter = site_.converters[link.index];
        if (link.byProduct < 0)
            return isSolved ? converterInjectionKw(link.index, link.bus)
                            : (site_.buses[link.bus].id == converter.to ? 1 : -1);
        const ByProduct& byProduct = converter.byProducts[link.byProduct];
        return isSolved ? byProduct.kwAt(now_.converters[link.index].kw[0], now_.converters[link.index].on[0])
                        : (byProduct.isInput() ? -1 : 1);
    }

    /// An arrow near its bus shows which way it flows. A by-product's power is written there too.
    void paintLink(const LinkShape& link) {
        const Carrier carrier = site_.buses[link.bus].carrier;
        const double kw = linkKw(link);
        const bool flows = std::abs(kw) >= 0.05;
        painter_.setBrush(Qt::NoBrush);
        if (isSelected(link.owner->key, link.index)) {
            painter_.setPen(pen(theme_.accentSoft, 12));
            painter_.drawPolyline(link.path);
        }
        painter_.setPen(penOfCarrier(carrier, flows ? 2 : 1.2));
        painter_.drawPolyline(link.path);
        if (!flows)
            return;
        const QPointF foot = link.path.back();
        const double side = link.path[link.path.size() - 2].y() < foot.y() ? -1 : 1;
        const double towards = kw > 0 ? -side : side;
        const QPointF arrow = foot + QPointF(0, side * 14);
        painter_.setPen(Qt::NoPen);
        painter_.setBrush(theme_.adapt(carrierColour(carrier)));
        painter_.drawPolygon(QPolygonF(
            {arrow + QPointF(-6, -5 * towards), arrow + QPointF(6, -5 * towards), arrow + QPointF(0, 6 * towards)}));
        if (link.byProduct < 0 || scene_.result == nullptr || !showsDetail())
            return;
        // The labels of neighbouring links stand at different heights.
        std::vector<QPointF> places;
        for (double distance = 32; distance < 170; distance += textSize_ + 2)
            places.push_back(pointBeforeEnd(link.path, distance));
        laterLabels_.push_back(labelOf(kilowatts(std::abs(kw)), theme_.accent, std::move(places)));
    }

    void paintLegend() {
        constexpr double sampleWidth = 40;
        QPointF at(scene_.geometry.legend.left(), scene_.geometry.legend.center().y());
        for (const Carrier carrier : carriersOf(site_)) {
            painter_.setPen(penOfCarrier(carrier, 3));
            painter_.drawLine(at, at + QPointF(sampleWidth, 0));
            labels_.emplace_back(labelOf(mgs::labelOf(carrier), theme_.mutedText, {at + QPointF(sampleWidth + 7, 0)}))
                .isCentred = false;
            at.rx() += DiagramGeometry::legendEntryWidth;
        }
    }

    /// Its rating, or with a result what it draws and gives.
    AssetState stateOfConverter(int index) const {
        const Converter& converter = site_.converters[index];
        if (scene_.result == nullptr)
            return {phrase("{} out", kilowatts(converter.maxKw))};
        const ConverterSchedule& plan = now_.converters[index];
        const double givenKw = plan.kw[0] + plan.reverseKw[0];
        const double drawnKw = plan.inputKw[0] + plan.reverseKw[0] / converter.reverseEfficiency.value_or(1);
        if (std::max(givenKw, drawnKw) < 0.05)
            return {phrase("off"), false};
        const int decimals = std::min(givenKw, drawnKw) >= 10 ? 0 : 1;
        return {formatFixed(drawnKw, decimals) + " → " + formatFixed(givenKw, decimals) + " kW"};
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
        if (kind == "converters")
            return stateOfConverter(index);
        if (scene_.result != nullptr && kind == "flexible_loads" && maxOf(now_.flexibleLoads[index].unservedKw) > 0.05)
            return {phrase("{} kWh short",
                           formatFixed(now_.flexibleLoads[index].unservedKw[0] * site_.time.stepHours(), 1)),
                    true, true};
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
        const auto [outline, marks] = assetSymbolOf(site_, asset);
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
        painter_.setPen(asset.isLinked ? penOfCarrier(site_.buses[asset.bus].carrier, state.active ? 2 : 1.2)
                                       : pen(ink, 1.5));
        painter_.drawLine(asset.foot, asset.centre - QPointF(0, side * (radius - 1)));
        painter_.setPen(pen(ink, 1.5));
        painter_.setBrush(fill);
        painter_.drawPath(outline.translated(asset.centre));
        painter_.setBrush(Qt::NoBrush);
        painter_.drawPath(marks.translated(asset.centre));
        obstacles_.push_back(outline.translated(asset.centre).boundingRect().adjusted(1, 2, -1, -2));
        if (showsDetail())
            addLabels(asset, state);
    }

    /// Its name and its state stand beyond its symbol, or beside it if a link runs on from there.
    void addLabels(const AssetShape& asset, const AssetState& state) {
        const double side = asset.centre.y() < asset.foot.y() ? -1 : 1;
        const QPointF down(0, textSize_ + 1);
        const double first =
            asset.centre.y() + (side < 0 ? -radius - 1.6 * textSize_ - 4
                                         : radius + 0.6 * textSize_ - (asset.owner->key.ends_with("loads") ? 6 : -4));
        const QPointF place =
            asset.isLinked ? asset.centre + QPointF(radius + 5, 0) - down / 2 : QPointF(asset.centre.x(), first);
        const QPointF spare = place + (side < 0 ? -1 : 2) * down;
        const QColor stateColour = state.alarm                                ? theme_.danger
                                   : scene_.result != nullptr && state.active ? theme_.accent
                                                                              : theme_.mutedText;
        DiagramLabel name = labelOf(asset.owner->id(site_, asset.index), theme_.text, {place, spare});
        DiagramLabel amount = labelOf(state.text, stateColour, {place + down, spare});
        name.leastWidth = DiagramGeometry::slotWidth - 30;
        name.isCentred = amount.isCentred = !asset.isLinked;
        labels_.insert(labels_.end(), {name, amount});
    }

    void paintBar(const QRectF& bar, Carrier carrier) {
        QColor pale = theme_.adapt(carrierColour(carrier));
        pale.setAlphaF(0.35F);
        painter_.fillRect(bar, pale);
        painter_.setPen(carrierPen(carrier, theme_, bar.height()));
        painter_.drawLine(QPointF(bar.left(), bar.center().y()), QPointF(bar.right(), bar.center().y()));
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
        if (bus.carrier == Carrier::Ac)
            painter_.fillRect(bar, isSelected("buses", index) ? theme_.accent : outside ? theme_.danger : theme_.text);
        else
            paintBar(bar, bus.carrier);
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
