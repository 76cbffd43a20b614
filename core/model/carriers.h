// Carriers, and what converters and by-products join. A carrier is a property of a bus, so an asset has that of its
// bus.
#pragma once

#include "core/model/fuel.h"

namespace mgs {

/// As in files, such as "heat".
const char* keyOf(Carrier carrier);
/// For a heading, such as "Heat".
std::string labelOf(Carrier carrier);

/// The lower heating value, in which the power of a hydrogen bus is stated.
inline constexpr double hydrogenKwhPerKg = 33.33;

/// It reads the names of those buses alone that are not AC, so it costs a case of electricity next to nothing.
inline Carrier carrierOf(const Case& site, const std::string& busId) {
    for (const Bus& bus : site.buses)
        if (bus.carrier != Carrier::Ac && bus.id == busId)
            return bus.carrier;
    return Carrier::Ac;
}
inline bool isElectric(const Case& site, const std::string& busId) {
    return isElectric(carrierOf(site, busId));
}
inline bool isAllElectric(const Case& site) {
    return std::all_of(site.buses.begin(), site.buses.end(), [](const Bus& bus) { return isElectric(bus.carrier); });
}
/// Those that some bus has, in the order of the enumeration.
std::vector<Carrier> carriersOf(const Case& site);
/// Whether a converter or a by-product joins any two buses.
bool hasCouplings(const Case& site);
/// Whether the case is one of AC electricity alone, with no converter or by-product.
bool isPlainAc(const Case& site);

/// What dumping or venting a kWh at this bus costs. Nothing if it may not.
inline OptionalNumber spillCostOf(const Case& site, const Bus& bus) {
    return bus.spillCostPerKwh || !isElectric(bus.carrier) ? bus.spillCostPerKwh : site.settings.spillCostPerKwh;
}

/// What a converter is, as told by the carriers that it joins and by its efficiency.
enum class ConverterKind {
    Inverter, ///< Between two electric buses.
    ElectricBoiler,
    HeatPump,
    Boiler, ///< On gas or hydrogen.
    Chiller,
    AbsorptionChiller,
    Electrolyser,
    FuelCell,
    Engine, ///< Electricity from gas or heat.
    Other
};
ConverterKind kindOf(const Case& site, const Converter& converter);
std::string labelOf(ConverterKind kind);

/// The AC bus that a converter can deliver to, and whose voltage it can therefore hold as an inverter does.
struct AcSide {
    std::string bus;
    bool isReverse;

    double availableKw(const Converter& converter, int step) const {
        return isReverse ? converter.availableReverseKw(step) : converter.availableKw(step);
    }
};
std::optional<AcSide> acSideOf(const Case& site, const Converter& converter);

/// Reserve is held on the AC buses, or on the DC ones of a site that has none.
Carrier reserveCarrierOf(const Case& site);

/// One direction of a converter, in which it can pass the spare power of another bus to one that holds reserve.
struct ReservePath {
    int converter;
    bool isReverse;
    int behind; ///< The position of the bus that it draws on.
};
std::vector<ReservePath> reservePathsOf(const Case& site);
double efficiencyOf(const Case& site, const ReservePath& path, int step);
/// The share of what a store on this bus delivers that could reach a bus that holds reserve: all of it, the least
/// efficiency of the best path, or none.
double backupShareOf(const Case& site, const std::string& busId);

/// What a unit adds to the sums of the renewable share, which is about electricity, for each hour on and each kWh of
/// its output.
///
/// Electricity that a converter turns into another carrier is delivered, unless it may come back or the converter is a
/// dump load. Electricity that a converter makes from a bought fuel is not renewable. All else is like a store: its
/// losses count against renewables.
struct ShareRates {
    Rates delivered, renewable, nonRenewable;
};
ShareRates shareRatesOf(const Case& site, const Generator& unit);
/// For each step, since its efficiency may vary.
std::vector<ShareRates> shareRatesOf(const Case& site, const Converter& converter);

} // namespace mgs
