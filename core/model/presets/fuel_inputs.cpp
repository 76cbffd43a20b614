#include "core/model/presets/fuel_inputs.h"

#include "core/model/catalogue.h"

namespace mgs::datasheet {
namespace {

struct TypicalFuel {
    std::string name;
    const char* word; ///< By which a fuel of the user's own is known to be like it.
    const char* unit;
    double pricePerUnit, emissionKgPerUnit, kwhPerUnit, higherToLower;
};

const std::vector<TypicalFuel>& typicalFuels() {
    static const std::vector<TypicalFuel> fuels{{phrase("Heating oil"), "oil", "L", 1.1, 2.68, 10, 1.06},
                                                {phrase("Natural gas"), "gas", "m³", 0.6, 2, 10, 1.11},
                                                {phrase("Diesel"), "diesel", "L", 1.1, 2.68, 9.9, 1.07},
                                                {phrase("Propane"), "propane", "L", 0.8, 1.51, 6.5, 1.09},
                                                {phrase("Wood pellets"), "pellet", "kg", 0.3, 0, 4.8, 1.09}};
    return fuels;
}

/// By a whole word, so that neither biogas nor gasoline is taken for natural gas. Null if there is none.
const TypicalFuel* typicalFuelLike(const std::string& name) {
    const std::vector<std::string> words = split(lowerCase(name), ' ');
    for (const TypicalFuel& fuel : typicalFuels())
        if (name == fuel.name || contains(words, fuel.word) || contains(words, std::string(fuel.word) + "s"))
            return &fuel;
    return nullptr;
}

std::vector<std::string> fuelNamesFor(const Case& site) {
    std::vector<std::string> names = section("fuels").ids(site);
    for (const TypicalFuel& fuel : typicalFuels())
        if (!contains(names, fuel.name))
            names.push_back(fuel.name);
    return names;
}

bool isNewFuel(const PresetValues& values) {
    return indexOfId(values.site.fuels, values.text("fuel")) < 0;
}

/// The case's own, or else the typical one.
Fuel namedFuel(const PresetValues& values) {
    Fuel fuel;
    fuel.id = values.text("fuel");
    if (!isNewFuel(values))
        return values.site.fuels[indexOfId(values.site.fuels, fuel.id)];
    const TypicalFuel& typical = *typicalFuelLike(fuel.id);
    fuel.unit = typical.unit;
    fuel.pricePerUnit = typical.pricePerUnit;
    fuel.emissionKgPerUnit = typical.emissionKgPerUnit;
    return fuel;
}

std::string usualFuelName(const Case& site, UsualFuel usual) {
    if (usual == UsualFuel::NaturalGas)
        return phrase("Natural gas");
    for (const Generator& unit : site.generators)
        if (carrierOf(site, unit.bus) == Carrier::Heat && fuelIndexOf(site, unit) >= 0)
            return unit.fuel;
    return phrase("Heating oil");
}

bool statesHigherValue(const PresetValues& values) {
    return values.text("heating_value") == "higher";
}

} // namespace

Value likelyKwhPerUnit(const Fuel& fuel) {
    if (fuel.kwhPerUnit)
        return *fuel.kwhPerUnit;
    const TypicalFuel* like = typicalFuelLike(fuel.id);
    if (like == nullptr)
        return {};
    const std::string unit = lowerCase(fuel.unit == "m3" ? "m³" : fuel.unit);
    if (unit == lowerCase(like->unit))
        return like->kwhPerUnit;
    if (unit == "gal" && std::string_view(like->unit) == "L")
        return tidy(like->kwhPerUnit * litresPerUsGallon);
    return {};
}

void addFuelInputs(Sheet& sheet, UsualFuel usual) {
    constexpr double usualHigherToLower = 1.1;
    sheet.group(phrase("Fuel"));
    sheet.text("fuel", phrase("Fuel"), phrase("One of the case's fuels, or a typical one to be added."))
        .among(fuelNamesFor)
        .suggested([usual](const PresetValues& values) { return usualFuelName(values.site, usual); });
    sheet
        .number("fuel_price", phrase("Price"), "¤/unit",
                phrase("Delivered: for a litre of oil or propane, a cubic metre of gas, or a kg of pellets."))
        .onlyIf(isNewFuel)
        .suggested([](const PresetValues& values) { return namedFuel(values).pricePerUnit; });
    sheet
        .number("kwh_per_unit", phrase("Lower heating value"), "kWh/unit",
                phrase("The energy in a unit of the fuel, without that of the steam in its flue gas."))
        .positive()
        .onlyIf([](const PresetValues& values) { return !namedFuel(values).kwhPerUnit; })
        .suggested([](const PresetValues& values) { return likelyKwhPerUnit(namedFuel(values)); });
    sheet.choice("heating_value", phrase("Efficiencies are on"),
                 {{"higher", phrase("Higher value (HHV)")}, {"lower", phrase("Lower value (LHV)")}},
                 phrase("American data sheets mostly use the higher heating value, and European ones the lower."));
    sheet
        .number("higher_to_lower", phrase("HHV over LHV"), "",
                phrase("The higher heating value as a multiple of the lower one."))
        .within(1, 1.5)
        .suggested([=](const PresetValues& values) {
            const TypicalFuel* like = typicalFuelLike(values.text("fuel"));
            return like != nullptr ? like->higherToLower : usualHigherToLower;
        });
}

Fuel fuelOf(Case& site, const PresetValues& values) {
    if (indexOfId(site.fuels, values.text("fuel")) < 0)
        site.fuels.push_back(namedFuel(values));
    Fuel& fuel = site.fuels[indexOfId(site.fuels, values.text("fuel"))];
    fuel.pricePerUnit = values.number("fuel_price");
    fuel.kwhPerUnit = values.number("kwh_per_unit");
    return fuel;
}

double statedPerLowerKwh(const PresetValues& values) {
    return statesHigherValue(values) ? values.number("higher_to_lower") : 1;
}

double asStated(const PresetValues& values, double efficiencyOnHigher) {
    return tidy(efficiencyOnHigher * values.number("higher_to_lower") / statedPerLowerKwh(values));
}

void expectPossibleEfficiency(const PresetValues& values, const std::string& key, double stated) {
    if (tidy(stated) > asStated(values, 1))
        refuse(key, phrase("{} in all is more than the fuel holds. Lower it, or check which heating value it is on.",
                           formatPercent(stated)));
}

std::string describeEfficiency(const PresetValues& values, double stated) {
    const double onLower = stated * statedPerLowerKwh(values);
    return phrase("{} on the lower heating value, and {} on the higher", formatPercent(onLower),
                  formatPercent(onLower / values.number("higher_to_lower")));
}

void addBoilerEfficiency(Sheet& sheet) {
    constexpr double typicalOnHigher = 0.8;
    sheet
        .number("boiler_efficiency", phrase("Boiler efficiency"), "",
                phrase("Heat over fuel, as a mean over the season, on the heating value chosen."))
        .within(0.2, 1.2)
        .suggested([=](const PresetValues& values) { return asStated(values, typicalOnHigher); });
}

Generator& addBoiler(Case& site, const PresetValues& values, const std::string& name, double heatKw) {
    const double heatPerUnit =
        values.number("kwh_per_unit") * statedPerLowerKwh(values) * values.number("boiler_efficiency");
    Generator boiler;
    boiler.id = name;
    boiler.bus = carrierBusOf(site, values, Carrier::Heat);
    boiler.maxKw = tidy(heatKw);
    boiler.fuel = fuelOf(site, values).id;
    boiler.fuelCurve = {{boiler.maxKw, tidy(heatKw / heatPerUnit)}};
    boiler.failures = typicalFailures("generators");
    return site.generators.emplace_back(std::move(boiler));
}

} // namespace mgs::datasheet
