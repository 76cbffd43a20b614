// The limits that can make load be shed, and a case without them.
#pragma once

#include "core/model/instance.h"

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
    Cost,         ///< Shedding is cheaper than serving.
    Vent,         ///< One of a unit's outputs has nowhere to go. The limit's assets are buses.
    ChargerPower, ///< What each vehicle can take.
    DrawLimit,    ///< The most that a fleet or a deferrable load may draw.
    Unmanaged,    ///< Vehicles charge only from arrival.
    Buffer        ///< A deferrable load's is too small.
};

/// As in `mgs explain --json`.
std::string keyOf(Cause cause);

struct Limit {
    Cause cause;
    std::vector<std::string> assets{}; ///< Where the cause belongs to assets, those that it is lifted for.
};

/// Changes the case so that the limit cannot bind. `step` is where the limit is felt.
void lift(Case& site, const Limit& limit, int step);
/// The same, with the sessions, buffers and final levels that an instance holds.
void lift(Instance& site, const Limit& limit, int step);

} // namespace mgs
