#pragma once

#include "core/verification/accounts.h"

namespace mgs {

/// The shedding of one electric load, or of a generator that counts as unserved.
struct Interruptions {
    std::string id;
    Values kw;
    double energyKwh = 0;
    double hours = 0;
    int events = 0; ///< Unbroken spans of shedding.
};

struct Reliability {
    std::vector<Interruptions> byLoad;
    double lossOfLoadHours = 0;
    double asidiHours = 0; ///< Σ interrupted kVA × hours / connected kVA, where a load is connected at its peak.
    double asifi = 0;      ///< Σ over events of the most kVA interrupted / connected kVA.
};
Reliability reliabilityOf(const Case& site, const Schedule& schedule);

/// Apparent power over the limit at the more loaded end, for each step; empty for a line with no limit.
Values loadingOf(const Case& site, const Schedule& schedule, int line);

struct NetworkExtremes {
    OptionalNumber lowestVoltagePu, highestVoltagePu, worstLoading;
};
NetworkExtremes extremesOf(const Case& site, const Schedule& schedule);

/// Whether a monthly contract is charged for a month that the horizon does not wholly cover.
bool chargesForPartMonths(const Case& site);

/// The bill if all demand, as entered, were bought through the first grid connection with no limit and no losses.
/// Nothing if the case has other carriers, whose demand that could not meet.
OptionalNumber gridOnlyCost(const Case& site);

/// That exchange.
GridSchedule gridOnlyExchange(const Case& site);
/// The only connection's exchange if the stores did nothing and all else were as scheduled. Surplus beyond the export
/// limit is curtailed. Nothing if the case has no store, not exactly one connection, or other carriers than AC.
std::optional<GridSchedule> exchangeWithIdleStorage(const Case& site, const Schedule& schedule);
/// The accounts of the first connection alone, with this exchange.
Accounts priceExchange(const Case& site, GridSchedule exchange);

/// At each step; infinite where there is nothing to lose.
Values securityMarginsKw(const Case& site, const Schedule& schedule);
/// The case that those margins are of: no generator can rise above what its tank would feed for the reserve's hold
/// time.
Case withFuelledOutputs(Case site, const Schedule& schedule);

} // namespace mgs
