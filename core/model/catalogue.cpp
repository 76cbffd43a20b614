#include "core/model/catalogue.h"

#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/model/carriers.h"
#include "core/model/editing.h"
#include "core/model/presets/preset.h"
#include "core/model/sets.h"
#include "core/model/validation.h"

namespace mgs {
namespace {

constexpr double typicalStartFailures = 0.01;

/// Only an engine fails to start. An inverter that is woken every day does not.
bool isEngine(const Case& /*site*/, const Generator& /*unit*/) {
    return true;
}
bool isEngine(const Case& site, const Converter& converter) {
    return kindOf(site, converter) == ConverterKind::Engine;
}

/// Costs and limits for each rated kW.
struct EngineFigures {
    double leastShare, fuelPerKwh, noLoadFuel, servicePerHour, start, minUpHours, minDownHours, investment, upkeep,
        lifetimeYears, lifetimeHours;
};

/// Makes it one of 1 kW.
void setEngine(Generator& unit, const std::string& key) {
    static const std::map<std::string, EngineFigures> engines{
        {"diesel", {0.3, 0.245, 0.03, 0.008, 0.04, 2, 1, 500, 10, 20, 30000}},
        {"gas", {0.4, 0.23, 0.04, 0.01, 0.05, 3, 2, 1000, 15, 20, 60000}},
        {"microturbine", {0.2, 0.28, 0.07, 0.01, 0.02, 1, 1, 2200, 20, 15, 80000}},
        {"fuel-cell", {0.3, 0.18, 0.02, 0.01, 0.5, 12, 6, 5000, 80, 10, 80000}}};
    const EngineFigures& figures = engines.at(key);
    unit.maxKw = 1;
    unit.minKw = figures.leastShare;
    for (const double load : {0.25, 0.5, 0.75, 1.0})
        unit.fuelCurve.push_back({load, figures.noLoadFuel + load * figures.fuelPerKwh});
    unit.costPerKwh = unit.emissionKgPerKwh = 0;
    unit.costPerHour = figures.servicePerHour;
    unit.commitment.startCosts = {{0, figures.start}};
    unit.commitment.minUpHours = figures.minUpHours;
    unit.commitment.minDownHours = figures.minDownHours;
    unit.minKvar = -0.3;
    unit.maxKvar = 0.75;
    unit.ownership.investmentPerKw = figures.investment;
    unit.ownership.upkeepPerKwYear = figures.upkeep;
    unit.ownership.lifetimeYears = figures.lifetimeYears;
    unit.lifetimeHours = figures.lifetimeHours;
    unit.failures = typicalFailures("generators");
    unit.startFailureProbability = typicalStartFailures;
}

void setEngineFuel(Case& site, Generator& unit, const std::string& key) {
    Fuel fuel;
    fuel.id = unit.fuel = key == "diesel" ? phrase("Diesel") : phrase("Natural gas");
    fuel.unit = key == "diesel" ? "L" : "m³";
    fuel.pricePerUnit = key == "diesel" ? 1.1 : 0.6;
    fuel.emissionKgPerUnit = key == "diesel" ? 2.68 : 2;
    if (indexOfId(site.fuels, fuel.id) < 0)
        site.fuels.push_back(fuel);
}

void setPlant(Case& site, Renewable& plant, bool pv) {
    plant.technology = pv ? Technology::Pv : Technology::Wind;
    plant.ownership.investmentPerKw = pv ? 1000 : 2500;
    plant.ownership.upkeepPerKwYear = pv ? 15 : 60;
    plant.ownership.lifetimeYears = pv ? 25 : 20;
    plant.failures = typicalFailures("renewables");
    if (!isValid(site.time))
        return;
    const std::string profile = pv ? syntheticSunName() : phrase("Wind (synthetic)");
    if (!site.profiles.contains(profile))
        site.profiles[profile] = SharedValues(syntheticAvailability(plant.technology, site.time));
    plant.availability = Series(profile, 1);
}

std::string catalogueNote() {
    return phrase("Equipment from the catalogue has typical values, not a manufacturer's.");
}

/// Up to two significant digits.
double roundedSize(double size) {
    const double unit = std::pow(10, std::floor(std::log10(size)) - 1);
    return parseNumber(fmt::format("{:.3g}", std::ceil(size / unit) * unit)).value_or(size);
}

/// The AC buses first. AC buses are added until there are as many as are needed.
std::vector<std::string> busesForStarters(Case& site, int needed, bool takesDc) {
    std::vector<std::string> names;
    for (const Carrier carrier : {Carrier::Ac, Carrier::Dc})
        for (const Bus& bus : site.buses)
            if (bus.carrier == carrier && (carrier == Carrier::Ac || takesDc))
                names.push_back(bus.id);
    while (countOf(names) < needed)
        names.push_back(site.buses[addAsset(site, section("buses"))].id);
    return names;
}

/// Every item of the catalogue, and with `presets` every preset too, with its typical prices.
Case oneOfEach(bool presets) {
    Case typical = emptyCase();
    // Presets come first, since heat recovery raises the price of every set that is there.
    for (const Preset& preset : allPresets())
        if (presets && preset.section != "loads")
            applyPreset(typical, preset);
    for (const CatalogueItem& item : catalogue())
        addTypical(typical, item.key);
    return typical;
}

} // namespace

Failures typicalFailures(std::string_view sectionKey) {
    static const std::map<std::string_view, Failures> rates{{"generators", {2000, 40}}, {"renewables", {10000, 100}},
                                                            {"storage", {8000, 120}},   {"converters", {20000, 72}},
                                                            {"lines", {80000, 12}},     {"grids", {6000, 3}}};
    return rates.at(sectionKey);
}

void noteTypicalValues(Case& site) {
    if (site.notes.find(catalogueNote()) == std::string::npos)
        site.notes = trimmed(site.notes + " " + catalogueNote());
}

bool isFarFromTheEuro(const std::string& currency) {
    static const std::vector<std::string> nearEuro{"", "eur", "€", "euro", "usd", "$", "us$", "gbp", "£", "chf"};
    return !contains(nearEuro, lowerCase(currency));
}

Generator typicalGasEngine(double ratedKw) {
    Generator unit;
    setEngine(unit, "gas");
    unit.resize(ratedKw);
    return unit;
}

int addStarterAsset(Case& site, const Section& owner) {
    if (owner.key == "buses")
        return addAsset(site, owner);
    if (owner.key != "lines")
        return addAsset(site, owner, busesForStarters(site, 1, true).front());
    const std::vector<std::string> buses = busesForStarters(site, 2, false);
    const int index = addAsset(site, owner, buses.front());
    site.lines[index].to = buses.back();
    return index;
}

const std::vector<CatalogueItem>& catalogue() {
    static const std::vector<CatalogueItem> items{{"diesel", phrase("Diesel"), "generators", 100},
                                                  {"gas", phrase("Gas engine"), "generators", 250},
                                                  {"microturbine", phrase("Microturbine"), "generators", 65},
                                                  {"fuel-cell", phrase("Fuel cell"), "generators", 50},
                                                  {"pv", phrase("PV"), "renewables", 100},
                                                  {"wind", phrase("Wind"), "renewables", 100},
                                                  {"battery", phrase("Battery"), "storage", 200}};
    return items;
}

int addTypical(Case& site, const std::string& key, const std::string& bus, OptionalNumber size) {
    const auto item = std::find_if(catalogue().begin(), catalogue().end(),
                                   [&](const CatalogueItem& each) { return each.key == key; });
    if (item == catalogue().end())
        throw InputError(phrase(
            "\"{}\" is not in the catalogue. Choose diesel, gas, microturbine, fuel-cell, pv, wind, battery or grid.",
            excerpt(key)));
    const Section& owner = section(item->section);
    const std::string name = unusedName(item->label, takenNames(site, owner));
    const int index = !bus.empty() && isElectric(site, bus) ? addAsset(site, owner, bus) : addStarterAsset(site, owner);
    owner.set(site, index, owner.field("id"), name);
    if (owner.key == "generators") {
        setEngine(site.generators[index], key);
        setEngineFuel(site, site.generators[index], key);
        site.generators[index].resize(size.value_or(item->size));
    } else if (owner.key == "renewables") {
        setPlant(site, site.renewables[index], key == "pv");
        site.renewables[index].resize(size.value_or(item->size));
    } else {
        Storage& store = site.storage[index];
        store.lifetimeCycles = 6000;
        store.failures = typicalFailures("storage");
        store.ownership.replacementPerKwh = 250;
        store.ownership.investmentPerKwh = 350;
        store.ownership.investmentPerKw = 200;
        store.ownership.upkeepPerKwhYear = 5;
        store.minKvar = -(store.maxKvar = store.maxDischargeKw / 2);
        store.resize(size.value_or(item->size));
    }
    noteTypicalValues(site);
    bindProfiles(site);
    return index;
}

std::vector<std::string> withTypicalFailures(const Case& site) {
    std::vector<std::string> names;
    forEachKind([&](FallibleKind auto kind) {
        for (const auto& asset : site.*kind.assets)
            if (asset.failures == typicalFailures(kind.key))
                names.push_back(asset.id);
    });
    return names;
}

std::vector<std::string> withUnconvertedPrices(const Case& site) {
    if (!isFarFromTheEuro(site.currency) || site.notes.find(catalogueNote()) == std::string::npos)
        return {};
    static const Case items = oneOfEach(false);
    static const Case itemsAndPresets = oneOfEach(true);
    const Case& typical = isPlainAc(site) ? items : itemsAndPresets;
    std::vector<std::string> names;
    const auto add = [&](auto list, auto price) {
        for (const auto& own : site.*list)
            if (!contains(names, own.id) &&
                std::any_of((typical.*list).begin(), (typical.*list).end(),
                            [&](const auto& item) { return std::invoke(price, item) == std::invoke(price, own); }))
                names.push_back(own.id);
    };
    const auto pricePerKw = [](const auto& asset) { return asset.ownership.investmentPerKw; };
    add(&Case::generators, pricePerKw);
    add(&Case::renewables, pricePerKw);
    add(&Case::converters, pricePerKw);
    add(&Case::storage, [](const Storage& store) { return store.ownership.investmentPerKwh; });
    add(&Case::fuels, &Fuel::pricePerUnit);
    return names;
}

std::vector<std::string> assumeTypicalFailures(Case& site) {
    std::vector<std::string> names;
    forEachKind([&](FallibleKind auto kind) {
        for (auto& asset : site.*kind.assets) {
            if (asset.failures.meanHoursToFailure || !isEquipment(asset))
                continue;
            asset.failures = {typicalFailures(kind.key).meanHoursToFailure,
                              asset.failures.meanHoursToRepair ? asset.failures.meanHoursToRepair
                                                               : typicalFailures(kind.key).meanHoursToRepair};
            if constexpr (requires { asset.startFailureProbability; })
                if (asset.startFailureProbability == 0 && isEngine(site, asset))
                    asset.startFailureProbability = typicalStartFailures;
            names.push_back(asset.id);
        }
    });
    return names;
}

Case makeNewCase(const NewCase& wanted) {
    Case site = emptyCase();
    site.name = wanted.name;
    site.settings.spillCostPerKwh = usualDumpCostPerKwh;
    site.time = wanted.time;
    site.time.steps =
        static_cast<int>(std::clamp(1440.0 * wanted.days / std::max(1, wanted.time.stepMinutes), 1.0, 2e9));
    throwIfErrors(validate(site));

    if (wanted.blank)
        return site;
    const std::string profile = syntheticLoadName(wanted.shape);
    const Values demand = syntheticLoad(wanted.shape, wanted.dailyKwh, site.time);
    site.profiles[profile] = SharedValues(demand);
    site.loads[addAsset(site, section("loads"))].powerKw = Series(profile, 1);
    site.notes = phrase("The load and any weather are synthetic.");
    const double peak = maxOf(demand);
    for (const std::string& kind : wanted.supply) {
        if (kind == "grid")
            site.grids[addAsset(site, section("grids"))].maxImportKw = roundedSize(1.5 * peak);
        else
            addTypical(site, kind, {}, roundedSize(peak * (kind == "battery" ? 2 : kind == "wind" ? 0.6 : 1.15)));
    }
    bindProfiles(site);
    return site;
}

} // namespace mgs
