#pragma once

// Where everything in a one-line diagram goes. Buses are horizontal bars, with sources above and loads below.
// A converter, or a generator with a by-product, hangs from one bus, and a link runs on from its symbol to the other.

#include "core/model/fields.h"

#include <QPolygonF>

namespace mgs::ui {

struct BusShape {
    QPointF centre;
    double width;
    QRectF bar() const { return {centre.x() - width / 2, centre.y() - 3, width, 6}; }
};

struct AssetShape {
    const Section* owner;
    int index;
    QPointF foot;   ///< On its bus.
    QPointF centre; ///< Of its symbol.
    int bus = 0;
    bool isLinked = false; ///< A link runs on from its symbol, so its labels stand to the right.
};

/// From the symbol of a unit to another of its buses.
struct LinkShape {
    const Section* owner;
    int index;
    int byProduct; ///< Its position among the unit's, or -1 for the other side of a converter.
    int bus;
    QPolygonF path{};
};

struct DiagramGeometry {
    static constexpr double slotWidth = 92;
    static constexpr double symbolRadius = 15;
    static constexpr double legendEntryWidth = 132;

    std::vector<BusShape> buses;
    std::vector<QPolygonF> lines; ///< From the from bus to the to bus; empty if either is unknown.
    std::vector<AssetShape> assets;
    std::vector<LinkShape> links;
    QRectF legend; ///< Of the carriers; empty if all buses are AC.
    QRectF bounds;

    struct Hit {
        const Section* owner = nullptr;
        int index = -1;
    };
    Hit at(QPointF point, double tolerance) const;
    /// The bus near enough for something dropped here to mean it, or -1.
    int busNear(QPointF point) const;
};

/// Buses keep the positions that they have. The rest are laid out as trees, from each island's grid connection or
/// centre.
DiagramGeometry layOut(const Case& site);

/// Gives every bus the position at which it is now drawn, so that an edit moves nothing else.
void fixPositions(Case& site);

} // namespace mgs::ui
