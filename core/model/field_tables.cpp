#include "core/base/limits.h"
#include "core/model/field_builder.h"
#include "core/model/sets.h"

namespace mgs {
namespace {

using notation::partOf;
using notation::TableOf;

template <class Source>
void addReactiveRange(TableOf<Source>& table) {
    table.group(phrase("Reactive power"));
    table
        .add("min_kvar", &Source::minKvar, Feature::AcData, phrase("Minimum reactive power"), "kvar",
             phrase("Lowest reactive output in the AC model; negative absorbs."))
        .rare();
    table
        .add("max_kvar", &Source::maxKvar, Feature::AcData, phrase("Maximum reactive power"), "kvar",
             phrase("Highest reactive output in the AC model."))
        .rare();
    if constexpr (requires { &Source::inverterKva; })
        table
            .add("inverter_kva", &Source::inverterKva, Feature::AcData, phrase("Inverter rating"), "kVA",
                 phrase("Bounds active and reactive power together in the AC model."))
            .positive()
            .rare();
}

template <class Source>
void addInvestment(TableOf<Source>& table) {
    table.group(phrase("Investment"));
    if constexpr (requires { &Source::capacityKwh; }) {
        table
            .add("investment_per_kwh", partOf(&Source::ownership, &Ownership::investmentPerKwh), Feature::Ownership,
                 phrase("Investment in energy"), "¤/kWh", phrase("Installed cost for each kWh of capacity."))
            .notNegative()
            .rare();
        table
            .add("investment_per_kw", partOf(&Source::ownership, &Ownership::investmentPerKw), Feature::Ownership,
                 phrase("Investment in power"), "¤/kW", phrase("Installed cost for each kW of discharge."))
            .notNegative()
            .rare();
        table
            .add("upkeep_per_kwh_year", partOf(&Source::ownership, &Ownership::upkeepPerKwhYear), Feature::Ownership,
                 phrase("Fixed O&M"), "¤/kWh·yr", phrase("Fixed yearly cost for each kWh of capacity."))
            .notNegative()
            .rare();
    } else {
        table
            .add("investment_per_kw", partOf(&Source::ownership, &Ownership::investmentPerKw), Feature::Ownership,
                 phrase("Investment"), "¤/kW", phrase("Installed cost for each rated kW."))
            .notNegative()
            .rare();
        table
            .add("upkeep_per_kw_year", partOf(&Source::ownership, &Ownership::upkeepPerKwYear), Feature::Ownership,
                 phrase("Fixed O&M"), "¤/kW·yr", phrase("Fixed yearly cost for each rated kW."))
            .notNegative()
            .rare();
    }
    table
        .add("lifetime_years", partOf(&Source::ownership, &Ownership::lifetimeYears), Feature::Ownership,
             phrase("Lifetime"), "yr", phrase("Years until it is replaced, unless use wears it out sooner."))
        .within(0.1, 1000)
        .rare();
    if constexpr (requires { &Source::lifetimeHours; })
        table
            .add("lifetime_hours", &Source::lifetimeHours, Feature::Ageing, phrase("Running life"), "h",
                 phrase("Running hours until it is replaced. Each hour's part of that cost steers the schedule."))
            .positive()
            .rare();
    if constexpr (requires { &Source::lifetimeCycles; }) {
        table
            .add("lifetime_cycles", &Source::lifetimeCycles, Feature::Ageing, phrase("Cycle life"), "cycles",
                 phrase("Throughput until it is replaced, in multiples of capacity. Each kWh's part of that cost "
                        "steers the schedule."))
            .positive()
            .rare();
        table
            .add("replacement_per_kwh", partOf(&Source::ownership, &Ownership::replacementPerKwh), Feature::Ownership,
                 phrase("Replacement of energy"), "¤/kWh", phrase("If absent, the same as the first investment."))
            .notNegative()
            .rare();
    }
    if constexpr (requires { &Source::ageingWeight; })
        table
            .add("ageing_weight", &Source::ageingWeight, Feature::Ageing, phrase("Weight of ageing"), "",
                 phrase("How much of the cost of ageing steers a solve: 0 if age will end its life before use does. "
                        "Finance and design choose it themselves."))
            .fraction()
            .rare();
    table
        .add("replacement_per_kw", partOf(&Source::ownership, &Ownership::replacementPerKw), Feature::Ownership,
             phrase("Replacement"), "¤/kW", phrase("If absent, the same as the first investment."))
        .notNegative()
        .rare();
    if constexpr (requires { &Source::degradationPerYear; })
        table
            .add("degradation_per_year", &Source::degradationPerYear, Feature::YearlyChange, phrase("Degradation"), "",
                 phrase("The share of its output that it loses each year, until it is replaced."))
            .within(0, 0.5)
            .rare();
    table
        .add("existing", partOf(&Source::ownership, &Ownership::existing), Feature::Ownership, phrase("Existing"), "",
             phrase("It is already there, so it costs O&M and replacements only."))
        .rare();
    table
        .add("age_years", partOf(&Source::ownership, &Ownership::ageYears), Feature::Ownership, phrase("Age"), "yr",
             phrase("Of an existing asset, which brings its first replacement nearer."))
        .notNegative()
        .onlyWhere([](const Source& asset) { return asset.ownership.existing; },
                   phrase("the asset is not marked as existing, so it is bought new. Mark it, or set its age to 0."))
        .rare();
    if constexpr (requires { &Source::hoursRun; })
        table
            .add("hours_run", &Source::hoursRun, Feature::Ownership, phrase("Hour meter"), "h",
                 phrase("Of an existing set. If absent, it has run as much each year as it will from now on."))
            .notNegative()
            .onlyWhere([](const Source& unit) { return unit.ownership.existing && unit.lifetimeHours; },
                       phrase("it is ignored unless the set is existing and has a lifetime_hours. Give both."))
            .rare();
    if constexpr (requires { &Source::cyclesDone; })
        table
            .add("cycles_done", &Source::cyclesDone, Feature::Ownership, phrase("Cycles so far"), "cycles",
                 phrase("Of an existing store. If absent, it has cycled as much each year as it will from now on."))
            .notNegative()
            .onlyWhere([](const Source& store) { return store.ownership.existing && store.lifetimeCycles; },
                       phrase("it is ignored unless the store is existing and has a lifetime_cycles. Give both."))
            .rare();
    if constexpr (requires { &Source::powerSizing; }) {
        table.nest("sizing", &Source::sizing, notation::sizeRangeFields("kwh", "kWh", phrase("capacity")), true);
        table.nest("sizing", &Source::powerSizing, notation::sizeRangeFields("kw", "kW", phrase("power")), true);
    } else {
        table.nest("sizing", &Source::sizing, notation::sizeRangeFields("kw", "kW", phrase("size")), true);
    }
    if constexpr (requires { &Source::countSizing; })
        table.nest("sizing", &Source::countSizing, notation::countRangeFields(), true);
}

template <class Asset>
void addFailures(TableOf<Asset>& table) {
    TableOf<Failures> rates;
    rates
        .add("mean_hours_to_failure", &Failures::meanHoursToFailure, Feature::Failures, phrase("Mean time to failure"),
             "h", phrase("In calendar hours, for the adequacy study; if absent, it never fails."))
        .within(0.01, infinity);
    rates
        .add("mean_hours_to_repair", &Failures::meanHoursToRepair, Feature::Failures, phrase("Mean time to repair"),
             "h", phrase("With the wait for parts; for a grid, the mean length of an outage."))
        .notNegative();
    table.group(phrase("Failures"));
    table.nest("", &Asset::failures, rates.done());
    if constexpr (requires { &Asset::startFailureProbability; })
        table
            .add("start_failure_probability", &Asset::startFailureProbability, Feature::Failures,
                 phrase("Failed starts"), "",
                 phrase("The share of starts that fail, in the adequacy and survival studies."))
            .fraction()
            .rare();
}

template <class Unit>
void addCommitment(TableOf<Unit>& table) {
    table.group(phrase("Starting and stopping"));
    table
        .add("start_costs", partOf(&Unit::commitment, &Commitment::startCosts), Feature::StartCosts,
             phrase("Start costs"), "¤",
             phrase("Tiers by time off, the first at 0 hours; a start pays the last one reached."))
        .columns({{"after_hours_off", phrase("After hours off")}, {"cost", phrase("Cost")}})
        .notNegative()
        .rare();
    table
        .add("stop_cost", partOf(&Unit::commitment, &Commitment::stopCost), Feature::StartCosts, phrase("Stop cost"),
             "¤", phrase("Paid for each stop."))
        .notNegative()
        .rare();
    table
        .add("min_up_hours", partOf(&Unit::commitment, &Commitment::minUpHours), Feature::MinimumUpTime,
             phrase("Minimum up time"), "h", phrase("Shortest run, rounded up to whole steps."))
        .notNegative();
    table
        .add("min_down_hours", partOf(&Unit::commitment, &Commitment::minDownHours), Feature::MinimumDownTime,
             phrase("Minimum down time"), "h", phrase("Shortest rest, rounded up to whole steps."))
        .notNegative();
    table
        .add("max_up_hours", partOf(&Unit::commitment, &Commitment::maxUpHours), Feature::MaximumUpTime,
             phrase("Maximum up time"), "h", phrase("Longest unbroken run, rounded down to whole steps."))
        .positive()
        .rare();
    table
        .add("must_run", partOf(&Unit::commitment, &Commitment::mustRun), Feature::MustRun, phrase("Must run"), "",
             phrase("On wherever it is available."))
        .rare();
    table
        .add("pins", partOf(&Unit::commitment, &Commitment::pins), Feature::Pins, phrase("Pins"), "",
             phrase("Spans of steps, counted from 1, in which the unit is held on (where available) or off."))
        .columns({{"from_step", phrase("From step"), FieldType::Integer},
                  {"to_step", phrase("To step"), FieldType::Integer},
                  {"on", phrase("On (1) or off (0)"), FieldType::Flag}})
        .notNegative()
        .rare();
    table.group(phrase("Ramps"));
    table
        .add("ramp_up_kw_per_hour", partOf(&Unit::commitment, &Commitment::rampUpKwPerHour), Feature::RampUp,
             phrase("Ramp up"), "kW/h", phrase("Fastest rise between two steps that are both on."))
        .notNegative();
    table
        .add("ramp_down_kw_per_hour", partOf(&Unit::commitment, &Commitment::rampDownKwPerHour), Feature::RampDown,
             phrase("Ramp down"), "kW/h", phrase("Fastest fall between two steps that are both on."))
        .notNegative()
        .rare();
    table
        .add("start_limit_kw", partOf(&Unit::commitment, &Commitment::startLimitKw), Feature::StartLimit,
             phrase("Start limit"), "kW",
             phrase("The highest output in a run's first step; if absent, the greater of minimum output and one step's "
                    "ramp."))
        .notNegative()
        .rare();
    table
        .add("stop_limit_kw", partOf(&Unit::commitment, &Commitment::stopLimitKw), Feature::StopLimit,
             phrase("Stop limit"), "kW",
             phrase("The highest output in a run's last step; if absent, the greater of minimum output and one step's "
                    "ramp."))
        .notNegative()
        .rare();
    table.group(phrase("State before step 1"));
    table
        .add("initial.on", partOf(&Unit::commitment, &Commitment::initialOn), Feature::Plant, phrase("Initially on"),
             "", phrase("Whether it runs just before step 1."))
        .rare();
    table
        .add("initial.hours", partOf(&Unit::commitment, &Commitment::initialHours), Feature::TimeOwed,
             phrase("Hours in that state"), "h",
             phrase("If absent, no time on or off is owed and the first start is cold."))
        .notNegative()
        .rare();
    table
        .add("initial.kw", partOf(&Unit::commitment, &Commitment::initialKw), Feature::Plant, phrase("Initial output"),
             "kW", phrase("If absent, step 1 has no ramp or stop limit."))
        .notNegative()
        .rare();
    table.group(phrase("Start cost by cooling"));
    table
        .add("start_cooling.hot_cost", partOf(&Unit::commitment, &Commitment::hotStartCost), Feature::StartCosts,
             phrase("Hot start"), "¤",
             phrase("Instead of tiers, a start costs hot + extra × (1 − e^(−hours off / τ))."))
        .notNegative()
        .rare();
    table
        .add("start_cooling.cold_extra_cost", partOf(&Unit::commitment, &Commitment::coldExtraCost),
             Feature::StartCosts, phrase("Extra when cold"), "¤",
             phrase("What a fully cold start costs above a hot one."))
        .notNegative()
        .rare();
    table
        .add("start_cooling.time_constant_hours", partOf(&Unit::commitment, &Commitment::coolingHours),
             Feature::StartCosts, phrase("Cooling time τ"), "h", phrase("The time constant of cooling."))
        .positive()
        .rare();
}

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
    table
        .add("nominal_kv", &Bus::nominalKv, Feature::Plant, phrase("Nominal voltage"), "kV",
             phrase("Line-to-line voltage."))
        .within(0.001, 2000);
    table
        .add("min_voltage_pu", &Bus::minVoltagePu, Feature::AcData, phrase("Minimum voltage"), "pu",
             phrase("The lower voltage limit in the AC model."))
        .within(0, 2);
    table
        .add("max_voltage_pu", &Bus::maxVoltagePu, Feature::AcData, phrase("Maximum voltage"), "pu",
             phrase("The upper voltage limit in the AC model."))
        .positive(10);
    table.add("microgrid", &Bus::microgrid, Feature::None, phrase("Microgrid"), "",
              phrase("Buses with the same name form one microgrid in the networked study."));
    table.group(phrase("Shunt"));
    table
        .add("shunt_kvar", &Bus::shuntKvar, Feature::AcData, phrase("Shunt output"), "kvar",
             phrase("Reactive output at 1 pu in the AC model; capacitors are positive."))
        .rare();
    table
        .add("shunt_kw", &Bus::shuntKw, Feature::AcData, phrase("Shunt loss"), "kW",
             phrase("Active power drawn at 1 pu in the AC model, counted as a loss."))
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

Section flexibleLoadTable() {
    TableOf<FlexibleLoad> table("flexible_loads", phrase("Flexible loads"), phrase("Flexible load"),
                                &Case::flexibleLoads, Feature::FlexibleLoads);
    table.introduce(phrase("Flexible loads can be cut for a payment, bid for their supply, or move within the day."),
                    "Flexible 1", {{"power_kw", Series(5)}, {"price_per_kwh", 0.1}});
    table
        .choice("type", &FlexibleLoad::type, phrase("Type"),
                {{"curtailable", phrase("Paid curtailment"), Feature::FlexibleLoads},
                 {"bid", phrase("Demand bid"), Feature::FlexibleLoads},
                 {"shiftable", phrase("Shiftable"), Feature::ShiftableLoads}},
                phrase("Paid to be cut, served only where worth its price, or moved within the day."))
        .required();
    table
        .add("power_kw", &FlexibleLoad::powerKw, Feature::Plant, phrase("Demand"), "kW",
             phrase("What it draws when left alone."))
        .notNegative()
        .required();
    table.add("price_per_kwh", &FlexibleLoad::pricePerKwh, Feature::Prices, phrase("Price"), "¤/kWh",
              phrase("The payment for each kWh cut or moved, or the bid."));
    table
        .add("max_kw", &FlexibleLoad::maxKw, Feature::ShiftableLoads, phrase("Maximum power"), "kW",
             phrase("The most that a shiftable load can draw; required for that type."))
        .notNegative()
        .onlyWhere([](const FlexibleLoad& load) { return load.type == Flexibility::Shiftable; },
                   phrase("it is ignored, since only a shiftable load has one. Remove it, or lower power_kw."));
    table
        .add("power_factor", &FlexibleLoad::powerFactor, Feature::AcData, phrase("Power factor"), "",
             phrase("Lagging; it sets reactive demand in the AC model."))
        .within(0.01, 1)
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
    table
        .add("initial_soc", &Storage::initialSoc, Feature::Plant, phrase("Initial state of charge"), "",
             phrase("The share of capacity that is held before step 1."))
        .fraction();
    table
        .add("final_soc", &Storage::finalSoc, Feature::FinalCharge, phrase("Final state of charge"), "",
             phrase("The minimum at the end; if absent, the initial one."))
        .fraction()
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
             phrase("Lets any bus dump surplus at this price; if absent, nothing may be dumped."))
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
                                          flexibleLoadTable(),
                                          generatorTable(),
                                          renewableTable(),
                                          storageTable(),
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
