#include "ui/diagram/geometry.h"

#include "core/model/calendar.h"
#include "core/model/carriers.h"
#include "ui/diagram/joints.h"

#include <QLineF>

namespace mgs::ui {
namespace {

constexpr double rowPitch = 176;
constexpr double busGap = 56;
constexpr double stubLength = 36;
constexpr double lineSlotWidth = 30;
/// A symbol from which a link runs on has its labels to its right, and room for side links to its left.
constexpr double linkedSlotWidth = 150;
constexpr double linkedSymbolInset = 30;
constexpr double sideLinkOffset = 23;
/// Links need more tracks between the rows than lines do.
constexpr double linkedRowPitch = 250;
/// Buses whose heights differ by no more than this are side by side.
constexpr double levelTolerance = 60;

struct Attachment {
    const Section* owner;
    int index;
};

/// What hangs on one bus.
struct Node {
    std::vector<Attachment> above, below;
    std::vector<std::pair<int, int>> links; ///< (other bus, joint)
    double nameWidth = 0;                   ///< Roughly; it stands to the right.
    bool isAc = true;

    /// With the room that its joints take on each side.
    double widthWith(double jointsAbove, double jointsBelow) const {
        return std::max({44.0, countOf(above) * DiagramGeometry::slotWidth + jointsAbove,
                         countOf(below) * DiagramGeometry::slotWidth + jointsBelow});
    }
};

double slotWidthOf(const Joint& joint, int bus, int rise) {
    if (joint.kind == Joint::Kind::SideLink && bus != joint.to)
        return 0;
    return joint.hasSymbolAt(bus, rise) ? linkedSlotWidth : lineSlotWidth;
}

/// `riseTo` says whether another bus is higher (1), level or lower (-1). Joints to higher ones leave at the top.
double widthOfBus(const Node& node, int bus, const std::vector<Joint>& joints, const auto& riseTo) {
    double above = 0;
    double below = 0;
    for (const auto& [other, joint] : node.links)
        (riseTo(other) > 0 ? above : below) += slotWidthOf(joints[joint], bus, riseTo(other));
    return node.widthWith(above, below);
}

bool hasLinks(const std::vector<Joint>& joints) {
    return !joints.empty() && joints.back().kind != Joint::Kind::Line;
}

double roughWidthOf(const std::string& name) {
    return std::min(340.0, 8.5 * static_cast<double>(name.size()));
}

std::vector<Node> nodesOf(const Case& site, const std::vector<Joint>& joints) {
    const BusIndex buses(site);
    std::vector<Node> nodes(site.buses.size());
    for (size_t bus = 0; bus < nodes.size(); ++bus) {
        nodes[bus].nameWidth = roughWidthOf(site.buses[bus].id);
        nodes[bus].isAc = site.buses[bus].carrier == Carrier::Ac;
    }
    std::set<std::pair<const Section*, int>> linked;
    for (int index = 0; index < countOf(joints); ++index) {
        const Joint& joint = joints[index];
        nodes[joint.from].links.emplace_back(joint.to, index);
        if (joint.from != joint.to)
            nodes[joint.to].links.emplace_back(joint.from, index);
        if (joint.kind == Joint::Kind::FirstByProduct)
            linked.emplace(joint.owner, joint.index);
    }
    for (const Section& owner : sections())
        for (int index = 0; owner.find("bus") != nullptr && index < owner.count(site); ++index)
            if (const std::string bus = owner.text(site, index, "bus");
                buses.has(bus) && !linked.contains({&owner, index}))
                (owner.key.ends_with("loads") || owner.key == "storage" ? nodes[buses(bus)].below
                                                                        : nodes[buses(bus)].above)
                    .push_back({&owner, index});
    return nodes;
}

/// Breadth-first trees, in which each subtree has a band of its own and a parent stands over its children.
std::vector<QPointF> treePositions(const std::vector<Node>& nodes, const std::vector<Joint>& joints) {
    const int count = countOf(nodes);
    std::vector<int> roots(count);
    std::iota(roots.begin(), roots.end(), 0);
    const auto rank = [&](int bus) {
        return std::tuple(nodes[bus].isAc,
                          std::any_of(nodes[bus].above.begin(), nodes[bus].above.end(),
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
    const double pitch = hasLinks(joints) ? linkedRowPitch : rowPitch + (hasTracks ? 32 : 0);
    for (const int root : roots) {
        if (depth[root] >= 0)
            continue;
        std::vector<int> order{root};
        depth[root] = 0;
        for (size_t at = 0; at < order.size(); ++at)
            for (const auto& [other, joint] : nodes[order[at]].links) {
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
            const auto riseTo = [&](int other) { return std::clamp(depth[*bus] - depth[other], -1, 1); };
            band[*bus] = std::max(childrenBand(*bus), widthOfBus(nodes[*bus], *bus, joints, riseTo) +
                                                          2 * std::max(busGap, nodes[*bus].nameWidth + 16 - busGap));
        }
        left[root] = std::exchange(used, used + band[root]);
        for (const int bus : order) {
            positions[bus] = {std::round((left[bus] + band[bus] / 2) / 10) * 10, depth[bus] * pitch};
            // Symbols make a bus wide, and its children then spread out beneath them.
            const double spare = band[bus] - childrenBand(bus);
            const double gap = hasLinks(joints) ? spare / std::max(1, countOf(children[bus])) : 0;
            double next = left[bus] + (hasLinks(joints) ? gap : spare) / 2;
            for (const int child : children[bus])
                left[child] = std::exchange(next, next + band[child] + gap);
        }
    }
    return positions;
}

std::vector<QPointF> busPositions(const Case& site, const std::vector<Joint>& joints) {
    const std::vector<Node> nodes = nodesOf(site, joints);
    std::vector<QPointF> positions = treePositions(nodes, joints);
    const auto placed = [](const Bus& bus) { return bus.diagramX && bus.diagramY; };
    if (std::none_of(site.buses.begin(), site.buses.end(), placed))
        return positions;
    // Buses that came later, from a table, wait in a row under the drawing.
    QPointF next(infinity, -infinity);
    for (const Bus& bus : site.buses)
        if (placed(bus))
            next = {std::min(next.x(), bus.diagramX.value_or(0)),
                    std::max(next.y(), bus.diagramY.value_or(0) + (hasLinks(joints) ? linkedRowPitch : rowPitch))};
    for (size_t bus = 0; bus < positions.size(); ++bus) {
        const Bus& each = site.buses[bus];
        positions[bus] =
            placed(each)
                ? QPointF(each.diagramX.value_or(0), each.diagramY.value_or(0))
                : std::exchange(next,
                                next + QPointF(nodes[bus].widthWith(2 * lineSlotWidth,
                                                                    hasLinks(joints) ? linkedSlotWidth + lineSlotWidth
                                                                                     : 2 * lineSlotWidth) +
                                                   2 * busGap,
                                               0));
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

/// Places everything, given where the buses stand.
class DiagramLayout {
public:
    explicit DiagramLayout(const Case& site)
        : site_(site), joints_(jointsOf(site)), positions_(busPositions(site, joints_)) {}

    DiagramGeometry make() {
        moveSideLinksToSymbols();
        std::vector<Node> nodes = nodesOf(site_, joints_);
        for (int bus = 0; bus < countOf(nodes); ++bus)
            placeBus(bus, nodes[bus]);
        routeJoints();
        if (const std::vector<Carrier> carriers = carriersOf(site_);
            !carriers.empty() && carriers.back() != Carrier::Ac) {
            geometry_.legend = {geometry_.bounds.left() + 16, geometry_.bounds.bottom() + 4,
                                countOf(carriers) * DiagramGeometry::legendEntryWidth, 24};
            geometry_.bounds |= geometry_.legend;
        }
        return std::move(geometry_);
    }

private:
    /// Where a joint meets a bus. The lane counts the joints between it and the nearer end of that bus.
    struct End {
        QPointF point;
        int lane;
    };

    int rise(int bus, int other) const {
        const double height = positions_[bus].y() - positions_[other].y();
        return height > levelTolerance ? 1 : height < -levelTolerance ? -1 : 0;
    }
    int symbolBusOf(const Joint& joint) const {
        return joint.hasSymbolAt(joint.from, rise(joint.from, joint.to)) ? joint.from : joint.to;
    }

    void moveSideLinksToSymbols() {
        for (const Joint& converter : joints_)
            for (Joint& side : joints_)
                if (converter.kind == Joint::Kind::Converter && side.kind == Joint::Kind::SideLink &&
                    side.owner == converter.owner && side.index == converter.index)
                    side.from = symbolBusOf(converter);
    }

    void placeBus(int bus, Node& node) {
        const QPointF centre = positions_[bus];
        std::stable_sort(node.links.begin(), node.links.end(), [&](const auto& left, const auto& right) {
            return positions_[left.first].x() < positions_[right.first].x();
        });
        const double width = widthOfBus(node, bus, joints_, [&](int other) { return rise(bus, other); });
        geometry_.buses.push_back({centre, width});
        geometry_.bounds |=
            QRectF(centre.x() - width / 2 - 16, centre.y() - 88, width + 32 + std::max(64.0, node.nameWidth), 190);
        for (const bool top : {true, false}) {
            std::vector<std::pair<int, int>> links = node.links;
            std::erase_if(links, [&](const auto& link) {
                return (rise(bus, link.first) > 0) != top || slotWidthAt(bus, link) == 0;
            });
            placeSide(bus, top, top ? node.above : node.below, links);
        }
    }

    double slotWidthAt(int bus, const std::pair<int, int>& link) const {
        return slotWidthOf(joints_[link.second], bus, rise(bus, link.first));
    }

    /// Joints to the left leave at the left end and the others at the right, with the assets between them.
    void placeSide(int bus, bool top, const std::vector<Attachment>& assets,
                   const std::vector<std::pair<int, int>>& links) {
        const QPointF centre = positions_[bus];
        const QPointF stub(0, top ? -stubLength : stubLength);
        double used = countOf(assets) * DiagramGeometry::slotWidth;
        for (const auto& link : links)
            used += slotWidthAt(bus, link);
        const double width = assets.empty() && links.size() == 1 ? used : geometry_.buses[bus].width;
        const double spare = (width - used) / std::max(1, countOf(links) + countOf(assets));
        double x = centre.x() - width / 2;
        const auto slot = [&](double size) {
            return QPointF(std::exchange(x, x + size + spare) + (size + spare) / 2, centre.y());
        };
        int placed = 0;
        for (const bool leftwards : {true, false}) {
            for (const auto& link : links) {
                if ((positions_[link.first].x() <= centre.x()) != leftwards)
                    continue;
                const Joint& joint = joints_[link.second];
                QPointF point = slot(slotWidthAt(bus, link));
                if (joint.hasSymbolAt(bus, rise(bus, link.first))) {
                    point.rx() += linkedSymbolInset - linkedSlotWidth / 2;
                    geometry_.assets.push_back({joint.owner, joint.index, point, point + stub, bus, true});
                }
                ends_[{link.second, bus}] = {point, leftwards ? placed : countOf(links) - 1 - placed};
                ++placed;
            }
            for (const Attachment& asset : leftwards ? assets : std::vector<Attachment>()) {
                const QPointF foot = slot(DiagramGeometry::slotWidth);
                geometry_.assets.push_back({asset.owner, asset.index, foot, foot + stub, bus});
                const double nameWidth = roughWidthOf(asset.owner->text(site_, asset.index, "id"));
                geometry_.bounds |= QRectF(foot.x() - nameWidth / 2, foot.y(), nameWidth, 1);
            }
        }
    }

    const AssetShape& symbolOf(const Joint& joint) const {
        return *std::find_if(geometry_.assets.begin(), geometry_.assets.end(), [&](const AssetShape& asset) {
            return asset.owner == joint.owner && asset.index == joint.index;
        });
    }

    QPolygonF routeLine(int index) const {
        const End& start = ends_.at({index, joints_[index].from});
        const End& end = ends_.at({index, joints_[index].to});
        return route(start.point, end.point, rise(joints_[index].from, joints_[index].to) == 0,
                     std::min(2, start.point.y() < end.point.y() ? start.lane : end.lane));
    }

    int farBusOf(const Joint& joint) const { return symbolOf(joint).bus == joint.from ? joint.to : joint.from; }

    /// An end may move a little within its slot: to make its link straight, or to get out of line with the start of
    /// another, which would look like one link.
    QPointF linkEndNear(QPointF wanted, QPointF start, bool isLevel) const {
        constexpr double mostShift = 12;
        constexpr double leastGap = 8;
        if (!isLevel && std::abs(wanted.x() - start.x()) <= mostShift)
            return {start.x(), wanted.y()};
        for (const double shift : {0.0, mostShift, -mostShift}) {
            const auto isInLine = [&](const AssetShape& asset) {
                const double offset = asset.foot.x() - wanted.x() - shift;
                return asset.isLinked && asset.foot.y() != wanted.y() &&
                       std::min(std::abs(offset), std::abs(offset - sideLinkOffset)) < leastGap;
            };
            if (isLevel || std::none_of(geometry_.assets.begin(), geometry_.assets.end(), isInLine))
                return wanted + QPointF(shift, 0);
        }
        return wanted;
    }

    /// The stretches of a link, each down, across and down, beginning level with the symbol's bus. A side link to the
    /// other side of that bus goes round its left end.
    std::vector<QPolygonF> routeLink(int index) const {
        // Side by side, a link passes under the labels of the assets that hang there.
        constexpr int levelLane = 2;
        const Joint& joint = joints_[index];
        const AssetShape& symbol = symbolOf(joint);
        const int far = farBusOf(joint);
        const bool isLevel = rise(symbol.bus, far) == 0;
        const bool hangsAbove = symbol.centre.y() < symbol.foot.y();
        const QPointF start = symbol.foot - QPointF(joint.kind == Joint::Kind::SideLink ? sideLinkOffset : 0, 0);
        const QPointF end = linkEndNear(ends_.at({index, far}).point, start, isLevel);
        if (hangsAbove == (rise(symbol.bus, far) > 0))
            return {route(start, end, isLevel, isLevel ? levelLane : 0)};
        const QPointF corner(geometry_.buses[symbol.bus].bar().left() - 14, start.y());
        // From the first symbol on its bus, the way there is clear.
        if (symbol.foot.x() - corner.x() < DiagramGeometry::slotWidth)
            return {route(corner, end, isLevel, isLevel ? levelLane : 0)};
        QPolygonF around = route(start, corner, true, levelLane - 1);
        if (hangsAbove)
            around[1].ry() = around[2].ry() = 2 * start.y() - around[1].y();
        return {around, route(corner, end, isLevel, isLevel ? levelLane : 0)};
    }

    /// Of two stretches that go down and then the same way, the one that begins further that way must turn first, or
    /// they would cross.
    static void stackTracks(std::vector<QPolygonF>& stretches, size_t first) {
        constexpr double trackGap = 8;
        const std::vector<QPolygonF> before = stretches;
        const auto descends = [](const QPolygonF& path) { return path.size() == 4 && path[3].y() > path[1].y(); };
        for (size_t at = first; at < before.size(); ++at) {
            const QPolygonF& path = before[at];
            if (!descends(path))
                continue;
            const double way = path[3].x() > path[0].x() ? 1 : -1;
            const auto mustTurnFirst = [&](const QPolygonF& other) {
                return descends(other) && other[1].y() == path[1].y() && way * (other[3].x() - other[0].x()) > 0 &&
                       way * (other[0].x() - path[0].x()) > 0 && way * (path[3].x() - other[0].x()) > 0;
            };
            const auto above = std::count_if(before.begin() + static_cast<int>(first), before.end(), mustTurnFirst);
            stretches[at][1].ry() = stretches[at][2].ry() = path[1].y() + trackGap * static_cast<double>(above - 1);
        }
    }

    void routeJoints() {
        std::vector<QPolygonF> stretches(site_.lines.size());
        std::vector<std::pair<int, Span>> linkStretches; // For each link: its joint, and its stretches.
        for (int index = 0; index < countOf(joints_); ++index) {
            if (joints_[index].kind == Joint::Kind::Line) {
                stretches[joints_[index].index] = routeLine(index);
                continue;
            }
            const std::vector<QPolygonF> own = routeLink(index);
            linkStretches.emplace_back(index, Span{countOf(stretches), countOf(stretches) + countOf(own)});
            stretches.insert(stretches.end(), own.begin(), own.end());
        }
        stackTracks(stretches, site_.lines.size());
        separateTracks(stretches);
        for (const auto& [index, span] : linkStretches)
            addLink(joints_[index], {stretches.begin() + span.begin, stretches.begin() + span.end});
        stretches.resize(site_.lines.size());
        geometry_.lines = std::move(stretches);
    }

    /// It begins at the rim of the symbol.
    void addLink(const Joint& joint, const std::vector<QPolygonF>& stretches) {
        constexpr double rim = DiagramGeometry::symbolRadius - 1;
        const AssetShape& symbol = symbolOf(joint);
        LinkShape link{joint.owner, joint.index, joint.byProduct, farBusOf(joint)};
        if (joint.kind == Joint::Kind::SideLink)
            link.path << symbol.centre - QPointF(rim, 0) << QPointF(stretches.front().front().x(), symbol.centre.y());
        else
            link.path << symbol.centre + QPointF(0, symbol.centre.y() < symbol.foot.y() ? -rim : rim);
        for (const QPolygonF& stretch : stretches)
            link.path << stretch.mid(1);
        geometry_.bounds |= link.path.boundingRect().adjusted(-10, -10, 10, 10);
        geometry_.links.push_back(std::move(link));
    }

    const Case& site_;
    std::vector<Joint> joints_;
    const std::vector<QPointF> positions_;
    std::map<std::pair<int, int>, End> ends_; ///< By joint and bus.
    DiagramGeometry geometry_;
};

bool isNearPath(QPointF point, const QPolygonF& path, double tolerance) {
    for (int corner = 1; corner < countOf(path); ++corner)
        if (distanceToSegment(point, path[corner - 1], path[corner]) <= tolerance)
            return true;
    return false;
}

} // namespace

DiagramGeometry layOut(const Case& site) {
    return DiagramLayout(site).make();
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
        if (isNearPath(point, lines[line], tolerance))
            return {&section("lines"), line};
    for (const LinkShape& link : links)
        if (isNearPath(point, link.path, tolerance))
            return {link.owner, link.index};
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
