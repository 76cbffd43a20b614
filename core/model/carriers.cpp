#include "core/model/carriers.h"

#include "core/base/text.h"
#include "core/model/quantities.h"
#include "core/model/stored_carriers.h"

namespace mgs {
namespace {

/// A heater on a bus that may vent is a dump load. Were its input counted, venting could raise the renewable share.
bool usesElectricity(const Case& site, const Converter& converter) {
    if (!isElectric(site, converter.from) || isElectric(site, converter.to) || returnsToElectricity(site, converter.to))
        return false;
    const bool mayVent = spillCostOf(site, site.buses[indexOfId(site.buses, converter.to)]).has_value();
    return !mayVent || converter.efficiency.peak() > 1;
}

/// Whether the bus of another carrier can import, or has a generator that is not wholly renewable.
bool hasBoughtFuel(const Case& site, const std::string& bus) {
    const auto buys = [&](const Grid& connection) { return connection.bus == bus && connection.maxImportKw > 0; };
    const auto burns = [&](const Generator& unit) { return unit.bus == bus && renewablePart(unit) < 1; };
    return !isElectric(site, bus) && (std::any_of(site.grids.begin(), site.grids.end(), buys) ||
                                      std::any_of(site.generators.begin(), site.generators.end(), burns));
}

/// The electricity that a unit makes: its output, and its by-products.
Rates electricityMadeBy(const Case& site, const std::string& bus, const std::vector<ByProduct>& byProducts) {
    Rates made{.perKwh = isElectric(site, bus) ? 1.0 : 0.0};
    for (const ByProduct& byProduct : byProducts)
        if (!byProduct.isInput() && isElectric(site, byProduct.bus))
            made = made.plus({byProduct.kwWhileOn, byProduct.kwPerKw}, 1);
    return made;
}

} // namespace

const char* keyOf(Carrier carrier) {
    constexpr std::array<const char*, carrierCount> keys{"ac", "dc", "heat", "cooling", "hydrogen", "gas"};
    return keys[static_cast<size_t>(carrier)];
}

std::string labelOf(Carrier carrier) {
    switch (carrier) {
    case Carrier::Ac: return phrase("AC");
    case Carrier::Dc: return phrase("DC");
    case Carrier::Heat: return phrase("Heat");
    case Carrier::Cooling: return phrase("Cooling");
    case Carrier::Hydrogen: return phrase("Hydrogen");
    case Carrier::Gas: break;
    }
    return phrase("Gas");
}

std::vector<Carrier> carriersOf(const Case& site) {
    std::set<Carrier> found;
    for (const Bus& bus : site.buses)
        found.insert(bus.carrier);
    return {found.begin(), found.end()};
}

bool hasCouplings(const Case& site) {
    return !site.converters.empty() || std::any_of(site.generators.begin(), site.generators.end(),
                                                   [](const Generator& unit) { return !unit.byProducts.empty(); });
}

bool isPlainAc(const Case& site) {
    return !hasCouplings(site) &&
           std::all_of(site.buses.begin(), site.buses.end(), [](const Bus& bus) { return bus.carrier == Carrier::Ac; });
}

ConverterKind kindOf(const Case& site, const Converter& converter) {
    const Carrier from = carrierOf(site, converter.from);
    const Carrier to = carrierOf(site, converter.to);
    if (isElectric(to))
        return isElectric(from)            ? ConverterKind::Inverter
               : from == Carrier::Hydrogen ? ConverterKind::FuelCell
                                           : ConverterKind::Engine;
    if (to == Carrier::Heat && isElectric(from))
        return converter.efficiency.peak() > 1 ? ConverterKind::HeatPump : ConverterKind::ElectricBoiler;
    if (to == Carrier::Heat && (from == Carrier::Gas || from == Carrier::Hydrogen))
        return ConverterKind::Boiler;
    if (to == Carrier::Cooling && from != Carrier::Cooling)
        return isElectric(from) ? ConverterKind::Chiller : ConverterKind::AbsorptionChiller;
    return to == Carrier::Hydrogen && isElectric(from) ? ConverterKind::Electrolyser : ConverterKind::Other;
}

std::string labelOf(ConverterKind kind) {
    switch (kind) {
    case ConverterKind::Inverter: return phrase("Inverter");
    case ConverterKind::ElectricBoiler: return phrase("Electric boiler");
    case ConverterKind::HeatPump: return phrase("Heat pump");
    case ConverterKind::Boiler: return phrase("Boiler");
    case ConverterKind::Chiller: return phrase("Chiller");
    case ConverterKind::AbsorptionChiller: return phrase("Absorption chiller");
    case ConverterKind::Electrolyser: return phrase("Electrolyser");
    case ConverterKind::FuelCell: return phrase("Fuel cell");
    case ConverterKind::Engine: return phrase("Engine");
    case ConverterKind::Other: break;
    }
    return phrase("Converter");
}

std::optional<AcSide> acSideOf(const Case& site, const Converter& converter) {
    if (carrierOf(site, converter.to) == Carrier::Ac)
        return AcSide{converter.to, false};
    if (carrierOf(site, converter.from) == Carrier::Ac && converter.reverseEfficiency)
        return AcSide{converter.from, true};
    return std::nullopt;
}

Carrier reserveCarrierOf(const Case& site) {
    const auto isAc = [](const Bus& bus) { return bus.carrier == Carrier::Ac; };
    return std::any_of(site.buses.begin(), site.buses.end(), isAc) ? Carrier::Ac : Carrier::Dc;
}

std::vector<ReservePath> reservePathsOf(const Case& site) {
    std::vector<ReservePath> paths;
    for (int index = 0; index < countOf(site.converters); ++index) {
        const Converter& converter = site.converters[index];
        const bool holdsAtFrom = carrierOf(site, converter.from) == reserveCarrierOf(site);
        const bool holdsAtTo = carrierOf(site, converter.to) == reserveCarrierOf(site);
        if (holdsAtTo && !holdsAtFrom)
            paths.push_back({index, false, indexOfId(site.buses, converter.from)});
        else if (holdsAtFrom && !holdsAtTo && converter.reverseEfficiency)
            paths.push_back({index, true, indexOfId(site.buses, converter.to)});
    }
    return paths;
}

double efficiencyOf(const Case& site, const ReservePath& path, int step) {
    const Converter& converter = site.converters[path.converter];
    return path.isReverse ? converter.reverseEfficiency.value_or(1) : converter.efficiency.at(step);
}

double backupShareOf(const Case& site, const std::string& busId) {
    if (carrierOf(site, busId) == reserveCarrierOf(site))
        return 1;
    double best = 0;
    for (const ReservePath& path : reservePathsOf(site)) {
        if (site.buses[path.behind].id != busId)
            continue;
        const Series& forwards = site.converters[path.converter].efficiency;
        const bool varies = !path.isReverse && forwards.values;
        best = std::max(best, varies ? minOf(*forwards.values) * forwards.scale : efficiencyOf(site, path, 0));
    }
    return best;
}

ShareRates shareRatesOf(const Case& site, const Generator& unit) {
    if (!unit.isEquipment())
        return {
            .delivered = {.perKwh = -electricityPerKwhServed(site, unit.bus, 0)}, .renewable = {}, .nonRenewable = {}};
    const Rates made = electricityMadeBy(site, unit.bus, unit.byProducts);
    return {.delivered = {},
            .renewable = Rates().plus(made, renewablePart(unit)),
            .nonRenewable = Rates().plus(made, 1 - renewablePart(unit))};
}

std::vector<ShareRates> shareRatesOf(const Case& site, const Converter& converter) {
    ShareRates rates;
    if (hasBoughtFuel(site, converter.from))
        rates.nonRenewable = electricityMadeBy(site, converter.to, converter.byProducts);
    std::vector<ShareRates> byStep(site.time.steps, rates);
    if (usesElectricity(site, converter))
        for (int step = 0; step < site.time.steps; ++step)
            byStep[step].delivered = {converter.noLoadKw, 1 / converter.efficiency.at(step)};
    return byStep;
}

} // namespace mgs
