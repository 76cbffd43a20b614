#pragma once

// Typical equipment, for a first case. The values are round figures in euros, and are no manufacturer's data.

#include "core/model/synthetic.h"

namespace mgs {

struct CatalogueItem {
    std::string key;
    std::string label;
    std::string section;
    double size; ///< kW; for storage, kWh.
};
const std::vector<CatalogueItem>& catalogue();

/// Adds an item at a bus, in its usual size unless one is given, and returns its position in its list. The case's
/// notes then say that its values are typical. PV and wind get a synthetic profile.
int addTypical(Case& site, const std::string& key, const std::string& bus = {}, OptionalNumber size = {});

/// Gives typical failure rates to each asset that has none, and returns their names.
std::vector<std::string> assumeTypicalFailures(Case& site);

/// The cost of dumping in a new case: just enough that renewables are curtailed first.
inline constexpr double usualDumpCostPerKwh = 0.001;

struct NewCase {
    std::string name = "New case";
    Time time{}; ///< Its steps come from `days`.
    int days = 7;
    LoadShape shape = LoadShape::Residential;
    double dailyKwh = 1500;
    std::vector<std::string> supply{"diesel", "pv", "battery"}; ///< Also "wind" and "grid".
    bool blank = false;                                         ///< Only the name and the calendar, and one bus.
};

/// One bus with a synthetic load and supply sized to it. Throws InputError for a calendar or a kind that is not valid.
Case makeNewCase(const NewCase& wanted);

/// In a currency that is far from the euro, the assets and fuels whose chief price is still the catalogue's.
std::vector<std::string> withUnconvertedPrices(const Case& site);

/// The assets whose rates are the catalogue's.
std::vector<std::string> withTypicalFailures(const Case& site);

} // namespace mgs
