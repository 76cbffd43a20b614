// The fields of the parts that assets of several kinds hold.
#pragma once

#include "core/model/field_builder.h"

namespace mgs::notation {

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
        table.nest("sizing", &Source::sizing, sizeRangeFields("kwh", "kWh", phrase("capacity")), true);
        table.nest("sizing", &Source::powerSizing, sizeRangeFields("kw", "kW", phrase("power")), true);
    } else {
        table.nest("sizing", &Source::sizing, sizeRangeFields("kw", "kW", phrase("size")), true);
    }
    if constexpr (requires { &Source::countSizing; })
        table.nest("sizing", &Source::countSizing, countRangeFields(), true);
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

template <class Unit>
void addByProducts(TableOf<Unit>& table) {
    table.group(phrase("By-products"));
    table
        .add("by_products", &Unit::byProducts, Feature::ByProducts, phrase("By-products"), "",
             phrase("What other buses must take as it runs, such as recovered heat. A negative figure is a second "
                    "input."))
        .columns({{"bus", phrase("Bus"), FieldType::Bus},
                  {"kw_per_kw", phrase("kW for each kW")},
                  {"kw_while_on", phrase("kW while on"), FieldType::Number, 0}})
        .rare();
}

} // namespace mgs::notation
