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
/// notes then say that its values are typical. PV and wind get a synthetic profile. Unless the bus is an electric one,
/// it goes to the first that is.
int addTypical(Case& site, const std::string& key, const std::string& bus = {}, OptionalNumber size = {});

/// As addAsset(), but on an electric bus, or for a line between AC buses. They are added if the case lacks them.
int addStarterAsset(Case& site, const Section& owner);

/// The catalogue's gas engine, with no name, bus or fuel.
Generator typicalGasEngine(double ratedKw);
Failures typicalFailures(std::string_view sectionKey);
/// Has the case's notes say that some equipment has typical values.
void noteTypicalValues(Case& site);
/// Round figures in euros serve as well in a currency that is worth about as much.
bool isFarFromTheEuro(const std::string& currency);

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
