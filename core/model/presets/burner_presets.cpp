// What makes heat from a fuel: CHP units, heat recovery and boilers.
#include "core/model/catalogue.h"
#include "core/model/presets/fuel_inputs.h"
#include "core/model/sets.h"

namespace mgs::datasheet {
namespace {

/// Efficiencies are on the higher heating value, with the heat as hot water.
struct TypicalChp {
    const char* kind;
    double upToKw, electricEfficiency, heatEfficiency, investmentPerKw, upkeepPerKwh, leastShare;
};

const TypicalChp& typicalChp(const PresetValues& values) {
    static constexpr std::array<TypicalChp, 6> classes{{{"engine", 175, 0.287, 0.520, 4000, 0.0275, 0.25},
                                                        {"engine", 750, 0.345, 0.445, 3300, 0.021, 0.25},
                                                        {"engine", infinity, 0.385, 0.402, 2700, 0.016, 0.25},
                                                        {"microturbine", infinity, 0.265, 0.428, 4650, 0.0155, 0.3},
                                                        {"turbine", infinity, 0.284, 0.456, 3100, 0.0135, 0.5},
                                                        {"fuel-cell", infinity, 0.386, 0.206, 4800, 0.038, 0.3}}};
    return *std::find_if(classes.begin(), classes.end(), [&](const TypicalChp& each) {
        return values.text("kind") == each.kind && values.number("rated_kw") <= each.upToKw;
    });
}

/// Fuel is a straight line through half and full load, and the heat is the same share of it at every load.
PresetOutcome addChp(Case& site, const PresetValues& values) {
    const double ratedKw = values.number("rated_kw");
    const double atFull = values.number("electric_efficiency");
    const double atHalf = values.number("half_load_efficiency");
    const double heatShare = values.number("heat_efficiency");
    expectPossibleEfficiency(values, "heat_efficiency", atFull + heatShare);
    if (atHalf > atFull || atHalf <= atFull / 2)
        refuse("half_load_efficiency", phrase("it must be above half of that at full load, and at most the same, or "
                                              "no straight fuel line fits both. Correct it."));
    const double fullFuelKw = ratedKw / atFull;
    const double halfFuelKw = ratedKw / 2 / atHalf;
    const double idleFuelKw = 2 * halfFuelKw - fullFuelKw;
    const double statedKwhPerUnit = values.number("kwh_per_unit") * statedPerLowerKwh(values);
    const Fuel fuel = fuelOf(site, values);

    Generator unit = typicalGasEngine(ratedKw);
    unit.id = values.text("name");
    unit.bus = electricBusOf(site, values);
    unit.count = static_cast<int>(values.number("count"));
    unit.minKw = std::min(ratedKw, tidy(values.number("minimum_load") * ratedKw));
    unit.fuel = fuel.id;
    unit.fuelCurve = {{ratedKw / 2, tidy(halfFuelKw / statedKwhPerUnit)},
                      {ratedKw, tidy(fullFuelKw / statedKwhPerUnit)}};
    // The cost for each kWh covers service and overhauls.
    unit.costPerKwh = values.number("running_cost");
    unit.costPerHour = 0;
    unit.lifetimeHours.reset();
    unit.ownership = ownershipOf(values);
    unit.byProducts = {{ventedHeatBusOf(site, values), tidy(heatShare * (fullFuelKw - idleFuelKw) / ratedKw),
                        tidy(heatShare * idleFuelKw)}};
    site.generators.push_back(unit);
    return {"generators", unit.id,
            phrase("At full load a unit makes {} kW of electricity and {} kW of heat from {} {} an hour. In all that "
                   "is {}.",
                   about(ratedKw), about(heatShare * fullFuelKw), about(fullFuelKw / statedKwhPerUnit), fuel.unit,
                   describeEfficiency(values, atFull + heatShare))};
}

Preset chpPreset() {
    constexpr double typicalHalfToFull = 0.9;
    const auto typical = [](double TypicalChp::*figure) {
        return [figure](const PresetValues& values) { return typicalChp(values).*figure; };
    };
    Sheet sheet;
    sheet.name("generators", phrase("CHP"));
    sheet.electricBus();
    sheet.carrierBus(Carrier::Heat);
    sheet.choice("kind", phrase("Kind"),
                 {{"engine", phrase("Engine")},
                  {"microturbine", phrase("Microturbine")},
                  {"turbine", phrase("Gas turbine")},
                  {"fuel-cell", phrase("Fuel cell on gas")}},
                 phrase("With the rating, it sets the typical values."));
    sheet.number("rated_kw", phrase("Electric rating"), "kW", phrase("Of one unit.")).positive().typically(250.0);
    sheet.number("count", phrase("Units"), "", phrase("How many identical units there are."))
        .whole()
        .within(1, mostSets)
        .typically(1.0);
    sheet.number("minimum_load", phrase("Minimum load"), "", phrase("The lowest output while on."))
        .within(0, 1)
        .suggested(typical(&TypicalChp::leastShare));
    addFuelInputs(sheet, UsualFuel::NaturalGas);
    sheet.group(phrase("Efficiency"));
    sheet.number("electric_efficiency", phrase("Electric, at full load"), "", phrase("Electricity over fuel."))
        .within(0.05, 0.7)
        .suggested([](const PresetValues& values) { return asStated(values, typicalChp(values).electricEfficiency); });
    sheet.number("half_load_efficiency", phrase("Electric, at half load"), "", phrase("It sets the no-load fuel."))
        .within(0.025, 0.7)
        .suggested(
            [=](const PresetValues& values) { return tidy(typicalHalfToFull * values.number("electric_efficiency")); });
    sheet.number("heat_efficiency", phrase("Heat"), "", phrase("Recovered heat over fuel, at every load."))
        .within(0.01, 1)
        .suggested([](const PresetValues& values) { return asStated(values, typicalChp(values).heatEfficiency); });
    sheet.ownership(phrase("kW electric"), {0, 0, 20}).suggested(typical(&TypicalChp::investmentPerKw));
    sheet
        .number("running_cost", phrase("Running O&M"), "¤/kWh",
                phrase("Service and overhauls, for each kWh of electricity."))
        .suggested(typical(&TypicalChp::upkeepPerKwh));
    return {"chp",
            phrase("CHP unit"),
            PresetFamily::Heat,
            "generators",
            phrase("Makes electricity and heat from a fuel. It is rated and priced by its electric output, and its "
                   "efficiencies are on the heating value that you choose."),
            sheet.done(),
            addChp};
}

std::string everySetChoice() {
    return phrase("Every set");
}

bool couldGiveHeat(const Case& site, const Generator& unit) {
    return unit.isEquipment() && isElectric(site, unit.bus) && unit.countsAs != CountsAs::Renewable;
}

/// A renewable unit, which may be a water turbine, has to be chosen by name.
std::vector<std::string> setChoices(const Case& site) {
    std::vector<std::string> names{everySetChoice()};
    for (const Generator& unit : site.generators)
        if (unit.isEquipment() && isElectric(site, unit.bus))
            names.push_back(unit.id);
    return names;
}

std::vector<int> chosenSets(const PresetValues& values) {
    if (const int named = indexOfId(values.site.generators, values.text("set")); named >= 0)
        return {named};
    std::vector<int> sets;
    for (int index = 0; index < countOf(values.site.generators); ++index)
        if (couldGiveHeat(values.site, values.site.generators[index]))
            sets.push_back(index);
    return sets;
}

bool hasFuelLine(const Case& site, const Generator& unit) {
    return fuelIndexOf(site, unit) >= 0 && fuelRatesOf(unit).perKwh > 0;
}

/// The positions of the chosen sets' fuels that have no heating value yet.
std::set<int> fuelsWithoutValue(const PresetValues& values) {
    std::set<int> fuels;
    for (const int index : chosenSets(values)) {
        const Generator& unit = values.site.generators[index];
        if (hasFuelLine(values.site, unit) && !values.site.fuels[fuelIndexOf(values.site, unit)].kwhPerUnit)
            fuels.insert(fuelIndexOf(values.site, unit));
    }
    return fuels;
}

bool choosesASetWithoutFuelLine(const PresetValues& values) {
    const std::vector<int> sets = chosenSets(values);
    return std::any_of(sets.begin(), sets.end(),
                       [&](int index) { return !hasFuelLine(values.site, values.site.generators[index]); });
}

/// The fuel's energy that a set does not turn into electricity, in kW while on and for each kW of output.
Rates wasteHeatOf(const Case& site, const Generator& unit, const PresetValues& values) {
    if (!hasFuelLine(site, unit))
        return {0, 1 / values.number("electric_efficiency") - 1};
    const Rates fuelKw = Rates().plus(fuelRatesOf(unit), site.fuels[fuelIndexOf(site, unit)].kwhPerUnit.value_or(0));
    if (fuelKw.perKwh <= 1)
        refuse("set", phrase("by its fuel curve and heating value, {} makes more electricity than its fuel holds. "
                             "Correct one of the two.",
                             excerpt(unit.id)));
    return {fuelKw.perHour, fuelKw.perKwh - 1};
}

/// Heat = ratio × (fuel − electricity). A set that has heat recovery to that bus already has paid for it.
PresetOutcome addHeatRecovery(Case& site, const PresetValues& values) {
    const std::vector<int> sets = chosenSets(values);
    if (sets.empty())
        refuse("set", phrase("the case has no generator to take heat from. Add a diesel set first."));
    const std::set<int> fuels = fuelsWithoutValue(values);
    if (fuels.size() > 1)
        refuse("set", phrase("the sets burn several fuels that have no heating value yet. Choose one set at a time."));
    for (const int fuel : fuels)
        site.fuels[fuel].kwhPerUnit = values.number("kwh_per_unit");
    const std::string bus = ventedHeatBusOf(site, values);
    std::vector<std::string> sentences;
    for (const int index : sets) {
        Generator& unit = site.generators[index];
        const Rates heatKw = Rates().plus(wasteHeatOf(site, unit, values), values.number("recovery_ratio"));
        if (std::erase_if(unit.byProducts, [&](const ByProduct& old) { return old.bus == bus; }) == 0) {
            unit.ownership.investmentPerKw += values.number("investment");
            if (unit.ownership.replacementPerKw)
                *unit.ownership.replacementPerKw += values.number("investment");
        }
        unit.byProducts.push_back({bus, tidy(heatKw.perKwh), tidy(heatKw.perHour)});
        sentences.push_back(phrase("{} gives {} kW of heat at its full {} kW.", excerpt(unit.id),
                                   about(heatKw.at(unit.maxKw)), about(unit.maxKw)));
    }
    if (std::any_of(sets.begin(), sets.end(), [&](int index) { return site.generators[index].ownership.existing; }))
        sentences.push_back(phrase("On an existing set it counts as existing too, and is paid for only with the "
                                   "set's replacements."));
    return {"generators", site.generators[sets.front()].id, join(sentences, " ")};
}

Preset heatRecoveryPreset() {
    Sheet sheet;
    sheet.text("set", phrase("On"), phrase("The generator that gets it."))
        .among(setChoices)
        .typically(everySetChoice());
    sheet.carrierBus(Carrier::Heat);
    sheet
        .number("recovery_ratio", phrase("Heat recovery ratio"), "",
                phrase("The share of the waste heat that is recovered: about 40 % from the jacket water, and 70 % with "
                       "the exhaust too."))
        .within(0.01, 1)
        .typically(0.4);
    sheet
        .number("kwh_per_unit", phrase("Lower heating value"), "kWh/unit",
                phrase("The energy in a unit of the set's fuel."))
        .positive()
        .onlyIf([](const PresetValues& values) { return !fuelsWithoutValue(values).empty(); })
        .suggested([](const PresetValues& values) {
            const std::set<int> fuels = fuelsWithoutValue(values);
            return fuels.empty() ? Value() : likelyKwhPerUnit(values.site.fuels[*fuels.begin()]);
        });
    sheet
        .number("electric_efficiency", phrase("Electric efficiency"), "",
                phrase("On the lower heating value, for a set that has no fuel curve."))
        .within(0.05, 0.7)
        .onlyIf(choosesASetWithoutFuelLine)
        .typically(0.35);
    sheet
        .number("investment", phrase("Investment"), "¤/" + phrase("kW electric"),
                phrase("It is added to the set's own."))
        .typically(150.0);
    return {"heat-recovery",
            phrase("Heat recovery on a set"),
            PresetFamily::Heat,
            "generators",
            phrase("Recovers a share of what a generator does not turn into electricity, by its own fuel curve and the "
                   "lower heating value. It is priced by the set's electric rating."),
            sheet.done(),
            addHeatRecovery};
}

PresetOutcome addRatedBoiler(Case& site, const PresetValues& values) {
    const double efficiency = values.number("boiler_efficiency");
    expectPossibleEfficiency(values, "boiler_efficiency", efficiency);
    const double heatPerRatedKw = values.text("rated_on") == "input" ? efficiency : 1;
    Generator& boiler = addBoiler(site, values, values.text("name"), values.number("rated_kw") * heatPerRatedKw);
    boiler.ownership = ownershipOf(values, 1 / heatPerRatedKw);
    return {"generators", boiler.id,
            phrase("It gives {} kW of heat from {} {} an hour, which is {}.", about(boiler.maxKw),
                   about(boiler.fuelCurve.front().perHour), site.fuels[fuelIndexOf(site, boiler)].unit,
                   describeEfficiency(values, efficiency))};
}

Preset boilerPreset() {
    Sheet sheet;
    sheet.name("generators", phrase("Boiler"));
    sheet.carrierBus(Carrier::Heat);
    sheet.number("rated_kw", phrase("Rating"), "kW", phrase("An MMBtu an hour is 293 kW.")).positive().typically(200.0);
    sheet.choice("rated_on", phrase("Rated by"), {{"output", phrase("Heat output")}, {"input", phrase("Fuel input")}},
                 phrase("The side that the rating and the prices are for."));
    addFuelInputs(sheet, UsualFuel::ForHeating);
    addBoilerEfficiency(sheet);
    sheet.ownership(phrase("rated kW"), typicalBoiler);
    return {"boiler",
            phrase("Boiler"),
            PresetFamily::Heat,
            "generators",
            phrase("Makes heat from a fuel, and is listed among the generators. You choose the side that it is rated "
                   "and priced by, and the heating value that its efficiency is on."),
            sheet.done(),
            addRatedBoiler};
}

} // namespace

std::vector<Preset> burnerPresets() {
    return {chpPreset(), heatRecoveryPreset(), boilerPreset()};
}

} // namespace mgs::datasheet
