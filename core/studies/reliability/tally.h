#pragma once

#include "core/base/basics.h"

#include <nlohmann/json_fwd.hpp>

namespace mgs {

/// One sampled pass through the horizon, for a load or for all.
struct Shortage {
    double hours = 0, kwh = 0, events = 0;
};

/// A mean, and the half-width of its 95 % interval.
struct Interval95 {
    double mean = 0, error = 0;
};

/// Sums over sampled years, from which means and their intervals follow.
struct ShortageSums {
    Values sums = Values(8); ///< Years; hours, kWh and events; their squares; hours × events.

    void add(const Shortage& year);
    double years() const { return sums[0]; }
    Interval95 hours() const { return meanOf(1); }
    Interval95 kwh() const { return meanOf(2); }
    Interval95 events() const { return meanOf(3); }
    /// Hours for each event.
    Interval95 duration() const;

private:
    Interval95 meanOf(int at) const;
};

/// What some sampled years add up to.
struct AdequacyTally {
    ShortageSums all; ///< Of electricity, as is everything but the next.
    /// For each load of any carrier, and then for each flexible load if some of those can miss energy.
    std::vector<ShortageSums> byLoad;
    Values hoursByYear, kwhByYear;
    Values hoursByTime; ///< [month × 24 + hour of the day]
    Values kwhByCause;  ///< For each of `causes`, and last for shortage with nothing failed.
    /// The section and id of each asset that can fail. Release 1.1.0 stored none, and had the supply tables' order.
    std::vector<std::pair<std::string, std::string>> causes;
    /// Some years were sampled by release 1.1.0, which misjudged self-discharge, units held on, and preset exchanges.
    bool isOutdated = false;

    int years() const { return countOf(hoursByYear); }
    /// The other's years come after these.
    void add(const AdequacyTally& other);
};

nlohmann::ordered_json tallyToJson(const AdequacyTally& tally);
AdequacyTally tallyFromJson(const nlohmann::ordered_json& json);

} // namespace mgs
