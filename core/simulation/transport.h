#pragma once

#include "core/base/basics.h"

namespace mgs {

/// Power moving over lines within their limits, by any route. This is the transport model: Kirchhoff's voltage law is
/// left out. Buses that are joined by lines which cannot bind form one zone, so most networks come down to a few.
class Transport {
public:
    struct Link {
        int from = 0, to = 0;
        bool mayBind = true;
    };

    /// With every line in service.
    Transport(int buses, std::vector<Link> links);

    /// Finds the zones, given for each line whether it is in service.
    void connect(const char* inService);
    int zoneCount() const { return zoneCount_; }
    int zoneOf(int bus) const { return zoneOf_[bus]; }
    /// Whether some line between two zones is in service.
    bool joinsZones() const { return !arcs_.empty(); }

    /// With nothing flowing, and these limits on the lines.
    void reset(const double* limitsKw);
    /// Serves as much of each zone's demand from the zones' supplies as the lines allow, on top of what they already
    /// carry. Both are left with what remains.
    void send(Values& supplyKw, Values& demandKw);

private:
    /// One direction of a line between two zones. Arc `n ^ 1` runs the other way.
    struct Arc {
        int to = 0;
        int link = 0;
        double roomKw = 0;
    };
    /// A zone's place in a spanning forest.
    struct Node {
        int zone = 0;
        int arcToParent = -1; ///< None for a root.
    };

    void findZones(const char* inService);
    /// Breadth first, from the forest's roots from this position on, over the arcs with more than this room.
    void growForest(size_t firstRoot, double leastRoomKw);
    /// Over every zone.
    void spanForest();
    /// Of the shortest paths with room, from the zones that have supply. False if none reaches a demand.
    bool growForestFrom(const Values& supplyKw, const Values& demandKw);
    void sendAlongForest(Values& supplyKw, Values& demandKw);
    void carry(int arc, double kw);

    const std::vector<Link> links_;
    std::vector<int> zoneOf_;
    int zoneCount_ = 0;
    std::vector<Arc> arcs_;
    std::vector<std::vector<int>> arcsFrom_;
    std::vector<Node> forest_; ///< Parents come before their children.
    bool hasLoops_ = false;

    // Kept between calls only to spare allocations.
    Values surplusKw_, offeredKw_;
    std::vector<char> isSpanned_;
};

} // namespace mgs
