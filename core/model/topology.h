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

} // namespace mgs
