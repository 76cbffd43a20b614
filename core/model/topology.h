#pragma once

#include "core/model/case.h"

namespace mgs {

/// The parts into which the closed lines divide the network.
struct Islands {
    std::vector<int> ofBus;
    std::vector<std::vector<int>> buses;
};

/// With no step, a line counts if it is ever closed. A copperplate is one island.
Islands findIslands(const Case& site, std::optional<int> step);

/// Whether the network is in separate parts, or has a line that is ever open.
bool mayBeSplit(const Case& site);

/// Whether some buses are joined by more than one path.
bool hasLoops(const Case& site);

/// For each line: the most active power that it could usefully carry, whichever assets and lines are in service.
Values mostLineFlowsKw(const Case& site);
/// For each line: whether it has a limit that is enforced, and that a flow could reach.
std::vector<bool> linesThatMayBind(const Case& site);

} // namespace mgs
