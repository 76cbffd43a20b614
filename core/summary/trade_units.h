// The units that results show beside kWh and litres.
#pragma once

#include "core/model/carriers.h"

namespace mgs {

inline constexpr double kwhPerMmbtu = 293.071;
inline constexpr double kwhPerTonHour = 3.51685;
inline constexpr double litresPerUsGallon = 3.785412;

struct TradeUnit {
    const char* name;
    const char* key; ///< The end of a key in JSON.
    double kwhPerUnit;
};

/// Kilograms for hydrogen. Under US display units, MMBtu for heat and gas, and ton-hours for cooling.
inline std::optional<TradeUnit> tradeUnitOf(const Case& site, Carrier carrier) {
    if (carrier == Carrier::Hydrogen)
        return TradeUnit{"kg", "kg", hydrogenKwhPerKg};
    if (site.displayUnits != DisplayUnits::Us || isElectric(carrier))
        return std::nullopt;
    return carrier == Carrier::Cooling ? TradeUnit{"ton-hours", "ton_hours", kwhPerTonHour}
                                       : TradeUnit{"MMBtu", "mmbtu", kwhPerMmbtu};
}

/// An amount of fuel in US gallons, if it is in litres and the case has US display units.
inline OptionalNumber gallonsOf(const Case& site, double amount, const std::string& unit) {
    const std::array litres{"L", "l", "litre", "litres", "liter", "liters"};
    if (site.displayUnits != DisplayUnits::Us || !contains(litres, unit))
        return std::nullopt;
    return amount / litresPerUsGallon;
}

} // namespace mgs
