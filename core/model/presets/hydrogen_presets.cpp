// Making, storing and using hydrogen. Data sheets count it in kg, and a case in kWh of lower heating value.
#include "core/model/presets/data_sheet.h"

namespace mgs::datasheet {
namespace {

/// The higher heating value: what splitting water takes, and so the most that a kg can give back.
constexpr double hydrogenHigherKwhPerKg = 39.4;

bool recoversHeat(const PresetValues& values) {
    return values.number("heat_kwh_per_kg") > 0;
}

void addRecoveredHeatInputs(Sheet& sheet, const std::string& help) {
    sheet.number("heat_kwh_per_kg", phrase("Recovered heat"), "kWh/kg", help).typically(0.0);
    sheet.carrierBus(Carrier::Heat).onlyIf(recoversHeat);
}

/// Gives the converter its by-product, if any, and returns a sentence on it.
std::string recoverHeat(Case& site, const PresetValues& values, Converter& converter, double kgPerHour,
                        double wasteKwhPerKg) {
    if (!recoversHeat(values))
        return {};
    if (values.number("heat_kwh_per_kg") > wasteKwhPerKg)
        refuse("heat_kwh_per_kg", phrase("it loses only {} kWh for each kg. Give no more.", about(wasteKwhPerKg)));
    const double heatKw = values.number("heat_kwh_per_kg") * kgPerHour;
    converter.byProducts = {{ventedHeatBusOf(site, values), tidy(heatKw / converter.maxKw), 0}};
    return " " + phrase("It gives {} kW of heat too.", about(heatKw));
}

/// The converter stands for the electrolyser and its compressor together. Its input is a straight line from the
/// no-load draw to the rated point, so the data sheet's kWh/kg holds at full load.
PresetOutcome addElectrolyser(Case& site, const PresetValues& values) {
    const double ratedKw = values.number("input_kw");
    const double kgPerHour = ratedKw / values.number("kwh_per_kg");
    const double hydrogenKw = kgPerHour * hydrogenKwhPerKg;
    const double compressorKw = kgPerHour * values.number("compressor_kwh_per_kg");
    const double noLoadKw = values.number("no_load") * ratedKw;
    const std::string from = electricBusOf(site, values);
    Converter& converter = addConverter(site, values, from, carrierBusOf(site, values, Carrier::Hydrogen), hydrogenKw,
                                        hydrogenKw / (ratedKw + compressorKw - noLoadKw));
    converter.noLoadKw = tidy(noLoadKw);
    converter.minKw = tidy(values.number("minimum_load") * hydrogenKw);
    converter.ownership = ownershipOf(values, ratedKw / hydrogenKw);
    converter.ownership.investmentPerKw = tidy(
        (values.number("investment") * ratedKw + values.number("compressor_investment") * compressorKw) / hydrogenKw);
    const std::string heat =
        recoverHeat(site, values, converter, kgPerHour, values.number("kwh_per_kg") - hydrogenHigherKwhPerKg);
    return {"converters", converter.id,
            phrase("It makes {} kg an hour from {} kW in all, which is {} on the lower heating value. The case rates "
                   "it by that output: {} kW of hydrogen, at {} {} for each.",
                   about(kgPerHour), about(ratedKw + compressorKw),
                   formatPercent(hydrogenKw / (ratedKw + compressorKw)), about(hydrogenKw),
                   about(converter.ownership.investmentPerKw), site.currency) +
                heat};
}

Preset electrolyserPreset() {
    Sheet sheet;
    sheet.name("converters", phrase("Electrolyser"));
    sheet.electricBus();
    sheet.carrierBus(Carrier::Hydrogen);
    sheet.number("input_kw", phrase("Rated input"), "kW", phrase("The most that it draws, without the compressor."))
        .positive()
        .typically(100.0);
    sheet.number("kwh_per_kg", phrase("Consumption"), "kWh/kg", phrase("At full load. No machine needs under 39.4."))
        .within(hydrogenHigherKwhPerKg, 200)
        .typically(55.8);
    sheet.number("compressor_kwh_per_kg", phrase("Compressor"), "kWh/kg", phrase("On top of that; 0 if there is none."))
        .within(0, 50)
        .typically(3.3);
    sheet.number("minimum_load", phrase("Minimum load"), "", phrase("The lowest output while on."))
        .within(0, 1)
        .typically(0.1);
    sheet
        .number("no_load", phrase("No-load draw"), "",
                phrase("The share of its rated input that it draws for being on."))
        .within(0, 0.15)
        .typically(0.0);
    addRecoveredHeatInputs(sheet, phrase("Up to about 12 can be had as warm water."));
    sheet.ownership(phrase("kW of input"), {1413, 66, 20});
    sheet
        .number("compressor_investment", phrase("Compressor"), "¤/kW",
                phrase("Installed cost for each kW that the compressor draws."))
        .onlyIf([](const PresetValues& values) { return values.number("compressor_kwh_per_kg") > 0; })
        .typically(2612.0);
    return {"electrolyser",
            phrase("Electrolyser"),
            PresetFamily::Hydrogen,
            "converters",
            phrase("Makes hydrogen from electricity. It is rated and priced by its electric input. The case counts "
                   "hydrogen by its lower heating value, 33.33 kWh/kg."),
            sheet.done(),
            addElectrolyser};
}

PresetOutcome addHydrogenTank(Case& site, const PresetValues& values) {
    const double capacityKwh = values.number("capacity_kg") * hydrogenKwhPerKg;
    Storage& tank = addTank(site, values, carrierBusOf(site, values, Carrier::Hydrogen), capacityKwh,
                            values.number("kg_per_hour") * hydrogenKwhPerKg, hydrogenKwhPerKg);
    tank.minSoc = values.number("minimum_level");
    tank.cyclic = true;
    return {"storage", tank.id,
            phrase("It holds {} kWh by the lower heating value, and ends the horizon at the level that it began with.",
                   about(capacityKwh))};
}

Preset hydrogenTankPreset() {
    constexpr double typicalHoursToEmpty = 4;
    Sheet sheet;
    sheet.name("storage", phrase("Hydrogen tank"));
    sheet.carrierBus(Carrier::Hydrogen);
    sheet.number("capacity_kg", phrase("Capacity"), "kg", phrase("What it holds when full."))
        .positive()
        .typically(200.0);
    sheet.number("minimum_level", phrase("Minimum level"), "", phrase("The share that stays in, to keep the pressure."))
        .within(0, 0.5)
        .typically(0.05);
    sheet.number("kg_per_hour", phrase("Highest flow"), "kg/h", phrase("In or out."))
        .suggested([=](const PresetValues& values) { return values.number("capacity_kg") / typicalHoursToEmpty; });
    sheet.ownership("kg", {500, 0, 25});
    return {"hydrogen-tank",
            phrase("Hydrogen tank"),
            PresetFamily::Hydrogen,
            "storage",
            phrase("Stores hydrogen from one season to another. It is rated and priced by the kg. Its compressor is "
                   "part of the electrolyser."),
            sheet.done(),
            addHydrogenTank};
}

PresetOutcome addFuelCell(Case& site, const PresetValues& values) {
    const double ratedKw = values.number("rated_kw");
    const double kgPerHour = ratedKw / values.number("kwh_per_kg");
    const double efficiency = values.number("kwh_per_kg") / hydrogenKwhPerKg;
    const std::string to = electricBusOf(site, values);
    Converter& cell =
        addConverter(site, values, carrierBusOf(site, values, Carrier::Hydrogen), to, ratedKw, efficiency);
    cell.minKw = tidy(values.number("minimum_load") * ratedKw);
    const std::string heat =
        recoverHeat(site, values, cell, kgPerHour, hydrogenHigherKwhPerKg - values.number("kwh_per_kg"));
    return {"converters", cell.id,
            phrase("It makes {} kW from {} kg an hour, which is {} on the lower heating value.", about(ratedKw),
                   about(kgPerHour), formatPercent(efficiency)) +
                heat};
}

Preset fuelCellPreset() {
    Sheet sheet;
    sheet.name("converters", phrase("Fuel cell"));
    sheet.electricBus();
    sheet.carrierBus(Carrier::Hydrogen);
    sheet.number("rated_kw", phrase("Electric rating"), "kW", phrase("The most that it delivers."))
        .positive()
        .typically(50.0);
    sheet.number("kwh_per_kg", phrase("Yield"), "kWh/kg", phrase("Electricity from a kg. At 50 % it is 16.7."))
        .within(3, hydrogenKwhPerKg)
        .typically(15.98);
    sheet.number("minimum_load", phrase("Minimum load"), "", phrase("The lowest output while on."))
        .within(0, 1)
        .typically(0.2);
    addRecoveredHeatInputs(sheet, phrase("Up to about 13 can be had as warm water."));
    sheet.ownership(phrase("kW electric"), {2655, 16, 10});
    return {"hydrogen-fuel-cell",
            phrase("Hydrogen fuel cell"),
            PresetFamily::Hydrogen,
            "converters",
            phrase("Makes electricity from stored hydrogen. It is rated and priced by its electric output. The case "
                   "counts hydrogen by its lower heating value, 33.33 kWh/kg."),
            sheet.done(),
            addFuelCell};
}

} // namespace

std::vector<Preset> hydrogenPresets() {
    return {electrolyserPreset(), hydrogenTankPreset(), fuelCellPreset()};
}

} // namespace mgs::datasheet
