// Demands for heat, cold and hydrogen, and the electric loads that can move in time.
#include "core/model/catalogue.h"
#include "core/model/presets/air_temperature.h"
#include "core/model/presets/fuel_inputs.h"
#include "core/model/sets.h"

namespace mgs::datasheet {
namespace {

constexpr double daysPerYear = 365;

void addLoad(Case& site, const PresetValues& values, Carrier carrier, const Series& powerKw, double shedCostPerKwh) {
    Load load;
    load.id = values.text("name");
    load.bus = carrierBusOf(site, values, carrier);
    load.powerKw = powerKw;
    load.shedCostPerKwh = shedCostPerKwh;
    site.loads.push_back(std::move(load));
}

void addShortageCost(Sheet& sheet, const char* unit, double typical) {
    sheet.number("shortage_cost", phrase("Value of lost load"), unit, phrase("The penalty on what is not supplied."))
        .typically(typical);
}

void addBaseTemperature(Sheet& sheet, Carrier carrier) {
    const bool heats = carrier == Carrier::Heat;
    sheet
        .number("base_c", phrase("Base temperature"), "°C",
                heats ? phrase("The air temperature below which the building needs heat.")
                      : phrase("The air temperature above which the building needs cooling."))
        .within(-10, 35)
        .typically(heats ? 15.5 : 18.0);
}

struct WeatherLoad {
    Series powerKw;
    double peakKw;
    std::string summary;
};

/// A steady share of the year's energy is spread evenly. The rest is shared out by degree-hours: in proportion to how
/// far the air is below the base temperature, or for cooling above it.
WeatherLoad loadByDegreeHours(Case& site, const PresetValues& values, Carrier carrier, double yearlyKwh,
                              double steadyShare) {
    const AirTemperature air = airTemperatureOf(site, values);
    if (air.time.hours() < hoursPerYear)
        refuse("temperature", phrase("it covers only {} days, so a year's energy cannot be shared out by it. Import a "
                                     "whole year, or choose a synthetic one.",
                                     about(air.time.hours() / 24)));
    Values degrees;
    for (const double airC : air.celsius)
        degrees.push_back(std::max(0.0, (values.number("base_c") - airC) * (carrier == Carrier::Heat ? 1 : -1)));
    // A part of a further year would weigh its season twice.
    const int stepsOfWholeYears =
        std::min(air.time.steps, air.time.stepsIn(std::floor(air.time.hours() / hoursPerYear) * hoursPerYear));
    const double meanDegrees =
        std::accumulate(degrees.begin(), degrees.begin() + stepsOfWholeYears, 0.0) / stepsOfWholeYears;
    if (meanDegrees == 0)
        refuse("base_c",
               phrase("the air never passes it, so the weather asks for nothing. Change it, or the weather."));
    Values kw;
    for (const double each : degrees) {
        const double exactKw = yearlyKwh / hoursPerYear * (steadyShare + (1 - steadyShare) * each / meanDegrees);
        kw.push_back(parseNumber(fmt::format("{:.4g}", exactKw)).value_or(exactKw));
    }
    return {addWeatherProfile(site, values.text("name"), air, kw), maxOf(kw),
            phrase("It peaks at {} kW, by {} with {} degree-days a year.", about(maxOf(kw)), air.describe(),
                   about(meanDegrees * daysPerYear))};
}

/// Energy on a bill is by the higher heating value.
double fuelUnitsOnBills(const Fuel& fuel, const PresetValues& values) {
    static const std::map<std::string, double> kwhOfEnergyUnit{{"kwh", 1}, {"therms", 29.3071}, {"mmbtu", 293.071}};
    const std::string& billedIn = values.text("billed_in");
    const double amount = values.number("fuel_per_year");
    if (billedIn == "units")
        return amount;
    if (billedIn != "gallons")
        return amount * kwhOfEnergyUnit.at(billedIn) / values.number("higher_to_lower") / values.number("kwh_per_unit");
    if (lowerCase(fuel.unit) != "l" && lowerCase(fuel.unit) != "gal")
        refuse("billed_in", phrase("{} is bought in {}, which is no liquid measure. Choose another unit or fuel.",
                                   excerpt(fuel.id), excerpt(fuel.unit)));
    return lowerCase(fuel.unit) == "l" ? amount * litresPerUsGallon : amount;
}

/// Heat = fuel × heating value × the boiler's efficiency.
PresetOutcome addHeatFromBills(Case& site, const PresetValues& values) {
    constexpr double boilerOverPeak = 1.25;
    const double efficiency = values.number("boiler_efficiency");
    expectPossibleEfficiency(values, "boiler_efficiency", efficiency);
    const Fuel fuel = fuelOf(site, values);
    const double units = fuelUnitsOnBills(fuel, values);
    const double heatKwh = units * values.number("kwh_per_unit") * statedPerLowerKwh(values) * efficiency;
    const WeatherLoad load = loadByDegreeHours(site, values, Carrier::Heat, heatKwh, values.number("hot_water_share"));
    addLoad(site, values, Carrier::Heat, load.powerKw, values.number("shortage_cost"));
    std::string summary =
        phrase("{} {} a year give {} kWh of heat.", about(units), fuel.unit, about(heatKwh)) + " " + load.summary;
    if (values.flag("with_boiler")) {
        const std::string name =
            unusedName(phrase("{} boiler", values.text("name")), takenNames(site, section("generators")));
        Generator& boiler = addBoiler(site, values, name, std::ceil(boilerOverPeak * load.peakKw));
        boiler.ownership = {.investmentPerKw = typicalBoiler.investment,
                            .upkeepPerKwYear = typicalBoiler.upkeepPerYear,
                            .lifetimeYears = typicalBoiler.lifetimeYears,
                            .existing = true};
        noteTypicalValues(site);
        summary += " " + phrase("Its existing boiler is taken to give {} kW.", about(boiler.maxKw));
    }
    return {"loads", values.text("name"), summary};
}

Preset heatFromBillsPreset() {
    Sheet sheet;
    sheet.name("loads", phrase("Heating"));
    sheet.carrierBus(Carrier::Heat);
    sheet.number("fuel_per_year", phrase("Fuel a year"), "", phrase("What the bills add up to. It is fuel, not heat."))
        .positive()
        .typically(20000.0);
    sheet.choice("billed_in", phrase("It is in"),
                 {{"units", phrase("L, m³ or kg, as the fuel")},
                  {"gallons", phrase("US gallons")},
                  {"kwh", phrase("kWh (HHV)")},
                  {"therms", phrase("Therms")},
                  {"mmbtu", phrase("MMBtu")}},
                 phrase("Energy on a gas bill is by the higher heating value."));
    sheet.number("hot_water_share", phrase("Share for hot water"), "", phrase("It is spread evenly over the year."))
        .within(0, 1)
        .typically(0.15);
    addBaseTemperature(sheet, Carrier::Heat);
    addShortageCost(sheet, "¤/kWh", 1);
    sheet
        .flag("with_boiler", phrase("Add its boiler"),
              phrase("The existing one that burnt this fuel, a quarter larger than the peak."))
        .suggested([](const PresetValues& values) {
            const std::vector<Generator>& units = values.site.generators;
            return std::none_of(units.begin(), units.end(),
                                [&](const Generator& unit) { return unit.bus == values.text("heat_bus"); });
        });
    addFuelInputs(sheet, UsualFuel::ForHeating);
    addBoilerEfficiency(sheet);
    addTemperatureInputs(sheet);
    return {"heat-from-bills",
            phrase("Heat load from fuel bills"),
            PresetFamily::Heat,
            "loads",
            phrase("Turns a year's fuel into heat by the boiler's efficiency, on the heating value that you choose, "
                   "and shares it out over the hours by the weather."),
            sheet.done(),
            addHeatFromBills};
}

bool followsWeather(const PresetValues& values) {
    return values.number("weather_share") > 0;
}

PresetOutcome addThermalLoad(Case& site, const PresetValues& values, Carrier carrier) {
    const double yearlyKwh = values.number("kwh_per_year");
    const double meanKw = tidy(yearlyKwh / hoursPerYear);
    const WeatherLoad load =
        followsWeather(values) ? loadByDegreeHours(site, values, carrier, yearlyKwh, 1 - values.number("weather_share"))
                               : WeatherLoad{meanKw, meanKw, phrase("It is a steady {} kW.", about(meanKw))};
    addLoad(site, values, carrier, load.powerKw, values.number("shortage_cost"));
    return {"loads", values.text("name"), load.summary};
}

Preset thermalLoadPreset(Carrier carrier) {
    const bool heats = carrier == Carrier::Heat;
    Sheet sheet;
    sheet.name("loads", heats ? phrase("Heating") : phrase("Cooling"));
    sheet.carrierBus(carrier);
    sheet
        .number("kwh_per_year", heats ? phrase("Heat a year") : phrase("Cooling a year"), "kWh",
                heats ? phrase("As a heat meter counts it.") : phrase("The heat removed. A ton-hour is 3.517 kWh."))
        .positive()
        .typically(175200.0);
    addShortageCost(sheet, "¤/kWh", 1);
    sheet
        .number("weather_share", phrase("Share by the weather"), "",
                phrase("The part that follows the air temperature. The rest is steady."))
        .within(0, 1)
        .typically(0.0);
    addBaseTemperature(sheet, carrier);
    sheet.entry("base_c").onlyIf(followsWeather);
    addTemperatureInputs(sheet, followsWeather);
    return {heats ? "heat-load" : "cooling-load",
            heats ? phrase("Heat load") : phrase("Cooling load"),
            heats ? PresetFamily::Heat : PresetFamily::Cooling,
            "loads",
            heats ? phrase("A demand for heat itself, not for fuel. Measured data can be imported into it later.")
                  : phrase("A demand for cold itself, not for a chiller's electricity. Measured data can be imported "
                           "into it later."),
            sheet.done(),
            [carrier](Case& site, const PresetValues& values) { return addThermalLoad(site, values, carrier); }};
}

PresetOutcome addHydrogenLoad(Case& site, const PresetValues& values) {
    const double kw = tidy(values.number("kg_per_day") * hydrogenKwhPerKg / 24);
    addLoad(site, values, Carrier::Hydrogen, kw, tidy(values.number("shortage_cost") / hydrogenKwhPerKg));
    return {"loads", values.text("name"), phrase("It is a steady {} kW, by the lower heating value.", about(kw))};
}

Preset hydrogenLoadPreset() {
    Sheet sheet;
    sheet.name("loads", phrase("Hydrogen demand"));
    sheet.carrierBus(Carrier::Hydrogen);
    sheet.number("kg_per_day", phrase("Demand"), phrase("kg a day"), phrase("It is drawn evenly."))
        .positive()
        .typically(20.0);
    addShortageCost(sheet, "¤/kg", 50);
    return {"hydrogen-load",
            phrase("Hydrogen load"),
            PresetFamily::Hydrogen,
            "loads",
            phrase("A steady demand for hydrogen, which the case counts by its lower heating value, 33.33 kWh/kg."),
            sheet.done(),
            addHydrogenLoad};
}

FlexibleLoad& addMovableLoad(Case& site, const PresetValues& values, Flexibility type) {
    FlexibleLoad& load = site.flexibleLoads.emplace_back();
    load.id = values.text("name");
    load.bus = electricBusOf(site, values);
    load.type = type;
    return load;
}

/// Water is counted as the electricity that lifts it: ρ g h / efficiency.
PresetOutcome addWaterPump(Case& site, const PresetValues& values) {
    constexpr double kwhToLiftACubicMetreAMetre = 0.002725;
    const double kwhPerCubicMetre = kwhToLiftACubicMetreAMetre * values.number("head_m") / values.number("efficiency");
    const double hoursADay = values.number("m3_per_day") / values.number("m3_per_hour");
    if (tidy(hoursADay) > 24)
        refuse("m3_per_hour", phrase("it would have to run {} hours a day. Give at least {}.", about(hoursADay),
                                     formatNumber(values.number("m3_per_day") / 24)));
    FlexibleLoad& pump = addMovableLoad(site, values, Flexibility::Deferrable);
    pump.powerKw = tidy(kwhPerCubicMetre * values.number("m3_per_day") / 24);
    pump.maxKw = tidy(kwhPerCubicMetre * values.number("m3_per_hour"));
    pump.storageKwh = tidy(kwhPerCubicMetre * values.number("tank_m3"));
    return {"flexible_loads", pump.id,
            phrase("It draws up to {} kW, for {} hours and {} kWh a day. A full tank stands for {} kWh.",
                   about(*pump.maxKw), about(hoursADay), about(24 * pump.powerKw.constant), about(*pump.storageKwh))};
}

Preset waterPumpPreset() {
    constexpr double typicalHoursADay = 8;
    constexpr double typicalDaysInTank = 2;
    Sheet sheet;
    sheet.name("flexible_loads", phrase("Water pump"));
    sheet.electricBus();
    sheet.number("m3_per_day", phrase("Water used"), phrase("m³ a day"), phrase("It is drawn evenly from the tank."))
        .positive()
        .typically(100.0);
    sheet.number("head_m", phrase("Head"), "m", phrase("The lift, with the friction of the pipes."))
        .within(0.1, 5000)
        .typically(50.0);
    sheet.number("efficiency", phrase("Efficiency"), "", phrase("Of the motor and the pump together."))
        .within(0.05, 1)
        .typically(0.6);
    sheet.number("m3_per_hour", phrase("Rated flow"), "m³/h", phrase("The most that it pumps."))
        .positive()
        .suggested([=](const PresetValues& values) { return tidy(values.number("m3_per_day") / typicalHoursADay); });
    sheet.number("tank_m3", phrase("Tank"), "m³", phrase("It starts half full, and ends no emptier."))
        .suggested([=](const PresetValues& values) { return typicalDaysInTank * values.number("m3_per_day"); });
    return {"water-pump",
            phrase("Water pump"),
            PresetFamily::Electricity,
            "flexible_loads",
            phrase("Fills a tank whenever power is cheapest. It is rated by its flow, and the case counts the "
                   "electricity that it draws."),
            sheet.done(),
            addWaterPump};
}

/// A session's energy and power are at the bus, so the charger's losses are in them.
PresetOutcome addFleet(Case& site, const PresetValues& values) {
    const std::vector<std::string> dayKeys{"all", "weekdays", "weekends"};
    const SessionRule rule{
        .days = static_cast<Days>(positionOf(dayKeys, values.text("days"))),
        .fromHour = values.number("arrive_hour"),
        .toHour = values.number("leave_hour"),
        .count = values.number("vehicles"),
        .kwh = tidy(values.number("km_per_day") * values.number("kwh_per_km") / values.number("charger_efficiency")),
        .kw = values.number("charger_kw")};
    FlexibleLoad& fleet = addMovableLoad(site, values, Flexibility::Charging);
    fleet.sessions = {rule};
    fleet.maxKw = values.optionalNumber("limit_kw");
    fleet.managed = values.flag("managed");
    const double hoursPluggedIn = rule.toHour - rule.fromHour + (rule.toHour > rule.fromHour ? 0 : 24);
    return {"flexible_loads", fleet.id,
            phrase("Each vehicle draws {} kWh, which takes {} of its {} hours plugged in. Together they draw {} kWh "
                   "a day, at up to {} kW.",
                   about(rule.kwh), about(rule.kwh / rule.kw), about(hoursPluggedIn), about(rule.count * rule.kwh),
                   about(fleet.mostChargingKw()))};
}

Preset fleetPreset() {
    Sheet sheet;
    sheet.name("flexible_loads", phrase("Vehicles"));
    sheet.electricBus();
    sheet.number("vehicles", phrase("Vehicles"), "", phrase("Each has a charger of its own."))
        .whole()
        .within(1, 1e6)
        .typically(10.0);
    sheet.number("km_per_day", phrase("Distance"), phrase("km a day"), phrase("Of each. A mile is 1.609 km."))
        .positive()
        .typically(120.0);
    sheet
        .number("kwh_per_km", phrase("Consumption"), "kWh/km",
                phrase("From the battery: about 0.18 for a car, 0.3 for a van, and 1.2 for a bus."))
        .within(0.001, 20)
        .typically(0.18);
    sheet.group(phrase("Plugged in"));
    sheet.choice("days", phrase("They arrive on"),
                 {{"weekdays", phrase("Weekdays")}, {"all", phrase("Every day")}, {"weekends", phrase("Weekends")}},
                 phrase("More sessions can be added in its form."));
    sheet.number("arrive_hour", phrase("Arrive"), phrase("hour"), phrase("Such as 18, or 17:30."))
        .within(0, 24)
        .typically(18.0);
    sheet.number("leave_hour", phrase("Leave"), phrase("hour"), phrase("It is the next day's, unless it is later."))
        .within(0, 24)
        .typically(6.0);
    sheet.group(phrase("Chargers"));
    sheet.number("charger_kw", phrase("Rated input"), "kW", phrase("What one draws, such as 7, 11, 22, 50 or 150."))
        .positive()
        .typically(11.0);
    sheet.number("charger_efficiency", phrase("Efficiency"), "", phrase("From the bus into the battery."))
        .within(0.5, 1)
        .typically(0.9);
    sheet.number("limit_kw", phrase("Limit on all"), "kW", phrase("The most that they may draw together."))
        .positive()
        .optional();
    sheet.flag("managed", phrase("Managed"), phrase("If not, each draws full power from its arrival.")).typically(true);
    return {"vehicle-fleet",
            phrase("Vehicle fleet"),
            PresetFamily::Electricity,
            "flexible_loads",
            phrase("Vehicles that must be charged by the time that they leave. Chargers are rated by what they draw, "
                   "and their losses are added to the vehicles' energy."),
            sheet.done(),
            addFleet};
}

} // namespace

std::vector<Preset> demandPresets() {
    return {waterPumpPreset(),
            fleetPreset(),
            heatFromBillsPreset(),
            thermalLoadPreset(Carrier::Heat),
            thermalLoadPreset(Carrier::Cooling),
            hydrogenLoadPreset()};
}

} // namespace mgs::datasheet
