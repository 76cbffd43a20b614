#pragma once

#include "tests/support/random_cases.h"

namespace mgs {

/// Gives a case two to five buses, radial or meshed, with any of taps, shunts, charging and limits that may bind. Flows
/// of some tens of kW lose a few percent. The buses are named B, B1, B2 and so on.
void drawRandomNetwork(Case& site, Dice& dice);

/// Up to five units, stores, sun, a grid and flexible loads on such a network, with dumping, outages and
/// negative prices among them.
Case randomNetworkCase(unsigned seed, int steps);

} // namespace mgs
