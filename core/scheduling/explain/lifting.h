// The limits that can make load be shed, and a case without them.
#pragma once

#include "core/model/case.h"

namespace mgs {

enum class Cause {
    Capacity,
    Ramp,
    LeastOutput,
    LeastTimeOn,
    LeastTimeOff,
    LongestRun,
    EmptyStore,
    SavedEnergy,
    ChargeLimit,
    Outage,
    Pin,
    Fuel,
    Line,
    Voltage,
    Reactive,
    Reserve,
    RenewableShare,
    Cost ///< Shedding is cheaper than serving.
};

/// As in `mgs explain --json`.
std::string keyOf(Cause cause);

struct Limit {
    Cause cause;
    std::vector<std::string> assets{}; ///< Where the cause belongs to assets, those that it is lifted for.
};

/// Changes the case so that the limit cannot bind. `step` is where the limit is felt.
void lift(Case& site, const Limit& limit, int step);

} // namespace mgs
