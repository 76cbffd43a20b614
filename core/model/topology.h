#pragma once

#include "core/model/case.h"

namespace mgs {

/// The parts into which the closed lines divide the network.
struct Islands {
    std::vector<int> ofBus;
    std::vector<std::vector<int>> buses;
};

/// With no step, a line counts if it is ever closed. A copperplate makes one island of the AC buses. Each bus of
/// another carrier is an island by itself.
Islands findIslands(const Case& site, std::optional<int> step);
/// The parts that nothing ever joins: no line, converter or by-product.
Islands findCoupledParts(const Case& site);

/// Whether the AC network is in separate parts, or has a line that is ever open.
bool mayBeSplit(const Case& site);

/// Whether some buses are joined by more than one path.
bool hasLoops(const Case& site);

/// For each line: the most active power that it could usefully carry, whichever assets and lines are in service.
Values mostLineFlowsKw(const Case& site);
/// For each line: whether it has a limit that is enforced, and that a flow could reach.
std::vector<bool> linesThatMayBind(const Case& site);

} // namespace mgs
