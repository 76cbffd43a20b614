#include "ui/diagram/symbols.h"

#include "core/model/carriers.h"

#include <QTransform>

namespace mgs::ui {
namespace {

constexpr double circleRadius = DiagramGeometry::symbolRadius;
constexpr double halfSide = circleRadius - 1;

QPainterPath strokes(std::initializer_list<std::initializer_list<QPointF>> lines) {
    QPainterPath path;
    for (const std::initializer_list<QPointF>& points : lines)
        path.addPolygon(QPolygonF(points));
    return path;
}

QPainterPath together(QPainterPath path, const QPainterPath& more) {
    path.addPath(more);
    return path;
}

/// At half its size, about another point.
QPainterPath smallAt(const QPainterPath& path, QPointF centre) {
    return QTransform::fromScale(0.55, 0.55).map(path).translated(centre);
}

QPainterPath squareOutline() {
    QPainterPath path;
    path.addRect(-halfSide, -halfSide, 2 * halfSide, 2 * halfSide);
    return path;
}

QPainterPath circleOutline() {
    QPainterPath path;
    path.addEllipse({0, 0}, circleRadius, circleRadius);
    return path;
}

QPainterPath waveMark() {
    QPainterPath path({-8, 0});
    path.quadTo(-4, -9, 0, 0);
    path.quadTo(4, 9, 8, 0);
    return path;
}

QPainterPath flameMark() {
    QPainterPath path({1, -10});
    path.cubicTo(2, -4, 8, -1, 6, 5);
    path.cubicTo(4, 10, -4, 10, -6, 5);
    path.cubicTo(-7, 1, -5, -1, -4, -3);
    path.lineTo(-2, 0);
    path.quadTo(-3, -6, 1, -10);
    return path;
}

QPainterPath snowflakeMark() {
    return strokes({{{0, -10}, {0, 10}}, {{-8.7, -5}, {8.7, 5}}, {{-8.7, 5}, {8.7, -5}}});
}

/// A square whose diagonal parts what goes in from what comes out.
AssetSymbol splitSquare(const QPainterPath& input, const QPainterPath& output) {
    const QPainterPath diagonal = strokes({{{-halfSide, halfSide}, {halfSide, -halfSide}}});
    return {squareOutline(), together(together(diagonal, smallAt(input, {-6, -6})), smallAt(output, {6, 6}))};
}

QPainterPath markOfCarrier(Carrier carrier) {
    switch (carrier) {
    case Carrier::Ac: return waveMark();
    case Carrier::Dc: return strokes({{{-8, -3}, {8, -3}}, {{-8, 3}, {8, 3}}});
    case Carrier::Cooling: return snowflakeMark();
    case Carrier::Hydrogen: return strokes({{{-5, -8}, {-5, 8}}, {{5, -8}, {5, 8}}, {{-5, 0}, {5, 0}}});
    case Carrier::Heat:
    case Carrier::Gas: break;
    }
    return flameMark();
}

AssetSymbol converterSymbol(const Case& site, const Converter& converter) {
    switch (kindOf(site, converter)) {
    case ConverterKind::ElectricBoiler:
        return {squareOutline(), strokes({{{-10, 0}, {-7.5, -7}, {-2.5, 7}, {2.5, -7}, {7.5, 7}, {10, 0}}})};
    // A compressor.
    case ConverterKind::HeatPump: return {circleOutline(), strokes({{{-9, -12}, {14, -5}}, {{-9, 12}, {14, 5}}})};
    case ConverterKind::Boiler: return {squareOutline(), flameMark()};
    case ConverterKind::Chiller: return {circleOutline(), snowflakeMark()};
    case ConverterKind::Engine: return {circleOutline(), waveMark()};
    case ConverterKind::Inverter:
    case ConverterKind::AbsorptionChiller:
    case ConverterKind::Electrolyser:
    case ConverterKind::FuelCell:
    case ConverterKind::Other: break;
    }
    return splitSquare(markOfCarrier(carrierOf(site, converter.from)), markOfCarrier(carrierOf(site, converter.to)));
}

AssetSymbol storeSymbol(Carrier carrier) {
    if (isElectric(carrier))
        return {
            squareOutline(),
            strokes({{{-9, -7.5}, {9, -7.5}}, {{-4, -2.5}, {4, -2.5}}, {{-9, 2.5}, {9, 2.5}}, {{-4, 7.5}, {4, 7.5}}})};
    QPainterPath tank;
    tank.addRoundedRect(-11, -halfSide, 22, 2 * halfSide, 9, 6);
    return {tank, strokes({{{-11, -4}, {11, -4}}})};
}

AssetSymbol renewableSymbol(Technology technology, Carrier carrier) {
    if (technology == Technology::Pv)
        return {squareOutline(), strokes({{{-halfSide, -halfSide}, {0, 1}, {halfSide, -halfSide}}})};
    if (technology == Technology::Wind)
        return {circleOutline(), strokes({{{0, 0}, {0, -11}}, {{0, 0}, {9.5, 5.5}}, {{0, 0}, {-9.5, 5.5}}})};
    return {circleOutline(), markOfCarrier(carrier)};
}

AssetSymbol gridSymbol() {
    QPainterPath lattice;
    for (const double y : {halfSide, -halfSide})
        lattice.addPath(strokes({{{-halfSide, -y}, {halfSide, y}}, {{-halfSide, 0}, {0, y}, {halfSide, 0}}}));
    return {squareOutline(), lattice};
}

} // namespace

AssetSymbol assetSymbolOf(const Case& site, const AssetShape& asset) {
    const std::string& kind = asset.owner->key;
    const Carrier carrier = site.buses[asset.bus].carrier;
    if (kind == "converters")
        return converterSymbol(site, site.converters[asset.index]);
    if (kind == "storage")
        return storeSymbol(carrier);
    if (kind == "renewables")
        return renewableSymbol(site.renewables[asset.index].technology, carrier);
    if (kind == "grids")
        return gridSymbol();
    if (kind == "generators")
        return {carrier == Carrier::Heat ? squareOutline() : circleOutline(), markOfCarrier(carrier)};
    const QPainterPath arrow = strokes({{{-10, -circleRadius}, {10, -circleRadius}, {0, 7}, {-10, -circleRadius}}});
    return {arrow, kind == "flexible_loads" ? strokes({{{-13, 2}, {13, -12}, {8, -12.5}, {13, -12}, {10.5, -8}}})
                                            : QPainterPath()};
}

} // namespace mgs::ui
