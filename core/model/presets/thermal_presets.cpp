// What makes heat or cold without a fuel, and the water tanks that store them.
#include "core/model/presets/air_temperature.h"

namespace mgs::datasheet {
namespace {

/// Wear, for each kWh of heat or cold. It also keeps free power from being turned into heat only to be vented.
constexpr double thermalRunningCostPerKwh = 0.001;

PresetOutcome addElectricBoiler(Case& site, const PresetValues& values) {
    const double inputKw = values.number("input_kw");
    const double efficiency = values.number("efficiency");
    const std::string from = electricBusOf(site, values);
    Converter& boiler =
        addConverter(site, values, from, carrierBusOf(site, values, Carrier::Heat), inputKw * efficiency, efficiency);
    boiler.ownership = ownershipOf(values, 1 / efficiency);
    boiler.costPerKwh = thermalRunningCostPerKwh;
    return {"converters", boiler.id,
            phrase("It gives {} kW of heat from {} kW of electricity.", about(boiler.maxKw), about(inputKw))};
}

Preset electricBoilerPreset() {
    Sheet sheet;
    sheet.name("converters", phrase("Electric boiler"));
    sheet.electricBus();
    sheet.carrierBus(Carrier::Heat);
    sheet.number("input_kw", phrase("Rated input"), "kW", phrase("The most electricity that it draws."))
        .positive()
        .typically(100.0);
    sheet.number("efficiency", phrase("Efficiency"), "", phrase("Heat over electricity."))
        .within(0.5, 1)
        .typically(0.99);
    sheet.ownership(phrase("kW of input"), {80, 1, 20});
    return {"electric-boiler",
            phrase("Electric boiler"),
            PresetFamily::Heat,
            "converters",
            phrase("Turns electricity, such as spare wind, into heat. It is rated and priced by its electric input."),
            sheet.done(),
            addElectricBoiler};
}

/// The air temperatures of a heat pump's table: −5, 17, 47 and 80 °F. Data sheets give the middle two.
constexpr std::array<double, 4> tableAirC{-20.6, -8.3, 8.3, 26.7};
using HeatPumpRow = std::array<double, tableAirC.size()>;
constexpr HeatPumpRow typicalCops{1.5, 2.3, 3.3, 4.5};
constexpr HeatPumpRow typicalCapacities{0.38, 0.64, 1, 1.4};

/// The typical row, with its cold half and its mild half each scaled to pass through the data sheet's figure.
HeatPumpRow rowThrough(const HeatPumpRow& typical, double whenCold, double whenMild) {
    return {typical[0] * whenCold / typical[1], whenCold, whenMild, typical[3] * whenMild / typical[2]};
}

/// Straight between the table's temperatures, and level beyond them.
double valueAtAir(const HeatPumpRow& row, double airC) {
    size_t above = 1;
    while (above + 1 < tableAirC.size() && tableAirC[above] < airC)
        ++above;
    const double way = (airC - tableAirC[above - 1]) / (tableAirC[above] - tableAirC[above - 1]);
    return std::lerp(row[above - 1], row[above], std::clamp(way, 0.0, 1.0));
}

double toThousandths(double number) {
    return std::round(number * 1000) / 1000;
}

/// An availability cannot pass 1, so the capacity that warm air adds above the rating is left out.
PresetOutcome addHeatPump(Case& site, const PresetValues& values) {
    const AirTemperature air = airTemperatureOf(site, values);
    const HeatPumpRow cops = rowThrough(typicalCops, values.number("cold_cop"), values.number("cop"));
    const HeatPumpRow capacities = rowThrough(typicalCapacities, values.number("cold_capacity"), 1);
    const double capacityBelow = values.text("below_lowest") == "resistive" ? 1 : 0;
    Values cop, capacity;
    for (const double airC : air.celsius) {
        const bool pumps = airC >= values.number("lowest_c");
        cop.push_back(pumps ? toThousandths(valueAtAir(cops, airC)) : 1);
        capacity.push_back(pumps ? toThousandths(std::min(1.0, valueAtAir(capacities, airC))) : capacityBelow);
    }
    const std::string& name = values.text("name");
    const std::string from = electricBusOf(site, values);
    Converter& pump =
        addConverter(site, values, from, carrierBusOf(site, values, Carrier::Heat), values.number("rated_kw"),
                     addWeatherProfile(site, phrase("{} COP", name), air, cop));
    pump.availability = addWeatherProfile(site, phrase("{} capacity", name), air, capacity);
    pump.costPerKwh = thermalRunningCostPerKwh;
    return {"converters", name,
            phrase("With {}, its COP runs from {} to {}, and it gives from {} to {} kW of heat. It is held to its "
                   "rating in warm air.",
                   air.describe(), about(minOf(cop)), about(maxOf(cop)), about(minOf(capacity) * pump.maxKw),
                   about(maxOf(capacity) * pump.maxKw))};
}

Preset heatPumpPreset() {
    Sheet sheet;
    sheet.name("converters", phrase("Heat pump"));
    sheet.electricBus();
    sheet.carrierBus(Carrier::Heat);
    sheet.number("rated_kw", phrase("Heat output at 8.3 °C"), "kW", phrase("Its rating, with the air at 47 °F."))
        .positive()
        .typically(100.0);
    sheet.number("cop", phrase("COP at 8.3 °C"), "", phrase("Heat over electricity, with the air at 47 °F."))
        .within(1, 10)
        .typically(typicalCops[2]);
    sheet.number("cold_cop", phrase("COP at −8.3 °C"), "", phrase("The same at 17 °F."))
        .within(0.5, 10)
        .suggested(
            [](const PresetValues& values) { return tidy(values.number("cop") * typicalCops[1] / typicalCops[2]); });
    sheet.number("cold_capacity", phrase("Output at −8.3 °C"), "", phrase("As a share of its rating."))
        .within(0.05, 1)
        .typically(typicalCapacities[1]);
    sheet.number("lowest_c", phrase("Lowest air"), "°C", phrase("In colder air, its compressor stops."))
        .within(-60, 15)
        .typically(-12.2);
    sheet.choice("below_lowest", phrase("In colder air"),
                 {{"resistive", phrase("Resistive heating")}, {"off", phrase("No heat")}},
                 phrase("A resistive heater gives the whole rating, at a COP of 1."));
    addTemperatureInputs(sheet);
    sheet.ownership(phrase("kW of heat"), {640, 11, 20});
    return {"heat-pump",
            phrase("Heat pump"),
            PresetFamily::Heat,
            "converters",
            phrase("Takes heat from the air, so its COP and its capacity follow the temperature. It is rated and "
                   "priced by its heat output."),
            sheet.done(),
            addHeatPump};
}

/// Energy = 1.16 kWh × m³ × the difference between the two temperatures.
PresetOutcome addWaterTank(Case& site, const PresetValues& values, Carrier carrier) {
    constexpr double kwhPerCubicMetreKelvin = 1.16;
    const double rangeK = values.number("warm_c") - values.number("cool_c");
    if (rangeK < 1)
        refuse("warm_c", phrase("it must be at least 1 °C above the other temperature. Raise it."));
    const double kwhPerCubicMetre = kwhPerCubicMetreKelvin * rangeK;
    const double capacityKwh = kwhPerCubicMetre * values.number("volume_m3");
    Storage& tank = addTank(site, values, carrierBusOf(site, values, carrier), capacityKwh,
                            capacityKwh / values.number("hours_to_empty"), kwhPerCubicMetre);
    tank.minSoc = values.number("minimum_level");
    tank.standingLossKw = tidy(values.number("hourly_loss") * capacityKwh);
    return {"storage", tank.id,
            phrase("It holds {} kWh, moves up to {} kW, and loses {} kW.", about(capacityKwh),
                   about(tank.maxDischargeKw), about(tank.standingLossKw))};
}

Preset waterTankPreset(Carrier carrier) {
    const bool isHot = carrier == Carrier::Heat;
    const std::string label = isHot ? phrase("Hot-water tank") : phrase("Chilled-water tank");
    const std::string full = phrase("Of the water when the tank is full.");
    const std::string empty = phrase("Of the water that comes back, which is that of an empty tank.");
    Sheet sheet;
    sheet.name("storage", label);
    sheet.carrierBus(carrier);
    sheet.number("volume_m3", phrase("Volume"), "m³", phrase("A cubic metre is 264 US gallons."))
        .positive()
        .typically(20.0);
    sheet
        .number("warm_c", isHot ? phrase("Supply temperature") : phrase("Return temperature"), "°C",
                isHot ? full : empty)
        .within(-10, 200)
        .typically(isHot ? 82.0 : 13.0);
    sheet
        .number("cool_c", isHot ? phrase("Return temperature") : phrase("Supply temperature"), "°C",
                isHot ? empty : full)
        .within(-10, 200)
        .typically(isHot ? 71.0 : 7.0);
    sheet.number("hours_to_empty", phrase("Time to fill or empty"), "h", phrase("At the full flow of its pumps."))
        .within(0.1, hoursPerYear)
        .typically(4.0);
    sheet.number("minimum_level", phrase("Minimum level"), "", phrase("The share that mixing leaves unusable."))
        .within(0, 0.5)
        .typically(0.1);
    sheet.number("hourly_loss", phrase("Loss an hour"), "", phrase("As a share of its capacity, however full it is."))
        .within(0, 0.05)
        .typically(0.0004);
    sheet.ownership("m³", {400, 0, 25});
    return {isHot ? "hot-water-tank" : "chilled-water-tank",
            label,
            isHot ? PresetFamily::Heat : PresetFamily::Cooling,
            "storage",
            phrase("Stores 1.16 kWh for each cubic metre and each degree between its two temperatures. It is priced "
                   "by its volume."),
            sheet.done(),
            [carrier](Case& site, const PresetValues& values) { return addWaterTank(site, values, carrier); }};
}

double coolingKwOf(const PresetValues& values) {
    return values.number("rating") * (values.text("rated_in") == "tons" ? kwPerTon : 1);
}

Sheet chillerSheet(const std::string& name) {
    Sheet sheet;
    sheet.name("converters", name);
    sheet.electricBus();
    sheet.carrierBus(Carrier::Cooling);
    sheet.number("rating", phrase("Cooling capacity"), "", phrase("The most heat that it removes."))
        .positive()
        .typically(350.0);
    sheet.choice("rated_in", phrase("It is in"), {{"kw", "kW"}, {"tons", phrase("Tons")}},
                 phrase("A ton of refrigeration is 3.517 kW."));
    return sheet;
}

PresetOutcome addElectricChiller(Case& site, const PresetValues& values) {
    const double coolingKw = coolingKwOf(values);
    const std::string from = electricBusOf(site, values);
    Converter& chiller =
        addConverter(site, values, from, carrierBusOf(site, values, Carrier::Cooling), coolingKw, values.number("cop"));
    chiller.costPerKwh = thermalRunningCostPerKwh;
    return {"converters", chiller.id,
            phrase("It gives {} kW of cooling ({} tons) from {} kW of electricity.", about(coolingKw),
                   about(coolingKw / kwPerTon), about(coolingKw / values.number("cop")))};
}

Preset electricChillerPreset() {
    Sheet sheet = chillerSheet(phrase("Chiller"));
    sheet.number("cop", phrase("COP"), "", phrase("Cooling over electricity: 3.517 divided by its kW a ton."))
        .within(1, 15)
        .suggested([](const PresetValues& values) { return coolingKwOf(values) >= 100 * kwPerTon ? 4.69 : 4.4; });
    sheet.ownership(phrase("kW of cooling"), {200, 4, 20});
    return {"electric-chiller",
            phrase("Electric chiller"),
            PresetFamily::Cooling,
            "converters",
            phrase("Makes cold from electricity. It is rated and priced by its cooling output."),
            sheet.done(),
            addElectricChiller};
}

/// The pumps and fans of its cooling tower are a second input.
PresetOutcome addAbsorptionChiller(Case& site, const PresetValues& values) {
    const double coolingKw = coolingKwOf(values);
    const std::string electric = electricBusOf(site, values);
    const std::string from = carrierBusOf(site, values, Carrier::Heat);
    Converter& chiller =
        addConverter(site, values, from, carrierBusOf(site, values, Carrier::Cooling), coolingKw, values.number("cop"));
    chiller.byProducts = {{electric, -tidy(1 / values.number("electric_cop")), 0}};
    chiller.costPerKwh = thermalRunningCostPerKwh;
    return {"converters", chiller.id,
            phrase("It gives {} kW of cooling ({} tons) from {} kW of heat and {} kW of electricity.", about(coolingKw),
                   about(coolingKw / kwPerTon), about(coolingKw / values.number("cop")),
                   about(coolingKw / values.number("electric_cop")))};
}

/// The price of a ton falls from 3,066 at 50 tons to 1,248 at 1,000, by equal shares for each doubling.
double typicalAbsorptionPricePerKw(const PresetValues& values) {
    const double way = std::clamp(std::log(coolingKwOf(values) / kwPerTon / 50) / std::log(1000.0 / 50), 0.0, 1.0);
    return std::round(3066 * std::pow(1248.0 / 3066, way) / kwPerTon);
}

Preset absorptionChillerPreset() {
    Sheet sheet = chillerSheet(phrase("Absorption chiller"));
    sheet.carrierBus(Carrier::Heat);
    sheet.number("cop", phrase("Thermal COP"), "", phrase("Cooling over heat: 0.74 on hot water, and 1.42 on steam."))
        .within(0.1, 2.5)
        .typically(0.74);
    sheet
        .number("electric_cop", phrase("Electric COP"), "",
                phrase("Cooling over the electricity of its tower and pumps."))
        .within(1, 1000)
        .typically(14.1);
    sheet.ownership(phrase("kW of cooling"), {0, 10, 25}).suggested(typicalAbsorptionPricePerKw);
    return {"absorption-chiller",
            phrase("Absorption chiller"),
            PresetFamily::Cooling,
            "converters",
            phrase("Makes cold from heat, and a little electricity. It is rated and priced by its cooling output."),
            sheet.done(),
            addAbsorptionChiller};
}

} // namespace

std::vector<Preset> thermalPresets() {
    return {electricBoilerPreset(),  heatPumpPreset(),          waterTankPreset(Carrier::Heat),
            electricChillerPreset(), absorptionChillerPreset(), waterTankPreset(Carrier::Cooling)};
}

} // namespace mgs::datasheet
