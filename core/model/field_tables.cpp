#include "core/base/limits.h"
#include "core/model/carriers.h"
#include "core/model/part_fields.h"
#include "core/model/sets.h"

namespace mgs {
namespace {

using notation::TableOf;

Section caseTable() {
    TableOf<Case> table("case", phrase("Case"), [](Case& site) { return &site; });
    table.add("name", &Case::name, Feature::None, phrase("Name"), "",
              phrase("What the case is called in lists and reports."));
    table.add("notes", &Case::notes, Feature::None, phrase("Notes"), "",
              phrase("Sources and assumptions, printed in reports."));
    table.add("client", &Case::client, Feature::None, phrase("Client"), "",
              phrase("Who the work is for, printed on reports."));
    table.add("currency", &Case::currency, Feature::None, phrase("Currency"), "",
              phrase("The label of all money; nothing is converted."));
    table
        .choice("display_units", &Case::displayUnits, phrase("Units of heat"),
                {{"metric", phrase("Metric"), Feature::None}, {"us", phrase("US"), Feature::None}},
                phrase("With US units, results also give heat in MMBtu, cooling in ton-hours and oil in gallons."))
        .rare();
    return table.done();
}

Section timeTable() {
    TableOf<Time> table("time", phrase("Time"), [](Case& site) { return &site.time; });
    table
        .add("start", &Time::start, Feature::Plant, phrase("Start"), "",
             phrase("Local date and time at which step 1 begins, such as 2025-01-06T00:00."))
        .required();
    table.add("time_zone", &Time::zone, Feature::Plant, phrase("Time zone"), "",
              phrase("An IANA name such as Europe/Athens; it sets days, months and clock changes."));
    table
        .add("step_minutes", &Time::stepMinutes, Feature::Plant, phrase("Step length"), "min",
             phrase("Steps are evenly spaced in real time."))
        .within(1, 44640);
    table.add("steps", &Time::steps, Feature::Plant, phrase("Steps"), "", phrase("How many steps the horizon has."))
        .within(1, limits::steps)
        .required();
    return table.done();
}

Section busTable() {
    TableOf<Bus> table("buses", phrase("Buses"), phrase("Bus"), &Case::buses, Feature::Plant);
    table.introduce(phrase("Every load and source stands on a bus."), "B1");
    std::vector<notation::Choice> carriers;
    for (size_t at = 0; at < carrierCount; ++at) {
        const auto carrier = static_cast<Carrier>(at);
        carriers.push_back(
            {keyOf(carrier), labelOf(carrier), carrier == Carrier::Ac ? Feature::Plant : Feature::Carriers});
    }
    table
        .choice("carrier", &Bus::carrier, phrase("Carrier"), carriers,
                phrase("Power is in kW on all of them, by lower heating value. Lines join AC buses only."))
        .rare();
    const auto isAc = [](const Bus& bus) { return bus.carrier == Carrier::Ac; };
    const std::string onlyOnAc = phrase("it is ignored, since only an AC bus has one. Remove it.");
    table
        .add("nominal_kv", &Bus::nominalKv, Feature::Plant, phrase("Nominal voltage"), "kV",
             phrase("Line-to-line voltage."))
        .within(0.001, 2000)
        .onlyWhere(isAc, onlyOnAc);
    table
        .add("min_voltage_pu", &Bus::minVoltagePu, Feature::AcData, phrase("Minimum voltage"), "pu",
             phrase("The lower voltage limit in the AC model."))
        .within(0, 2)
        .onlyWhere(isAc, onlyOnAc);
    table
        .add("max_voltage_pu", &Bus::maxVoltagePu, Feature::AcData, phrase("Maximum voltage"), "pu",
             phrase("The upper voltage limit in the AC model."))
        .positive(10)
        .onlyWhere(isAc, onlyOnAc);
    table.add("microgrid", &Bus::microgrid, Feature::None, phrase("Microgrid"), "",
              phrase("Buses with the same name form one microgrid in the networked study."));
    table
        .add("spill_cost_per_kwh", &Bus::spillCostPerKwh, Feature::DumpLoad, phrase("Cost of dumping"), "¤/kWh",
             phrase("Lets it dump or vent surplus at this price. If absent, an AC or DC bus follows the settings, and "
                    "any other may not."))
        .notNegative()
        .rare();
    table.group(phrase("Shunt"));
    table
        .add("shunt_kvar", &Bus::shuntKvar, Feature::AcData, phrase("Shunt output"), "kvar",
             phrase("Reactive output at 1 pu in the AC model; capacitors are positive."))
        .onlyWhere(isAc, onlyOnAc)
        .rare();
    table
        .add("shunt_kw", &Bus::shuntKw, Feature::AcData, phrase("Shunt loss"), "kW",
             phrase("Active power drawn at 1 pu in the AC model, counted as a loss."))
        .onlyWhere(isAc, onlyOnAc)
        .rare();
    table.group(phrase("Diagram"));
    table
        .add("diagram_x", &Bus::diagramX, Feature::None, phrase("Across"), "",
             phrase("Position in the one-line diagram; absent means automatic."))
        .within(-1e6, 1e6)
        .rare();
    table
        .add("diagram_y", &Bus::diagramY, Feature::None, phrase("Down"), "",
             phrase("Position in the one-line diagram; absent means automatic."))
        .within(-1e6, 1e6)
        .rare();
    return table.done();
}

Section lineTable() {
    TableOf<Line> table("lines", phrase("Lines"), phrase("Line"), &Case::lines, Feature::Plant);
    table.introduce(phrase("Lines and transformers join the buses. A case with one bus needs none."), "Line 1",
                    {{"x_ohm", 0.008}, {"r_ohm", 0.02}});
    table
        .add("from", &Line::from, Feature::Plant, phrase("From"), "",
             phrase("The bus whose voltage the ohms are referred to."))
        .namesBus();
    table
        .add("to", &Line::to, Feature::Plant, phrase("To"), "",
             phrase("The other end; a different nominal voltage makes this a transformer."))
        .namesBus();
    table
        .add("x_ohm", &Line::xOhm, Feature::Loops, phrase("Reactance"), "Ω",
             phrase("Series reactance, which shares flow between parallel paths. Below 0 for a series capacitor."))
        .required();
    table
        .add("r_ohm", &Line::rOhm, Feature::AcData, phrase("Resistance"), "Ω",
             phrase("Series resistance, which causes losses in the AC model."))
        .notNegative();
    table
        .add("limit_kva", &Line::limitKva, Feature::LineLimits, phrase("Limit"), "kVA",
             phrase("The highest apparent power; in the DC model it bounds kW."))
        .notNegative();
    table
        .add("availability", &Line::availability, Feature::Plant, phrase("In service"), "",
             phrase("1 where the line is closed and 0 where it is open."))
        .zeroOrOne();
    table.group(phrase("AC model"));
    table
        .add("charging_kvar", &Line::chargingKvar, Feature::AcData, phrase("Charging"), "kvar",
             phrase("Reactive power that the line gives at 1 pu, half at each end."))
        .rare();
    table
        .add("tap_ratio", &Line::tapRatio, Feature::AcData, phrase("Tap ratio"), "",
             phrase("Off-nominal turns ratio at the from end; above 1 lowers the far voltage."))
        .within(0.5, 2)
        .rare();
    addFailures(table);
    return table.done();
}

Section loadTable() {
    TableOf<Load> table("loads", phrase("Loads"), phrase("Load"), &Case::loads, Feature::Plant);
    table.introduce(phrase("Loads are the demand to be served. What cannot be served is energy not supplied."),
                    "Load 1", {{"power_kw", Series(20)}});
    table
        .add("power_kw", &Load::powerKw, Feature::Plant, phrase("Demand"), "kW",
             phrase("Active power wanted in each step."))
        .notNegative()
        .required();
    table
        .add("shed_cost_per_kwh", &Load::shedCostPerKwh, Feature::Prices, phrase("Value of lost load"), "¤/kWh",
             phrase("The penalty on energy not supplied, which is the cost of shedding it."))
        .notNegative();
    table.add("sheddable", &Load::sheddable, Feature::FirmLoads, phrase("May be shed"), "",
              phrase("If not, a case that cannot serve it is infeasible."));
    table.add("critical", &Load::critical, Feature::CriticalLoads, phrase("Critical"), "",
              phrase("Must stay served in an outage."));
    table
        .add("critical_share", &Load::criticalShare, Feature::CriticalLoads, phrase("Critical share"), "",
             phrase("The part of it that must, instead of all or none."))
        .fraction()
        .rare();
    table.group(phrase("Reactive power"));
    table
        .add("power_factor", &Load::powerFactor, Feature::AcData, phrase("Power factor"), "",
             phrase("Lagging; it sets reactive demand in the AC model."))
        .within(0.01, 1);
    table
        .add("reactive_kvar", &Load::reactiveKvar, Feature::AcData, phrase("Reactive demand"), "kvar",
             phrase("Given instead of the power factor; negative is leading."))
        .rare();
    return table.done();
}

Section generatorTable() {
    TableOf<Generator> table("generators", phrase("Generators"), phrase("Generator"), &Case::generators,
                             Feature::Plant);
    table.introduce(phrase("Generators are units that the schedule starts, loads and stops."), "G1",
                    {{"max_kw", 100.0}, {"cost_per_kwh", 0.3}, {"emission_kg_per_kwh", 0.7}});
    table
        .add("count", &Generator::count, Feature::Plant, phrase("Sets"), "",
             phrase("How many identical sets there are. Each runs and fails by itself, and every other field is for "
                    "one set."))
        .within(1, mostSets)
        .rare();
    table
        .add("max_kw", &Generator::maxKw, Feature::Plant, phrase("Rated power"), "kW",
             phrase("The highest output while on."))
        .notNegative()
        .required();
    table
        .add("min_kw", &Generator::minKw, Feature::MinimumOutput, phrase("Minimum output"), "kW",
             phrase("The lowest stable output while on."))
        .notNegative();
    table
        .add("availability", &Generator::availability, Feature::Plant, phrase("Availability"), "",
             phrase("Scales rated power; at 0 or below the minimum output, the unit is off."))
        .fraction()
        .rare();
    table.group(phrase("Fuel"));
    table.add("fuel", &Generator::fuel, Feature::Plant, phrase("Fuel"), "",
              phrase("The name of a fuel, which is paid for on top of the running cost."));
    table
        .add("fuel_curve", &Generator::fuelCurve, Feature::Plant, phrase("Fuel curve"), "",
             phrase("Consumption at a few loads, from the data sheet. One straight line is fitted to them."))
        .columns({{"kw", phrase("Output (kW)")}, {"per_hour", phrase("Fuel an hour")}})
        .notNegative()
        .rare();
    table.group(phrase("Running cost"));
    table.add("cost_per_kwh", &Generator::costPerKwh, Feature::Prices, phrase("Energy cost"), "¤/kWh",
              phrase("b in the hourly cost c + bP + aP²."));
    table.add("cost_per_hour", &Generator::costPerHour, Feature::NoLoadCost, phrase("No-load cost"), "¤/h",
              phrase("c in the hourly cost c + bP + aP², paid while on."));
    table
        .add("cost_per_kw2h", &Generator::costPerKw2h, Feature::CurvedCost, phrase("Quadratic cost"), "¤/kW²h",
             phrase("a in the hourly cost c + bP + aP²."))
        .rare();
    table
        .add("cost_curve", &Generator::costCurve, Feature::CurvedCost, phrase("Cost curve"), "",
             phrase("Instead of a, b and c: points from minimum output to rated power, joined by straight lines."))
        .columns({{"kw", phrase("Output (kW)")}, {"cost_per_hour", phrase("Cost an hour")}})
        .rare();
    table
        .add("emission_kg_per_kwh", &Generator::emissionKgPerKwh, Feature::Prices, phrase("Emissions"), "kg/kWh",
             phrase("CO₂ equivalent for each kWh made."))
        .notNegative()
        .rare();
    addByProducts(table);
    addCommitment(table);
    table.group(phrase("Accounting"));
    table
        .choice("counts_as", &Generator::countsAs, phrase("Counts as"),
                {{"conventional", phrase("Conventional"), Feature::Plant},
                 {"renewable", phrase("Renewable"), Feature::Prices},
                 {"unserved", phrase("Unserved energy"), Feature::Plant}},
                phrase("Renewable suits biomass and hydro; unserved is a block of load shedding whose output is ENS."))
        .rare();
    table
        .add("renewable_fraction", &Generator::renewableFraction, Feature::Prices, phrase("Renewable part"), "",
             phrase("The part of a conventional unit's output that counts as renewable, as with blended fuel."))
        .fraction()
        .rare();
    addReactiveRange(table);
    addInvestment(table);
    addFailures(table);
    table.group(phrase("Power flow"));
    table
        .add("set_point_kw", &Generator::setPointKw, Feature::None, phrase("Set point"), "kW",
             phrase("Its output in mgs flow --generators. Schedules do not use it."))
        .rare();
    table
        .add("set_point_voltage_pu", &Generator::setPointVoltagePu, Feature::None, phrase("Voltage set point"), "pu",
             phrase("The voltage at which it holds its bus in that flow."))
        .positive()
        .rare();
    return table.done();
}

Section renewableTable() {
    TableOf<Renewable> table("renewables", phrase("Renewables"), phrase("Renewable"), &Case::renewables,
                             Feature::Plant);
    table.introduce(phrase("PV, wind and run-of-river hydro give what the weather allows."), "Renewable 1",
                    {{"max_kw", 50.0}});
    table.choice("technology", &Renewable::technology, phrase("Technology"),
                 {{"pv", phrase("PV"), Feature::Plant},
                  {"wind", phrase("Wind"), Feature::Plant},
                  {"hydro", phrase("Hydro"), Feature::Plant},
                  {"chp", phrase("Heat-led CHP"), Feature::Plant},
                  {"other", phrase("Other"), Feature::Plant}},
                 phrase("Sets its symbol; the availability sets its output."));
    table
        .add("max_kw", &Renewable::maxKw, Feature::Plant, phrase("Rated power"), "kW",
             phrase("Output at full availability."))
        .notNegative()
        .required();
    table
        .add("availability", &Renewable::availability, Feature::Plant, phrase("Availability"), "",
             phrase("The part of rated power that the weather allows in each step."))
        .fraction();
    table.add("cost_per_kwh", &Renewable::costPerKwh, Feature::Prices, phrase("Energy cost"), "¤/kWh",
              phrase("Paid for each kWh used."));
    table.add("curtailable", &Renewable::curtailable, Feature::MustTake, phrase("May be curtailed"), "",
              phrase("If not, all available power must be taken."));
    addReactiveRange(table);
    addInvestment(table);
    addFailures(table);
    return table.done();
}

Section storageTable() {
    TableOf<Storage> table("storage", phrase("Storage"), phrase("Storage"), &Case::storage, Feature::Plant);
    table.introduce(phrase("Batteries and other stores move energy from one hour to another."), "Battery 1",
                    {{"capacity_kwh", 100.0},
                     {"max_charge_kw", 50.0},
                     {"max_discharge_kw", 50.0},
                     {"charge_efficiency", 0.95},
                     {"discharge_efficiency", 0.95},
                     {"min_soc", 0.1}});
    table
        .add("capacity_kwh", &Storage::capacityKwh, Feature::Plant, phrase("Capacity"), "kWh",
             phrase("Stored energy when full."))
        .notNegative()
        .required();
    table
        .add("max_charge_kw", &Storage::maxChargeKw, Feature::Plant, phrase("Maximum charge power"), "kW",
             phrase("Measured at the bus."))
        .notNegative()
        .required();
    table
        .add("max_discharge_kw", &Storage::maxDischargeKw, Feature::Plant, phrase("Maximum discharge power"), "kW",
             phrase("Measured at the bus."))
        .notNegative()
        .required();
    table
        .add("availability", &Storage::availability, Feature::Plant, phrase("In service"), "",
             phrase("At 0 it neither charges nor discharges, and holds no reserve."))
        .zeroOrOne()
        .rare();
    table.group(phrase("State of charge"));
    table
        .add("min_soc", &Storage::minSoc, Feature::Plant, phrase("Minimum state of charge"), "",
             phrase("The floor, as a share of capacity."))
        .fraction();
    table
        .add("max_soc", &Storage::maxSoc, Feature::Plant, phrase("Maximum state of charge"), "",
             phrase("The ceiling, as a share of capacity."))
        .fraction()
        .rare();
    const auto isNotCyclic = [](const Storage& store) { return !store.cyclic; };
    table
        .add("initial_soc", &Storage::initialSoc, Feature::Plant, phrase("Initial state of charge"), "",
             phrase("The share of capacity that is held before step 1."))
        .fraction();
    table
        .add("final_soc", &Storage::finalSoc, Feature::FinalCharge, phrase("Final state of charge"), "",
             phrase("The minimum at the end; if absent, the initial one."))
        .fraction()
        .onlyWhere(isNotCyclic,
                   phrase("it is ignored, since a cyclic store ends where it began. Remove one of the two."))
        .rare();
    table
        .add("cyclic", &Storage::cyclic, Feature::CyclicStores, phrase("Cyclic"), "",
             phrase("The level before step 1 is chosen, and it ends there. It suits a seasonal store."))
        .rare();
    table.group(phrase("Losses and wear"));
    table
        .add("charge_efficiency", &Storage::chargeEfficiency, Feature::Plant, phrase("Charge efficiency"), "",
             phrase("Energy stored for each kWh drawn; at most 100 % outside replication."))
        .within(0.01, 200);
    table
        .add("discharge_efficiency", &Storage::dischargeEfficiency, Feature::Plant, phrase("Discharge efficiency"), "",
             phrase("Energy given for each kWh taken from the store; at most 100 % outside replication."))
        .within(0.01, 200);
    table
        .add("self_discharge_per_hour", &Storage::selfDischargePerHour, Feature::StoreLosses,
             phrase("Self-discharge per hour"), "", phrase("The share of stored energy lost each hour."))
        .fraction()
        .rare();
    table
        .add("standing_loss_kw", &Storage::standingLossKw, Feature::StoreLosses, phrase("Standing loss"), "kW",
             phrase("A steady drain on the stored energy."))
        .notNegative()
        .rare();
    table
        .add("wear_cost_per_kwh", &Storage::wearCostPerKwh, Feature::Prices, phrase("Wear cost"), "¤/kWh",
             phrase("Paid for each kWh discharged."))
        .notNegative()
        .rare();
    addReactiveRange(table);
    addInvestment(table);
    addFailures(table);
    return table.done();
}

Section gridTable() {
    TableOf<Grid> table("grids", phrase("Grid connections"), phrase("Grid connection"), &Case::grids, Feature::Plant);
    table.introduce(phrase("This microgrid is an island. Connect it to buy and sell energy under a tariff."), "Grid",
                    {{"max_import_kw", 250.0}, {"buy_price_per_kwh", Series(0.2)}});
    table
        .add("max_import_kw", &Grid::maxImportKw, Feature::Plant, phrase("Import limit"), "kW",
             phrase("The connection's limit on buying."))
        .notNegative()
        .required();
    table
        .add("max_export_kw", &Grid::maxExportKw, Feature::Plant, phrase("Export limit"), "kW",
             phrase("The connection's limit on selling."))
        .notNegative();
    table.group(phrase("Tariff"));
    table.nest("tariff", &Grid::tariff, notation::tariffFields(), true);
    table.group(phrase("Prices, on top of any tariff"));
    table
        .add("buy_price_per_kwh", &Grid::buyPricePerKwh, Feature::Prices, phrase("Buy price"), "¤/kWh",
             phrase("Paid on imports; it may be negative."))
        .required();
    table.add("sell_price_per_kwh", &Grid::sellPricePerKwh, Feature::Prices, phrase("Sell price"), "¤/kWh",
              phrase("Earned on exports; it may be negative."));
    table
        .add("import_fee_per_kwh", &Grid::importFeePerKwh, Feature::Prices, phrase("Import fee"), "¤/kWh",
             phrase("The network's charge on imports."))
        .rare();
    table
        .add("export_fee_per_kwh", &Grid::exportFeePerKwh, Feature::Prices, phrase("Export fee"), "¤/kWh",
             phrase("The network's charge on exports."))
        .rare();
    table.group(phrase("Power contract"));
    table
        .add("contract_kw", &Grid::contract, Feature::Contract, phrase("Contract level"), "kW",
             phrase("A number, or \"optimize\" to have it chosen for each billing period."))
        .notNegative();
    table
        .add("contract_cost_per_kw", &Grid::contractCostPerKw, Feature::Contract, phrase("Contract cost"), "¤/kW",
             phrase("Paid on the level once in each billing period."))
        .notNegative()
        .rare();
    table
        .add("excess_cost_per_kw", &Grid::excessCostPerKw, Feature::Contract, phrase("Excess cost"), "¤/kW",
             phrase("Paid once in each billing period on the most by which import or export passes the level."))
        .notNegative()
        .rare();
    table.choice(
        "billing_period", &Grid::billingPeriod, phrase("Billing period"),
        {{"horizon", phrase("Whole horizon"), Feature::Plant}, {"month", phrase("Calendar month"), Feature::Contract}},
        phrase("A month that the horizon only touches is billed in full."));
    table.group(phrase("Time of use"));
    const std::vector<TableColumn> rule{{"from_month", phrase("From month"), FieldType::Integer},
                                        {"to_month", phrase("To month"), FieldType::Integer},
                                        {"days", phrase("All (0), weekdays (1), weekends (2)"), FieldType::Integer},
                                        {"from_hour", phrase("From hour")},
                                        {"to_hour", phrase("To hour")},
                                        {"price_per_kwh", phrase("Price")}};
    table
        .add("buy_time_of_use", &Grid::buyTimeOfUse, Feature::None, phrase("Buying rules"), "",
             phrase("The rules that made the buy price, and remake it when the calendar is edited."))
        .columns(rule)
        .rare();
    table
        .add("sell_time_of_use", &Grid::sellTimeOfUse, Feature::None, phrase("Selling rules"), "",
             phrase("The rules that made the sell price, and remake it when the calendar is edited."))
        .columns(rule)
        .rare();
    table.group(phrase("Operation"));
    table
        .add("availability", &Grid::availability, Feature::Plant, phrase("In service"), "",
             phrase("1 where the grid is there and 0 during an outage."))
        .zeroOrOne()
        .rare();
    table
        .add("scheduled_import_kw", &Grid::scheduledImportKw, Feature::PresetExchange, phrase("Preset exchange"), "kW",
             phrase("Fixes import − export wherever the grid is in service."))
        .rare();
    table
        .add("emission_kg_per_kwh", &Grid::emissionKgPerKwh, Feature::Prices, phrase("Emissions"), "kg/kWh",
             phrase("CO₂ equivalent for each kWh imported."))
        .notNegative()
        .rare();
    table
        .add("voltage_pu", &Grid::voltagePu, Feature::AcData, phrase("Voltage"), "pu",
             phrase("The voltage that the grid holds at its bus in the AC model."))
        .within(0.5, 1.5)
        .rare();
    table
        .add("max_kvar", &Grid::maxKvar, Feature::AcData, phrase("Reactive limit"), "kvar",
             phrase("The highest reactive exchange either way in the AC model."))
        .notNegative()
        .rare();
    addFailures(table);
    return table.done();
}

Section reserveTable() {
    TableOf<Reserve> table("reserve", phrase("Reserve"), [](Case& site) { return &site.reserve; });
    table.choice(
        "rule", &Reserve::rule, phrase("Rule"),
        {{"headroom", phrase("Headroom"), Feature::Plant}, {"capacity", phrase("Capacity"), Feature::Reserve}},
        phrase("Count the unused power of running units, grids and stores, or the capacity on line above demand."));
    table
        .add("share_of_load", &Reserve::shareOfLoad, Feature::Reserve, phrase("Share of load"), "",
             phrase("Reserve needed, as a share of the loads as entered."))
        .within(0, 10);
    table
        .add("share_of_pv", &Reserve::shareOfPv, Feature::Reserve, phrase("Share of PV"), "",
             phrase("More reserve, as a fraction of the PV power that is available."))
        .fraction();
    table
        .add("share_of_wind", &Reserve::shareOfWind, Feature::Reserve, phrase("Share of wind"), "",
             phrase("The same for wind."))
        .fraction();
    table
        .add("kw", &Reserve::kw, Feature::Reserve, phrase("Fixed part"), "kW",
             phrase("Reserve needed on top of the share."))
        .notNegative();
    table.add("cover_largest_loss", &Reserve::coverLargestLoss, Feature::Reserve, phrase("Cover the largest loss"), "",
              phrase("Headroom must make up for the loss of any running generator or grid connection."));
    table
        .add("shortfall_cost_per_kwh", &Reserve::shortfallCostPerKwh, Feature::Reserve, phrase("Shortfall cost"),
             "¤/kWh", phrase("Lets reserve fall short at this price; if absent, it must hold."))
        .notNegative();
    table
        .add("hold_hours", &Reserve::holdHours, Feature::Reserve, phrase("Hold time"), "h",
             phrase("How long a store must be able to sustain the reserve it offers."))
        .within(0.001, infinity);
    table
        .add("backup_hours", &Reserve::backupHours, Feature::Backup, phrase("Backup"), "h",
             phrase("The stores always hold enough for this many hours of critical load."))
        .within(0, 8784);
    table
        .add("backup_kwh", &Reserve::backupKwh, Feature::Backup, phrase("Energy held back"), "kWh",
             phrase("What the stores must be able to deliver at the end of each step. A design that must survive "
                    "outages sets it."))
        .notNegative()
        .rare();
    table
        .add("required", &Reserve::required, Feature::Reserve, phrase("Required"), "",
             phrase("1 where reserve and backup are held, and 0 where they are released."))
        .zeroOrOne();
    return table.done();
}

Section settingsTable() {
    TableOf<Settings> table("settings", phrase("Settings"), [](Case& site) { return &site.settings; });
    table.group(phrase("Network"));
    table.choice("network", &Settings::network, phrase("Network model"),
                 {{"copperplate", phrase("Copperplate"), Feature::Plant},
                  {"dc", phrase("DC"), Feature::Plant},
                  {"ac", phrase("AC"), Feature::AcNetwork}},
                 phrase("One node; lossless flows; or voltages, reactive power and losses."));
    table.add("enforce_network_limits", &Settings::enforceNetworkLimits, Feature::Plant, phrase("Enforce limits"), "",
              phrase("If not, line and voltage limits are reported but do not bind."));
    table
        .add("spill_cost_per_kwh", &Settings::spillCostPerKwh, Feature::DumpLoad, phrase("Cost of dumping"), "¤/kWh",
             phrase("Lets any AC or DC bus dump surplus at this price; if absent, only buses with a price of their own "
                    "may."))
        .notNegative();
    table.group(phrase("Objective"));
    table.choice("objective", &Settings::objective, phrase("Minimise"),
                 {{"cost", phrase("Cost"), Feature::Prices},
                  {"combined", phrase("Cost, emissions and losses"), Feature::Prices},
                  {"emissions", phrase("Emissions"), Feature::RankedObjective},
                  {"losses", phrase("Losses"), Feature::RankedObjective}},
                 phrase("Emissions and losses put ENS first, then that quantity, then cost."));
    table
        .add("emission_price_per_kg", &Settings::emissionPricePerKg, Feature::Prices, phrase("Emission price"), "¤/kg",
             phrase("Paid under the combined objective."))
        .notNegative();
    table
        .add("loss_price_per_kwh", &Settings::lossPricePerKwh, Feature::AcData, phrase("Loss price"), "¤/kWh",
             phrase("Paid under the combined objective, on top of the energy lost."))
        .notNegative();
    table
        .add("min_renewable_share", &Settings::minRenewableShare, Feature::RenewableShare,
             phrase("Minimum renewable share"), "",
             phrase("The share of energy served over the horizon that must be renewable."))
        .fraction();
    table.group(phrase("Market"));
    table.choice("market_policy", &Settings::marketPolicy, phrase("Market policy"),
                 {{"least_cost", phrase("Least cost"), Feature::Prices},
                  {"aggregator", phrase("Aggregator's profit"), Feature::Aggregator}},
                 phrase("An aggregator charges customers the first grid's buy price and maximises its profit."));
    table.choice("exchange_policy", &Settings::exchangePolicy, phrase("Exchange policy"),
                 {{"free", phrase("Free exchange"), Feature::Plant},
                  {"zero_reactive", phrase("No reactive exchange"), Feature::AcData},
                  {"preset_active", phrase("Preset active exchange"), Feature::PresetExchange},
                  {"island", phrase("Island"), Feature::Plant}},
                 phrase("What may cross the grid connections; a preset exchange that is not given is zero."));
    table.group(phrase("Published models"));
    table.add("replication", &Settings::replication, Feature::None, phrase("Replication"), "",
              phrase("Turns the error for an efficiency above 1 into a warning."));
    return table.done();
}

Section solverTable() {
    TableOf<SolverSettings> table("solver", phrase("Solver"), [](Case& site) { return &site.solver; });
    table.choice("method", &SolverSettings::method, phrase("Method"),
                 {{"milp", phrase("Exact (MILP)"), Feature::None},
                  {"priority", phrase("Priority list"), Feature::None},
                  {"ssa", phrase("Smart scheduling"), Feature::None},
                  {"ga", phrase("Genetic algorithm"), Feature::None},
                  {"load-following", phrase("Load following"), Feature::None},
                  {"cycle-charging", phrase("Cycle charging"), Feature::None},
                  {"battery-first", phrase("Battery first"), Feature::None}},
                 phrase("The exact method, a published heuristic, or a controller's rule."));
    table
        .add("gap", &SolverSettings::gap, Feature::None, phrase("Gap"), "",
             phrase("Stop once the schedule is proven this close to the optimum."))
        .fraction();
    table
        .add("time_limit_seconds", &SolverSettings::timeLimitSeconds, Feature::None, phrase("Time limit"), "s",
             phrase("Stop a solve after this long and keep its best schedule."))
        .notNegative();
    table
        .add("seed", &SolverSettings::seed, Feature::None, phrase("Seed"), "",
             phrase("Makes the genetic algorithm repeatable."))
        .notNegative();
    table
        .add("set_point_soc", &SolverSettings::setPointSoc, Feature::None, phrase("Set point"), "",
             phrase("Under cycle charging, a generator goes on charging until this state of charge."))
        .fraction();
    table.group(phrase("Long horizons"));
    table.choice(
        "horizon", &SolverSettings::horizon, phrase("Solve"),
        {{"auto", phrase("Automatic"), Feature::None},
         {"whole", phrase("All at once"), Feature::None},
         {"rolling", phrase("Window by window"), Feature::None}},
        phrase("Automatic takes the fastest method that can bound the whole horizon. All at once is one MILP, however "
               "long that takes."));
    table
        .add("window_hours", &SolverSettings::windowHours, Feature::None, phrase("Window"), "h",
             phrase("The hours that each window decides."))
        .positive();
    table
        .add("look_ahead_hours", &SolverSettings::lookAheadHours, Feature::None, phrase("Look-ahead"), "h",
             phrase("The further hours that each window sees."))
        .notNegative();
    return table.done();
}

} // namespace

const std::vector<Section>& sections() {
    static const std::vector<Section> all{caseTable(),
                                          timeTable(),
                                          busTable(),
                                          lineTable(),
                                          loadTable(),
                                          notation::flexibleLoadTable(),
                                          generatorTable(),
                                          renewableTable(),
                                          storageTable(),
                                          notation::converterTable(),
                                          gridTable(),
                                          notation::fuelTable(),
                                          reserveTable(),
                                          settingsTable(),
                                          notation::economicsTable(),
                                          notation::limitTable(),
                                          solverTable()};
    return all;
}

} // namespace mgs
