// Each preset is solved in a small case, and its flows and prices are compared with a calculation by hand.
#include "core/base/files.h"
#include "core/exchange/case_json.h"
#include "core/exchange/preset_text.h"
#include "core/model/editing.h"
#include "core/model/fuel.h"
#include "core/model/retiming.h"
#include "core/model/validation.h"
#include "tests/support/support.h"

#include <random>

namespace mgs {
namespace {

using PresetTexts = std::map<std::string, std::string>;

PresetOutcome addPresetTo(Case& site, const std::string& key, const PresetTexts& texts = {}) {
    GivenInputs given;
    for (const auto& [input, text] : texts)
        given[input] = parsePresetInput(presetNamed(key), input, text);
    return applyPreset(site, presetNamed(key), given);
}

Case onALargeGrid(int steps = 1, const std::string& more = "") {
    return caseOf(steps, "'grids': [{'id': 'N', 'max_import_kw': 9000, 'buy_price_per_kwh': 0.1}]" + more);
}

/// It wants more than anything gives, so whatever can supply it runs at full load.
void addBoundlessLoad(Case& site, const std::string& bus) {
    site.loads.push_back({"All of " + bus, bus, 5000, 1, {}, 100});
}

/// Presets keep six digits.
testing::Matcher<double> asCalculated(double expected) {
    return testing::DoubleNear(expected, 1e-4 * std::abs(expected) + 1e-6);
}

TEST(Presets, AChpUnitMeetsItsDataSheetAtFullAndHalfLoadOnEitherHeatingValue) {
    for (const auto& [basis, kwhPerCubicMetre] : {std::pair{"higher", 11.1}, {"lower", 10.0}}) {
        Case site = caseOf(2, "'loads': [{'id': 'L', 'power_kw': [400, 200]}]");
        addPresetTo(site, "chp",
                    {{"rated_kw", "400"},
                     {"heating_value", basis},
                     {"electric_efficiency", "40 %"},
                     {"half_load_efficiency", "0.32"},
                     {"heat_efficiency", "0.45"},
                     {"investment", "2000"}});
        const Result result = solved(site);
        // It burns 1,000 kW at full load and 625 kW at half, and nothing takes the heat but the vent.
        EXPECT_THAT(result.accounts.generators[0].fuelUsed, asCalculated(1625 / kwhPerCubicMetre));
        EXPECT_THAT(result.schedule.buses[1].spillKw, near({450, 281.25}, 0.01));
        EXPECT_EQ(site.generators[0].capital().investment, 800'000);
        EXPECT_EQ(site.fuels[0].kwhPerUnit, 10);
    }
}

TEST(Presets, TypicalEfficienciesMeanTheSameMachineOnEitherHeatingValue) {
    for (const char* key : {"chp", "boiler"}) {
        Case higher = onALargeGrid();
        Case lower = higher;
        addPresetTo(higher, key);
        addPresetTo(lower, key, {{"heating_value", "lower"}});
        EXPECT_THAT(fuelRatesOf(lower.generators[0]).at(200), asCalculated(fuelRatesOf(higher.generators[0]).at(200)));
    }
}

TEST(Presets, HeatRecoveryTakesItsShareOfFuelLessElectricity) {
    Case site =
        caseOf(2, "'loads': [{'id': 'L', 'power_kw': [100, 40]}], "
                  "'fuels': [{'id': 'Arctic diesel', 'unit': 'gal', 'price_per_unit': 4}], "
                  "'generators': [{'id': 'D', 'max_kw': 100, 'investment_per_kw': 500, 'fuel': 'Arctic diesel', "
                  "'fuel_curve': [{'kw': 40, 'per_hour': 3.5}, {'kw': 100, 'per_hour': 7.5}]}]");
    addPresetTo(site, "heat-recovery", {{"recovery_ratio", "0.9"}});
    addPresetTo(site, "heat-recovery", {{"set", "D"}, {"recovery_ratio", "0.5"}});
    const double kwhPerGallon = 9.9 * 3.78541;
    EXPECT_THAT(solved(site).schedule.buses[1].spillKw,
                near({0.5 * (7.5 * kwhPerGallon - 100), 0.5 * (3.5 * kwhPerGallon - 40)}, 0.01));
    EXPECT_EQ(site.generators[0].ownership.investmentPerKw, 650) << "it is paid for once";

    Case bid = caseOf(1, "'loads': [{'id': 'L', 'power_kw': 60}], 'generators': [{'id': 'G', 'max_kw': 100}]");
    addPresetTo(bid, "heat-recovery", {{"electric_efficiency", "0.3"}});
    EXPECT_THAT(solved(bid).schedule.buses[1].spillKw[0], asCalculated(0.4 * (200 - 60)));
}

TEST(Presets, ABoilerRatedByItsInputGivesLessAndCostsTheSame) {
    Case site = onALargeGrid();
    addPresetTo(site, "boiler",
                {{"rated_kw", "530"}, {"rated_on", "input"}, {"boiler_efficiency", "0.8"}, {"investment", "100"}});
    addBoundlessLoad(site, "Heat");
    const Result result = solved(site);
    EXPECT_THAT(result.schedule.generators[0].kw[0], asCalculated(424));
    // A litre of heating oil has a higher heating value of 10.6 kWh.
    EXPECT_THAT(result.accounts.generators[0].fuelUsed, asCalculated(50));
    EXPECT_THAT(site.generators[0].capital().investment, asCalculated(53'000));
}

TEST(Presets, AnElectricBoilerDrawsItsRating) {
    Case site = onALargeGrid();
    addPresetTo(site, "electric-boiler", {{"input_kw", "200"}, {"efficiency", "0.95"}, {"upkeep", "3"}});
    addBoundlessLoad(site, "Heat");
    const Result result = solved(site);
    EXPECT_THAT(result.schedule.grids[0].importKw[0], asCalculated(200));
    EXPECT_THAT(result.schedule.loads[0].servedKw[0], asCalculated(190));
    EXPECT_THAT(site.converters[0].capital().investment, asCalculated(16'000));
    EXPECT_THAT(site.converters[0].capital().upkeepPerYear, asCalculated(600));
}

TEST(Presets, AHeatPumpFollowsItsTableInEitherUnitOfTemperature) {
    for (const auto& [unit, air] : {std::pair{"c", "[8.3, 0, -8.3, 40, -15]"}, {"f", "[46.94, 32, 17.06, 104, 5]"}}) {
        Case site = onALargeGrid(5, std::string(", 'profiles': {'Outside temperature': ") + air + "}");
        addPresetTo(site, "heat-pump", {{"temperature_unit", unit}});
        addBoundlessLoad(site, "Heat");
        const Result result = solved(site);
        EXPECT_THAT(result.schedule.loads[0].servedKw, near({100, 82, 64, 100, 100}, 0.01));
        EXPECT_THAT(result.schedule.grids[0].importKw, near({100 / 3.3, 82 / 2.8, 64 / 2.3, 100 / 4.5, 100}, 0.01));
        EXPECT_EQ(site.converters[0].capital().investment, 64'000);
        EXPECT_EQ(site.converters[0].efficiency.profile, "Heat pump COP");
    }
    Case site = onALargeGrid(2, ", 'profiles': {'T': [-20.6, -30]}");
    addPresetTo(site, "heat-pump",
                {{"temperature", "T"}, {"cold_cop", "2.76"}, {"lowest_c", "-25"}, {"below_lowest", "off"}});
    EXPECT_THAT(site.converters[0].efficiency.at(0), asCalculated(1.5 * 1.2));
    EXPECT_THAT(site.converters[0].availability.expand(2), near({0.38, 0}));
}

TEST(Presets, TanksHoldAndCostWhatTheirDataSheetsSay) {
    Case site = onALargeGrid();
    addPresetTo(site, "hot-water-tank", {{"volume_m3", "50"}, {"warm_c", "90"}, {"cool_c", "60"}});
    addPresetTo(site, "chilled-water-tank", {{"volume_m3", "100"}});
    addPresetTo(site, "hydrogen-tank", {{"capacity_kg", "300"}, {"kg_per_hour", "10"}});
    // Water holds 4.18 kJ for each kg and kelvin.
    EXPECT_NEAR(site.storage[0].capacityKwh, 50'000 * 4.18 * 30 / 3600, 2);
    EXPECT_THAT(site.storage[0].standingLossKw, asCalculated(0.696));
    EXPECT_THAT(site.storage[0].capital().investment, asCalculated(20'000));
    EXPECT_THAT(site.storage[1].capacityKwh, asCalculated(696));
    EXPECT_EQ(site.storage[1].bus, "Cooling");
    EXPECT_THAT(site.storage[2].capacityKwh, asCalculated(9999));
    EXPECT_THAT(site.storage[2].maxDischargeKw, asCalculated(333.3));
    EXPECT_THAT(site.storage[2].capital().investment, asCalculated(150'000));
}

TEST(Presets, ChillersAreRatedByTheirCold) {
    Case site = onALargeGrid();
    addPresetTo(site, "electric-chiller", {{"rating", "100"}, {"rated_in", "tons"}});
    addPresetTo(site, "absorption-chiller", {{"rating", "50"}, {"rated_in", "tons"}});
    addPresetTo(site, "boiler", {{"rated_kw", "1000"}});
    addBoundlessLoad(site, "Cooling");
    const Result result = solved(site);
    EXPECT_THAT(result.schedule.loads[0].servedKw[0], asCalculated(351.7 + 175.85));
    EXPECT_THAT(result.schedule.generators[0].kw[0], asCalculated(175.85 / 0.74));
    EXPECT_THAT(result.schedule.grids[0].importKw[0], asCalculated(351.7 / 4.69 + 175.85 / 14.1));
    EXPECT_NEAR(site.converters[1].capital().investment, 50 * 3066, 100);
}

TEST(Presets, AnElectrolyserIsRatedAndPricedByItsInput) {
    for (const char* noLoad : {"0", "0.05"}) {
        Case site = onALargeGrid();
        addPresetTo(site, "electrolyser", {{"input_kw", "558"}, {"no_load", noLoad}, {"heat_kwh_per_kg", "12"}});
        addPresetTo(site, "hydrogen-load", {{"kg_per_day", "480"}});
        const Result result = solved(site);
        // It makes 10 kg an hour, of the 20 that are wanted, and its compressor draws 33 kW.
        EXPECT_THAT(result.schedule.loads[0].servedKw[0], asCalculated(333.3));
        EXPECT_THAT(result.schedule.grids[0].importKw[0], asCalculated(591));
        EXPECT_THAT(result.schedule.buses[2].spillKw[0], asCalculated(120));
        EXPECT_THAT(result.accounts.costs.unserved, asCalculated(10 * 50));
        EXPECT_THAT(site.converters[0].capital().investment, asCalculated(558 * 1413 + 33 * 2612));
        EXPECT_THAT(site.converters[0].capital().upkeepPerYear, asCalculated(558 * 66));
    }
}

TEST(Presets, AFuelCellIsRatedAndPricedByItsOutput) {
    Case site = caseOf(1, "'buses': [{'id': 'B'}, {'id': 'H2', 'carrier': 'hydrogen'}], "
                          "'grids': [{'id': 'Trailer', 'bus': 'H2', 'max_import_kw': 9000, 'buy_price_per_kwh': 0.1}]");
    addPresetTo(site, "hydrogen-fuel-cell", {{"rated_kw", "80"}, {"kwh_per_kg", "16"}});
    addBoundlessLoad(site, "B");
    const Result result = solved(site);
    EXPECT_THAT(result.schedule.loads[0].servedKw[0], asCalculated(80));
    EXPECT_THAT(result.schedule.grids[0].importKw[0], asCalculated(5 * 33.33));
    EXPECT_EQ(site.converters[0].capital().investment, 80 * 2655);
}

TEST(Presets, AHybridInvertersBatteryCatchesWhatWouldBeClipped) {
    Case site = caseOf(2, "'loads': [{'id': 'L', 'power_kw': 500}]");
    addPresetTo(site, "hybrid-inverter", {{"rated_kw", "96"}, {"pv_kwp", "140"}, {"battery_kwh", "200"}});
    site.renewables[0].availability = Series(Values{1, 0});
    EXPECT_THAT(solved(site).schedule.loads[0].servedKw, near({96, 40 * 0.975 * 0.96}, 0.01));
    EXPECT_EQ(site.converters[0].capital().investment + site.renewables[0].capital().investment +
                  site.storage[0].capital().investment,
              96 * 300 + 140 * 850 + 200 * 350);
}

TEST(Presets, APumpAndAFleetDrawWhatTheirWorkTakes) {
    Case pump = onALargeGrid(24);
    addPresetTo(pump, "water-pump",
                {{"m3_per_day", "240"}, {"head_m", "100"}, {"efficiency", "0.5"}, {"tank_m3", "120"}});
    const double kwhADay = 240'000 * 9.81 * 100 / 3.6e6 / 0.5;
    EXPECT_THAT(sumOf(solved(pump).schedule.grids[0].importKw), asCalculated(kwhADay));
    EXPECT_THAT(pump.flexibleLoads[0].storageKwh.value_or(0), asCalculated(kwhADay / 2));
    EXPECT_THAT(pump.flexibleLoads[0].maxKw.value_or(0), asCalculated(kwhADay / 8));

    Case fleet = onALargeGrid(24);
    addPresetTo(
        fleet, "vehicle-fleet",
        {{"vehicles", "4"}, {"km_per_day", "100"}, {"arrive_hour", "8:30"}, {"leave_hour", "17"}, {"managed", "no"}});
    const Values drawnKw = solved(fleet).schedule.grids[0].importKw;
    EXPECT_THAT(sumOf(drawnKw), asCalculated(4 * 18 / 0.9));
    EXPECT_THAT(Values(drawnKw.begin() + 7, drawnKw.begin() + 12), near({0, 22, 44, 14, 0}));
}

TEST(Presets, TheBoilerOfAHeatLoadBurnsWhatWasOnTheBills) {
    const std::vector<std::tuple<PresetTexts, double, double>> billsWithFuelAndHeat{
        {{{"fuel_per_year", "40000"}}, 40'000, 40'000 * 10.6 * 0.8},
        {{{"fuel_per_year", "1000"},
          {"billed_in", "gallons"},
          {"heating_value", "lower"},
          {"boiler_efficiency", "0.9"}},
         3785.41,
         37'854.1 * 0.9},
        {{{"fuel_per_year", "1000"}, {"billed_in", "mmbtu"}, {"fuel", "Natural gas"}}, 293'071 / 11.1, 293'071 * 0.8}};
    for (const auto& [texts, fuelUnits, heatKwh] : billsWithFuelAndHeat) {
        Case site = onALargeGrid(8760);
        addPresetTo(site, "heat-from-bills", texts);
        const Values kw = site.loads[0].powerKw.expand(8760);
        EXPECT_THAT(sumOf(kw), asCalculated(heatKwh));
        EXPECT_NEAR(minOf(kw), 0.15 * heatKwh / 8760, 0.005) << "summer leaves the hot water";
        EXPECT_THAT(fuelRatesOf(site.generators[0]).perKwh * sumOf(kw), asCalculated(fuelUnits));
        EXPECT_NEAR(site.generators[0].maxKw, 1.25 * maxOf(kw), 1);
    }
}

TEST(Presets, LoadsFollowDegreeHours) {
    Values air(8760, 16);
    air[0] = -4;
    air[1] = 11;
    air[2] = 26;
    Case site = onALargeGrid(8760);
    site.profiles["Air temperature"] = SharedValues(air);
    const PresetTexts texts{{"kwh_per_year", "17520"}, {"weather_share", "0.5"}, {"base_c", "16"}};
    addPresetTo(site, "heat-load", texts);
    addPresetTo(site, "cooling-load", texts);
    EXPECT_THAT(site.loads[0].powerKw.expand(4), near({1 + 8760 * 0.8, 1 + 8760 * 0.2, 1, 1}));
    EXPECT_THAT(site.loads[1].powerKw.expand(4), near({1, 1, 8761, 1}));
}

TEST(Presets, AWeekTakesItsShareOfTheYearAndGrowsIntoIt) {
    Case week = onALargeGrid(168);
    Case year = onALargeGrid(8760);
    for (Case* site : {&week, &year}) {
        addPresetTo(*site, "heat-from-bills", {{"january_c", "22"}, {"july_c", "-10"}});
        addPresetTo(*site, "heat-pump");
    }
    EXPECT_THAT(week.loads[0].powerKw.expand(168), near(year.loads[0].powerKw.expand(168)));
    EXPECT_EQ(year.profiles.size(), 4U) << "the heat pump takes the same weather";
    const Values& air = *year.profiles.at("Air temperature (synthetic)");
    EXPECT_NEAR(std::accumulate(air.begin() + 176 * 24, air.begin() + 207 * 24, 0.0) / (31 * 24), -10, 2);
    retime(week, 60, 8760);
    EXPECT_THAT(week.loads[0].powerKw.expand(8760), near(year.loads[0].powerKw.expand(8760)));
    EXPECT_THAT(week.converters[0].efficiency.expand(8760), near(year.converters[0].efficiency.expand(8760)));
    EXPECT_EQ(messagesOf(validate(week)), "");
    retime(year, 15, 4 * 48);
    EXPECT_EQ(year.converters[0].availability.at(4 * 30 + 3), week.converters[0].availability.at(30));
    EXPECT_EQ(messagesOf(validate(year)), "");
}

TEST(Presets, BadInputNamesTheInputAndChangesNothing) {
    const std::vector<std::tuple<const char*, PresetTexts, std::vector<std::string>>> faults{
        {"chp", {{"heat_efficiency", "0.7"}}, {"CHP unit, heat_efficiency", "more than the fuel holds"}},
        {"chp", {{"half_load_efficiency", "0.5"}}, {"half_load_efficiency", "straight fuel line"}},
        {"chp", {{"heat_bus", "B"}}, {"heat_bus", "carrier of bus B is AC"}},
        {"chp", {{"rated_kws", "5"}}, {"Did you mean \"rated_kw\""}},
        {"boiler", {{"boiler_efficiency", "85"}}, {"8500 %", "from 20 %"}},
        {"boiler", {{"boiler_efficiency", "1.05"}}, {"heating value"}},
        {"boiler", {{"fuel", "Biogas"}}, {"kwh_per_unit", "Give it"}},
        {"boiler", {{"fuel", "Biogas"}, {"kwh_per_unit", "6"}, {"fuel_price", "1"}}, {"fuel_price", "Leave it out"}},
        {"heat-recovery", {}, {"no generator"}},
        {"heat-pump", {{"temperature", "Load"}}, {"temperature", "no air does"}},
        {"heat-from-bills", {{"temperature", "Mild"}}, {"temperature", "whole year"}},
        {"heat-from-bills", {{"january_c", "35"}, {"july_c", "35"}}, {"base_c", "never passes"}},
        {"heat-from-bills", {{"fuel", "Natural gas"}, {"billed_in", "gallons"}}, {"billed_in", "m³"}},
        {"hot-water-tank", {{"warm_c", "60"}}, {"warm_c", "above the other"}},
        {"electrolyser", {{"kwh_per_kg", "35"}}, {"kwh_per_kg", "39.4"}},
        {"electrolyser", {{"heat_kwh_per_kg", "20"}}, {"heat_kwh_per_kg", "16.4"}},
        {"water-pump", {{"m3_per_hour", "2"}}, {"m3_per_hour", "50 hours"}},
        {"vehicle-fleet", {{"vehicles", "2.5"}}, {"vehicles", "whole number"}},
        {"vehicle-fleet", {{"bus", "C"}}, {"bus", "one of B"}},
        {"cooling-load", {{"name", "L"}}, {"name", "taken"}},
        {"heatpump", {}, {"Did you mean \"heat-pump\""}}};
    const Case before = onALargeGrid(2, ", 'profiles': {'Load': [90, 300], 'Mild': [5, 6]}, 'loads': [{'id': 'L', "
                                        "'power_kw': 5}], 'fuels': [{'id': 'Biogas', 'unit': 'm³'}]");
    for (const auto& fault : faults) {
        Case site = before;
        EXPECT_THAT(errorOf([&] { addPresetTo(site, std::get<0>(fault), std::get<1>(fault)); }),
                    mentions(std::get<2>(fault)));
        EXPECT_TRUE(site == before) << std::get<0>(fault);
    }
}

/// Now and then at an end of its range, or any of its choices.
std::optional<Value> drawPresetInput(const Case& site, const PresetInput& input, std::mt19937& dice) {
    const Field& field = input.field;
    const std::vector<std::string> names = input.names ? input.names(site) : field.choiceKeys();
    if (dice() % 4 != 0)
        return std::nullopt;
    if (field.type == FieldType::Flag)
        return dice() % 2 == 0;
    if (field.type == FieldType::Number || field.type == FieldType::Integer)
        return dice() % 2 == 0 ? field.least : std::min(field.most, 1e4);
    return names.empty() ? std::nullopt : std::optional<Value>(names[dice() % names.size()]);
}

TEST(Presets, WhateverTheyAcceptMakesAValidCaseThatSurvivesAFile) {
    std::mt19937 dice(25);
    std::set<std::string> added;
    for (int round = 0; round < 40; ++round) {
        Case site = caseOf(24, "'buses': [{'id': 'Heat', 'carrier': 'heat'}, {'id': 'Hydrogen'}]");
        for (int draw = 0; draw < 8; ++draw) {
            const Preset& preset = allPresets()[dice() % allPresets().size()];
            GivenInputs given;
            for (const PresetInput& input : preset.inputs)
                if (const auto value = drawPresetInput(site, input, dice);
                    value && input.applies(completedInputs(site, preset, given)))
                    given[input.field.key] = *value;
            try {
                applyPreset(site, preset, given);
                added.insert(preset.key);
            } catch (const InputError& error) {
                EXPECT_EQ(error.details.size(), 1U) << error.what();
            }
        }
        Issues issues = validate(site);
        // An electrolyser and a fuel cell that are both at the limit of physics may indeed make energy.
        std::erase_if(issues, [](const Issue& issue) { return issue.message.find("loop") != std::string::npos; });
        EXPECT_FALSE(hasErrors(issues)) << round << messagesOf(issues);
        EXPECT_EQ(caseToJson(caseFromJson(caseToJson(site), "case")), caseToJson(site));
    }
    EXPECT_EQ(added.size(), allPresets().size());
}

TEST(Presets, AllOfThemTogetherServeTheirLoadsWithNoWarning) {
    Case site = onALargeGrid(24, ", 'loads': [{'id': 'L', 'power_kw': 300}]");
    for (const Preset& preset : allPresets())
        applyPreset(site, preset);
    EXPECT_EQ(messagesOf(validate(site)), "");
    EXPECT_NEAR(solved(site, 0.02).accounts.costs.unserved, 0, 1e-4);
    site.currency = "KES";
    EXPECT_THAT(addPresetTo(site, "heat-pump").summary, mentions({"in euros, not in KES"}));
}

TEST(Presets, TypicalPricesAreWarnedOfInAnotherCurrency) {
    Case site = onALargeGrid();
    site.currency = "KES";
    addPresetTo(site, "electrolyser");
    addPresetTo(site, "electric-boiler", {{"investment", "9000"}});
    EXPECT_THAT(messagesOf(validate(site)), mentions({"not in KES: Electrolyser."}));
}

TEST(Presets, TheCommandLineListsAndAddsThem) {
    const Scratch scratch;
    const std::string path = scratch.write("site.json", caseToJson(onALargeGrid(24)));
    EXPECT_EQ(runMgs({"presets", "--json"}).json()["presets"].size(), allPresets().size());
    EXPECT_THAT(runMgs({"presets", "--show", "electrolyser"}).out, mentions({"electric input", "kwh_per_kg=55.8"}));
    const std::string before = readFile(path);
    EXPECT_THAT(runMgs({"add", path, "hydrogen-tank", "--dry-run"}).out, mentions({"6666 kWh", "the bus Hydrogen"}));
    const Exit refused = runMgs({"add", path, "hydrogen-tank", "--set", "capacity_kg=-1"});
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.err, mentions({"Hydrogen tank, capacity_kg"}));
    EXPECT_EQ(readFile(path), before);
    EXPECT_EQ(runMgs({"add", path, "hydrogen-tank", "--set", "capacity_kg=30", "--set", "name=a=b"}).status, 0);
    const Storage tank = caseFromJson(readFile(path), path).storage.at(0);
    EXPECT_EQ(tank.id, "a=b");
    EXPECT_THAT(tank.capacityKwh, asCalculated(999.9));
}

TEST(Presets, TheirExamplesHaveNoWarningsAndSizesToChoose) {
    for (const char* name : {"wind-diesel-heat", "hospital-chp", "hydrogen-island", "depot"}) {
        const Case site = example(name);
        EXPECT_EQ(messagesOf(validate(site)), "") << name;
        EXPECT_THAT(site.notes, mentions({"synthetic"}));
        EXPECT_THAT(caseToJson(site), mentions({"\"sizing\""}));
        EXPECT_NEAR(solved(sliceCase(site, {0, 48}), 0.02).accounts.costs.unserved, 0, 1e-4) << name;
    }
}

} // namespace
} // namespace mgs
