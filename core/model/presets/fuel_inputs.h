// The inputs of a preset that burns a fuel. A case holds lower heating values. A data sheet may state its efficiencies
// on the higher one, which also counts the heat of the steam in the flue gas, and so makes them look lower.
#pragma once

#include "core/model/presets/data_sheet.h"

namespace mgs::datasheet {

inline constexpr double litresPerUsGallon = 3.78541;

enum class UsualFuel { ForHeating, NaturalGas };

/// The group of "fuel", "fuel_price", "kwh_per_unit", "heating_value" and "higher_to_lower".
void addFuelInputs(Sheet& sheet, UsualFuel usual);

/// Its own lower heating value, or a typical one by its name and unit. Absent if neither is known.
Value likelyKwhPerUnit(const Fuel& fuel);

/// The fuel that the inputs name. It is added if it is new, and given its heating value if it has none.
Fuel fuelOf(Case& site, const PresetValues& values);

/// The energy of the fuel as the data sheet counts it, for each kWh of lower heating value.
double statedPerLowerKwh(const PresetValues& values);
/// An efficiency on the higher heating value, as the data sheet would state it.
double asStated(const PresetValues& values, double efficiencyOnHigher);
/// Refuses, at that input, a stated efficiency that would take more from the fuel than it holds.
void expectPossibleEfficiency(const PresetValues& values, const std::string& key, double stated);
/// Such as "84.8 % on the lower heating value, and 80.0 % on the higher".
std::string describeEfficiency(const PresetValues& values, double stated);

/// Adds a generator on the heat bus that burns the inputs' fuel at "boiler_efficiency". Its ownership is left open.
Generator& addBoiler(Case& site, const PresetValues& values, const std::string& name, double heatKw);
/// "boiler_efficiency".
void addBoilerEfficiency(Sheet& sheet);
inline constexpr TypicalOwnership typicalBoiler{400, 10, 25};

} // namespace mgs::datasheet
