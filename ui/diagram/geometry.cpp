#include "ui/diagram/geometry.h"

#include <QLineF>

namespace mgs::ui {
namespace {

constexpr double rowPitch = 176;
constexpr double busGap = 56;
constexpr double stubLength = 36;
constexpr double lineSlotWidth = 30;

struct Attachment {
    const Section* owner;
    int index;
};

/// What hangs on one bus.
struct Node {
    std::vector<Attachment> above, below;
    std::vector<std::pair<int, int>> links; ///< (other bus, line)
    double nameWidth = 0;                   ///< Roughly; it stands to the right.

    double widthWith(int linesAbove, int linesBelow) const {
        return std::max({44.0, countOf(above) * DiagramGeometry::slotWidth + linesAbove * lineSlotWidth,
                         countOf(below) * DiagramGeometry::slotWidth + linesBelow * lineSlotWidth});
    }
};

double roughWidthOf(const std::string& name) {
    return std::min(340.0, 8.5 * static_cast<double>(name.size()));
}

std::vector<Node> nodesOf(const Case& site) {
    const BusIndex buses(site);
    std::vector<Node> nodes(site.buses.size());
    for (size_t bus = 0; bus < nodes.size(); ++bus)
        nodes[bus].nameWidth = roughWidthOf(site.buses[bus].id);
    for (const Section& owner : sections())
        for (int index = 0; owner.find("bus") != nullptr && index < owner.count(site); ++index)
            if (const std::string bus = owner.text(site, index, "bus"); buses.has(bus))
                (owner.key.ends_with("loads") || owner.key == "storage" ? nodes[buses(bus)].below
                                                                        : nodes[buses(bus)].above)
                    .push_back({&owner, index});
    for (int index = 0; index < countOf(site.lines); ++index)
        if (const Line& line = site.lines[index]; buses.has(line.from) && buses.has(line.to) && line.from != line.to) {
            nodes[buses(line.from)].links.emplace_back(buses(line.to), index);
            nodes[buses(line.to)].links.emplace_back(buses(line.from), index);
        }
    return nodes;
}

/// Breadth-first trees, in which each subtree has a band of its own and a parent stands over its children.
std::vector<QPointF> treePositions(const std::vector<Node>& nodes) {
    const int count = countOf(nodes);
    std::vector<int> roots(count);
    std::iota(roots.begin(), roots.end(), 0);
    const auto rank = [&](int bus) {
        return std::pair(std::any_of(nodes[bus].above.begin(), nodes[bus].above.end(),
                                     [](const Attachment& each) { return each.owner->key == "grids"; }),
                         nodes[bus].links.size());
    };
    std::stable_sort(roots.begin(), roots.end(), [&](int left, int right) { return rank(left) > rank(right); });
    std::vector<int> depth(count, -1);
    std::vector<std::vector<int>> children(count);
    std::vector<QPointF> positions(count);
    Values band(count);
    Values left(count);
    double used = 0;
    // A mesh or a hub sends its lines out on several tracks, which must clear the names in the row below.
    const bool hasTracks =
        std::accumulate(nodes.begin(), nodes.end(), 0,
                        [](int ends, const Node& node) { return ends + countOf(node.links); }) >= 2 * count ||
        std::any_of(nodes.begin(), nodes.end(), [](const Node& node) { return node.links.size() > 4; });
    const double pitch = rowPitch + (hasTracks ? 32 : 0);
    for (const int root : roots) {
        if (depth[root] >= 0)
            continue;
        std::vector<int> order{root};
        depth[root] = 0;
        for (size_t at = 0; at < order.size(); ++at)
            for (const auto& [other, line] : nodes[order[at]].links) {
                if (depth[other] >= 0)
                    continue;
                depth[other] = depth[order[at]] + 1;
                children[order[at]].push_back(other);
                order.push_back(other);
            }
        const auto childrenBand = [&](int bus) {
            return std::accumulate(children[bus].begin(), children[bus].end(), 0.0,
                                   [&](double sum, int child) { return sum + band[child]; });
        };
        for (auto bus = order.rbegin(); bus != order.rend(); ++bus) {
            const auto upwards =
                static_cast<int>(std::count_if(nodes[*bus].links.begin(), nodes[*bus].links.end(),
                                               [&](const auto& link) { return depth[link.first] < depth[*bus]; }));
            band[*bus] =
                std::max(childrenBand(*bus), nodes[*bus].widthWith(upwards, countOf(nodes[*bus].links) - upwards) +
                                                 2 * std::max(busGap, nodes[*bus].nameWidth + 16 - busGap));
        }
        left[root] = std::exchange(used, used + band[root]);
        for (const int bus : order) {
            positions[bus] = {std::round((left[bus] + band[bus] / 2) / 10) * 10, depth[bus] * pitch};
            double next = left[bus] + (band[bus] - childrenBand(bus)) / 2;
            for (const int child : children[bus])
                left[child] = std::exchange(next, next + band[child]);
        }
    }
    return positions;
}

std::vector<QPointF> busPositions(const Case& site, const std::vector<Node>& nodes) {
    std::vector<QPointF> positions = treePositions(nodes);
    const auto placed = [](const Bus& bus) { return bus.diagramX && bus.diagramY; };
    if (std::none_of(site.buses.begin(), site.buses.end(), placed))
        return positions;
    // Buses that came later, from a table, wait in a row under the drawing.
    QPointF next(infinity, -infinity);
    for (const Bus& bus : site.buses)
        if (placed(bus))
            next = {std::min(next.x(), bus.diagramX.value_or(0)),
                    std::max(next.y(), bus.diagramY.value_or(0) + rowPitch)};
    for (size_t bus = 0; bus < positions.size(); ++bus) {
        const Bus& each = site.buses[bus];
        positions[bus] = placed(each) ? QPointF(each.diagramX.value_or(0), each.diagramY.value_or(0))
                                      : std::exchange(next, next + QPointF(nodes[bus].widthWith(2, 2) + 2 * busGap, 0));
    }
    return positions;
}

/// Down from the upper bus, across, and down into the lower one. Buses side by side are joined from below.
QPolygonF route(QPointF start, QPointF end, bool level, int lane) {
    const double across = level ? std::max(start.y(), end.y()) + 84 + 8 * lane : (start.y() + end.y()) / 2 + 7 * lane;
    if (!level && std::abs(start.x() - end.x()) < 1)
        return QPolygonF({start, end});
    return QPolygonF({start, {start.x(), across}, {end.x(), across}, end});
}

/// Moves each line's level stretch to the nearest track that no earlier one uses, or two lines would look joined.
void separateTracks(std::vector<QPolygonF>& lines) {
    constexpr double trackGap = 7;
    std::vector<QRectF> taken;
    for (QPolygonF& path : lines) {
        if (path.size() < 4)
            continue;
        const QRectF wanted = QRectF(path[1], path[2]).normalized().adjusted(-3, -3, 3, 3);
        QRectF track = wanted;
        for (int tried = 1; tried < 16 && std::any_of(taken.begin(), taken.end(),
                                                      [&](const QRectF& other) { return other.intersects(track); });
             ++tried)
            track = wanted.translated(0, std::ceil(tried / 2.0) * (tried % 2 == 1 ? trackGap : -trackGap));
        path[1].ry() = path[2].ry() = taken.emplace_back(track).center().y();
    }
}

double distanceToSegment(QPointF point, QPointF from, QPointF to) {
    const QPointF along = to - from;
    const double part = std::clamp(
        QPointF::dotProduct(point - from, along) / std::max(1e-9, QPointF::dotProduct(along, along)), 0.0, 1.0);
    return QLineF(point, from + part * along).length();
}

} // namespace

DiagramGeometry layOut(const Case& site) {
    std::vector<Node> nodes = nodesOf(site);
    const std::vector<QPointF> positions = busPositions(site, nodes);
    DiagramGeometry geometry;
    struct End {
        QPointF point;
        int lane;
    };
    std::map<std::pair<int, int>, End> ends;
    for (int bus = 0; bus < countOf(nodes); ++bus) {
        Node& node = nodes[bus];
        const QPointF centre = positions[bus];
        std::stable_sort(node.links.begin(), node.links.end(), [&](const auto& left, const auto& right) {
            return positions[left.first].x() < positions[right.first].x();
        });
        const auto goesUp = [&](const auto& link) { return positions[link.first].y() < centre.y() - 60; };
        const auto upwards = static_cast<int>(std::count_if(node.links.begin(), node.links.end(), goesUp));
        const double width = node.widthWith(upwards, countOf(node.links) - upwards);
        geometry.buses.push_back({centre, width});
        geometry.bounds |=
            QRectF(centre.x() - width / 2 - 16, centre.y() - 88, width + 32 + std::max(64.0, node.nameWidth), 190);
        for (const bool top : {true, false}) {
            // Lines to the left leave at the left end and the others at the right, with the assets between them.
            const std::vector<Attachment>& assets = top ? node.above : node.below;
            const int lines = top ? upwards : countOf(node.links) - upwards;
            double x = centre.x() - (assets.empty() && lines == 1 ? lineSlotWidth : width) / 2;
            const double spare = assets.empty() && lines == 1
                                     ? 0
                                     : (width - countOf(assets) * DiagramGeometry::slotWidth - lines * lineSlotWidth) /
                                           std::max(1, lines + countOf(assets));
            const auto slot = [&](double size) {
                return QPointF(std::exchange(x, x + size + spare) + (size + spare) / 2, centre.y());
            };
            int placed = 0;
            for (const bool leftwards : {true, false}) {
                for (const auto& link : node.links)
                    if (goesUp(link) == top && (positions[link.first].x() <= centre.x()) == leftwards) {
                        ends[{link.second, bus}] = {slot(lineSlotWidth), leftwards ? placed : lines - 1 - placed};
                        ++placed;
                    }
                for (const Attachment& asset : leftwards ? assets : std::vector<Attachment>()) {
                    const QPointF foot = slot(DiagramGeometry::slotWidth);
                    geometry.assets.push_back(
                        {asset.owner, asset.index, foot, foot + QPointF(0, top ? -stubLength : stubLength)});
                    const double nameWidth = roughWidthOf(asset.owner->text(site, asset.index, "id"));
                    geometry.bounds |= QRectF(foot.x() - nameWidth / 2, foot.y(), nameWidth, 1);
                }
            }
        }
    }
    geometry.lines.resize(site.lines.size());
    for (int bus = 0; bus < countOf(nodes); ++bus)
        for (const auto& [other, line] : nodes[bus].links) {
            if (site.lines[line].from != site.buses[bus].id)
                continue;
            const End& start = ends[{line, bus}];
            const End& end = ends[{line, other}];
            geometry.lines[line] = route(start.point, end.point, std::abs(start.point.y() - end.point.y()) <= 60,
                                         std::min(2, start.point.y() < end.point.y() ? start.lane : end.lane));
        }
    separateTracks(geometry.lines);
    return geometry;
}

void fixPositions(Case& site) {
    const DiagramGeometry geometry = layOut(site);
    for (size_t bus = 0; bus < site.buses.size(); ++bus) {
        site.buses[bus].diagramX = geometry.buses[bus].centre.x();
        site.buses[bus].diagramY = geometry.buses[bus].centre.y();
    }
}

DiagramGeometry::Hit DiagramGeometry::at(QPointF point, double tolerance) const {
    for (const AssetShape& asset : assets)
        if (QLineF(point, asset.centre).length() <= symbolRadius + 4)
            return {asset.owner, asset.index};
    for (int bus = 0; bus < countOf(buses); ++bus)
        if (buses[bus].bar().adjusted(-tolerance, -tolerance, 30, tolerance).contains(point))
            return {&section("buses"), bus};
    for (int line = 0; line < countOf(lines); ++line)
        for (int corner = 1; corner < countOf(lines[line]); ++corner)
            if (distanceToSegment(point, lines[line][corner - 1], lines[line][corner]) <= tolerance)
                return {&section("lines"), line};
    return {};
}

int DiagramGeometry::busNear(QPointF point) const {
    int nearestBus = -1;
    double least = 64;
    for (int bus = 0; bus < countOf(buses); ++bus)
        if (const double distance = distanceToSegment(point, buses[bus].bar().topLeft(), buses[bus].bar().topRight());
            distance < least)
            std::tie(least, nearestBus) = std::pair(distance, bus);
    return nearestBus;
}

} // namespace mgs::ui
