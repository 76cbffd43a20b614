// What a result's vehicles get, and what managing them saves.
#pragma once

#include "core/scheduling/result.h"

namespace mgs {

/// Of one charging load.
struct FleetTotals {
    int load; ///< Its position among the flexible loads.
    double neededKwh = 0, deliveredKwh = 0, missedKwh = 0;
    double peakKw = 0;
    double peakFromArrivalKw = 0; ///< If every vehicle drew full power from its arrival.
    /// One for each vehicle and stay. The vehicles of one row share what they miss, so all of them then count as
    /// missed.
    double sessions = 0, missedSessions = 0;
};
std::vector<FleetTotals> fleetTotalsOf(const Result& result);

/// The grid bill if the managed vehicles drew from their arrival and all else ran as scheduled, less the bill as it is.
/// Renewables give what they would otherwise lose, and are curtailed for what cannot be exported.
struct ChargingSaving {
    OptionalNumber onBill{};
    std::string whyNot{}; ///< Where that schedule could not be run. Empty too if no vehicles are managed.
};
ChargingSaving chargingSavingOf(const Result& result);

} // namespace mgs
