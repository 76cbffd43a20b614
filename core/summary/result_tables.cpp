#include "core/summary/result_tables.h"

#include "core/base/gaps.h"
#include "core/base/text.h"
#include "core/model/fields.h"
#include "core/model/fuel.h"
#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/scheduling/explain/prices.h"
#include "core/summary/energy_flows.h"
#include "core/summary/tariff_tables.h"
#include "core/verification/indicators.h"

namespace mgs {
namespace {

Column moneyColumn(const Result& result, const std::string& title) {
    return {title + " (" + result.inputs.currency + ")", 2};
}

void forEachUnit(const Result& result,
                 const std::function<void(const std::string& id, double ratedKw, const UnitAccount&)>& visit) {
    const Case& site = result.inputs;
    for (int index = 0; index < countOf(site.generators); ++index)
        if (const Generator& unit = site.generators[index]; unit.countsAs != CountsAs::Unserved)
            visit(unit.id, unit.maxKw, result.accounts.generators[index]);
    for (int index = 0; index < countOf(site.renewables); ++index)
        visit(site.renewables[index].id, site.renewables[index].maxKw, result.accounts.renewables[index]);
}

} // namespace

Table costTable(const Result& result) {
    Table table{phrase("Operating cost by kind"), {{phrase("Kind")}, moneyColumn(result, phrase("Cost"))}};
    for (const CostKind& kind : costKinds())
        if (const double amount = result.accounts.costs.*kind.amount; std::abs(amount) >= 5e-3)
            table.rows.push_back({kind.label, amount});
    table.rows.push_back({phrase("Total"), result.accounts.totalCost});
    table.endsInTotal = true;
    if (result.accounts.lostValue > 5e-3)
        table.note = phrase("Bids not served were worth a further {}, which the objective includes.",
                            formatFixed(result.accounts.lostValue, 2));
    if (const double paid = result.accounts.fullCost() - result.accounts.penalties();
        result.accounts.totalCost - paid > 5e-3)
        table.note = trimmed(phrase("Of this, {} {} is money paid, and the rest is penalties.", formatFixed(paid, 2),
                                    result.inputs.currency) +
                             " " + table.note);
    if (result.accounts.ageing > 5e-3)
        table.note = trimmed(
            table.note + " " +
            phrase("Ageing worth {} {} steered the schedule. It is paid as replacements, and so is not counted here.",
                   formatFixed(result.accounts.ageing, 2), result.inputs.currency));
    return table;
}

Table unitTable(const Result& result) {
    Table table{phrase("Units"),
                {{phrase("Unit")},
                 {phrase("Energy (kWh)"), 1},
                 {phrase("Capacity factor (%)"), 1},
                 {phrase("Hours on")},
                 {phrase("Starts"), 0},
                 {phrase("Curtailed (kWh)"), 1},
                 {phrase("Emissions (kg)"), 1},
                 moneyColumn(result, phrase("Cost"))}};
    forEachUnit(result, [&](const std::string& id, double ratedKw, const UnitAccount& unit) {
        table.rows.push_back({id, unit.energyKwh, cellOf(100 * unit.energyKwh / (ratedKw * result.inputs.time.hours())),
                              unit.hoursOn, 1.0 * unit.starts, unit.curtailedKwh, unit.emissionsKg, unit.cost});
    });
    table.addTotal({1, 4, 5, 6, 7});
    return table.dropEmptyColumns();
}

Table fuelTable(const Result& result) {
    const Case& site = result.inputs;
    Table table{phrase("Fuel"),
                {{phrase("Generator")},
                 {phrase("Fuel")},
                 {phrase("Used"), 0},
                 {phrase("For each kWh"), 3},
                 {phrase("Running hours"), 0},
                 {phrase("Mean output (kW)"), 1},
                 moneyColumn(result, phrase("Cost"))}};
    for (size_t index = 0; index < site.generators.size(); ++index)
        if (const int fuel = fuelIndexOf(site, site.generators[index]); fuel >= 0) {
            const UnitAccount& unit = result.accounts.generators[index];
            table.rows.push_back({site.generators[index].id, site.fuels[fuel].id + " (" + site.fuels[fuel].unit + ")",
                                  unit.fuelUsed, cellOf(unit.fuelUsed / unit.energyKwh), unit.hoursOn,
                                  cellOf(unit.energyKwh / unit.hoursOn), unit.fuelCost});
        }
    if (const std::string unit = fuelUnitOf(site); !unit.empty()) {
        table.columns[2].title += " (" + unit + ")";
        table.columns[3].title = unit + "/kWh";
    }
    table.addTotal(fuelUnitOf(site).empty() ? std::vector{6} : std::vector{2, 6});
    return table;
}

Table profitTable(const Result& result) {
    Table table{phrase("Revenue and profit by unit"),
                {{phrase("Unit")},
                 moneyColumn(result, phrase("Revenue")),
                 moneyColumn(result, phrase("Cost")),
                 moneyColumn(result, phrase("Profit"))}};
    if (!hasPrices(result))
        return table;
    const Case& site = result.inputs;
    const Earnings earnings = earningsOf(result);
    const auto add = [&](const std::string& id, double revenue, double cost) {
        table.rows.push_back({id, revenue, cost, revenue - cost});
    };
    for (int index = 0; index < countOf(site.generators); ++index)
        if (site.generators[index].countsAs != CountsAs::Unserved)
            add(site.generators[index].id, earnings.generators[index], result.accounts.generators[index].cost);
    for (int index = 0; index < countOf(site.renewables); ++index)
        add(site.renewables[index].id, earnings.renewables[index], result.accounts.renewables[index].cost);
    table.addTotal({1, 2, 3});
    table.note = phrase("Revenue is output at the marginal price of the unit's bus.");
    if (earnings.penaltyHours > 0)
        table.note += " " + phrase("For {} h that price comes from the penalty for shedding, which nobody pays, so "
                                   "output then earns only its running cost.",
                                   formatNumber(earnings.penaltyHours));
    return table;
}

Table storageTable(const Result& result) {
    Table table{phrase("Storage"),
                {{phrase("Store")},
                 {phrase("Charged (kWh)"), 1},
                 {phrase("Discharged (kWh)"), 1},
                 {phrase("Full cycles"), 2},
                 {phrase("Lowest state of charge (%)"), 1, "Lowest charge (%)"},
                 {phrase("Final state of charge (%)"), 1, "Final charge (%)"}}};
    const double hours = result.inputs.time.stepHours();
    for (int index = 0; index < countOf(result.inputs.storage); ++index) {
        const Storage& store = result.inputs.storage[index];
        const StorageSchedule& plan = result.schedule.storage[index];
        const double givenKwh = sumOf(plan.dischargeKw) * hours;
        table.rows.push_back({store.id, sumOf(plan.chargeKw) * hours, givenKwh,
                              cellOf(givenKwh / store.dischargeEfficiency / store.capacityKwh),
                              cellOf(100 * minOf(plan.energyKwh) / store.capacityKwh),
                              cellOf(100 * plan.energyKwh.back() / store.capacityKwh)});
    }
    return table;
}

Table reliabilityTable(const Result& result) {
    Table table{phrase("Energy not supplied by load"),
                {{phrase("Load")},
                 {phrase("ENS (kWh)"), 1},
                 {phrase("Peak shed (kW)"), 1, "Most shed (kW)"},
                 {phrase("Hours shed")},
                 {phrase("Interruptions"), 0}}};
    for (const Interruptions& load : reliabilityOf(result.inputs, result.schedule).byLoad)
        table.rows.push_back({load.id, load.energyKwh, maxOf(load.kw), load.hours, 1.0 * load.events});
    table.addTotal({1});
    return table;
}

Table flexibilityTable(const Result& result) {
    Table table{phrase("Flexible loads"),
                {{phrase("Load")},
                 {phrase("Wanted (kWh)"), 1},
                 {phrase("Served (kWh)"), 1},
                 {phrase("Cut or moved (kWh)"), 1}}};
    const double hours = result.inputs.time.stepHours();
    for (int index = 0; index < countOf(result.inputs.flexibleLoads); ++index) {
        const Values wanted = result.inputs.flexibleLoads[index].powerKw.expand(result.schedule.steps);
        const Values& served = result.schedule.flexibleLoads[index].servedKw;
        double reduced = 0;
        for (size_t step = 0; step < wanted.size(); ++step)
            reduced += std::max(0.0, wanted[step] - served[step]);
        table.rows.push_back(
            {result.inputs.flexibleLoads[index].id, sumOf(wanted) * hours, sumOf(served) * hours, reduced * hours});
    }
    table.addTotal({1, 2, 3});
    return table;
}

Table billTable(const Result& result) {
    const Case& site = result.inputs;
    Table table{phrase("Grid bill ({})", site.currency),
                {{phrase("Period")},
                 {phrase("In (kWh)"), 0},
                 {phrase("Out (kWh)"), 0},
                 {phrase("Peak in or out (kW)"), 1, "Peak (kW)"},
                 {phrase("Level (kW)"), 1},
                 {phrase("Bought"), 2},
                 {phrase("Sold"), 2},
                 {phrase("Fees"), 2},
                 {phrase("Contract"), 2},
                 {phrase("Excess"), 2},
                 {phrase("Tariff"), 2},
                 {phrase("Total"), 2}}};
    // The tariff's own tables then say it all.
    if (hasTariff(site) && std::all_of(result.accounts.bills.begin(), result.accounts.bills.end(),
                                       [](const Bill& bill) { return bill.total() == bill.tariff; }))
        return table;
    const Calendar calendar(site.time);
    for (const Bill& bill : result.accounts.bills) {
        const Grid& connection = site.grids[bill.connection];
        const std::string period = connection.billingPeriod == BillingPeriod::Month
                                       ? formatTime(calendar.local(bill.period.begin), "MMM yyyy")
                                       : phrase("Whole horizon");
        table.rows.push_back({site.grids.size() > 1 ? connection.id + ", " + period : period, bill.importKwh,
                              bill.exportKwh, bill.peakKw, cellOf(bill.contractKw), bill.purchases, bill.sales,
                              bill.fees, bill.contract, bill.excess, bill.tariff, bill.total()});
    }
    table.addTotal({1, 2, 5, 6, 7, 8, 9, 10, 11});
    if (chargesForPartMonths(site))
        table.note = phrase("A month that the horizon covers only in part is charged its whole contract, so neither "
                            "the bill nor the saving can be scaled to a year.");
    return table.dropEmptyColumns();
}

Table lineTable(const Result& result) {
    const Case& site = result.inputs;
    Table table{phrase("Lines"),
                {{phrase("Line")},
                 {phrase("Peak flow (kW)"), 1},
                 {phrase("Limit (kVA)"), 1},
                 {phrase("Peak loading (%)"), 1},
                 {phrase("Hours at limit")},
                 {phrase("Losses (kWh)"), 2}}};
    for (int index = 0; site.settings.network != NetworkModel::Copperplate && index < countOf(site.lines); ++index) {
        const LineSchedule& plan = result.schedule.lines[index];
        const Values loading = loadingOf(site, result.schedule, index);
        const auto full = static_cast<double>(
            std::count_if(loading.begin(), loading.end(), [](double share) { return share > 0.995; }));
        table.rows.push_back({site.lines[index].id, std::max(maxOf(plan.kw), -minOf(plan.kw)),
                              cellOf(site.lines[index].limitKva), loading.empty() ? Cell() : 100 * maxOf(loading),
                              full * site.time.stepHours(), sumOf(plan.lossKw) * site.time.stepHours()});
    }
    return table.dropEmptyColumns();
}

Table busTable(const Result& result) {
    const std::string unit = " (" + result.inputs.currency + "/kWh)";
    Table table{phrase("Buses"),
                {{phrase("Bus")},
                 {phrase("Mean price") + unit, 4},
                 {phrase("Highest price") + unit, 4},
                 {phrase("Lowest voltage (pu)"), 4},
                 {phrase("Highest voltage (pu)"), 4},
                 {phrase("Dumped (kWh)"), 1}}};
    for (int index = 0; index < countOf(result.inputs.buses); ++index) {
        const BusSchedule& plan = result.schedule.buses[index];
        Values live = plan.voltagePu;
        std::erase(live, 0.0);
        table.rows.push_back({result.inputs.buses[index].id,
                              hasPrices(result) ? sumOf(plan.pricePerKwh) / result.schedule.steps : Cell(),
                              hasPrices(result) ? maxOf(plan.pricePerKwh) : Cell(), live.empty() ? Cell() : minOf(live),
                              live.empty() ? Cell() : maxOf(live),
                              sumOf(plan.spillKw) * result.inputs.time.stepHours()});
    }
    return table.dropEmptyColumns();
}

Table monthlyTable(const Result& result) {
    const Case& site = result.inputs;
    const Schedule& schedule = result.schedule;
    Table table{phrase("Monthly totals"),
                {{phrase("Month")},
                 {phrase("Demand (kWh)"), 0},
                 {phrase("Generators (kWh)"), 0},
                 {phrase("Renewables (kWh)"), 0},
                 {phrase("Import (kWh)"), 0},
                 {phrase("Export (kWh)"), 0},
                 {phrase("ENS (kWh)"), 1},
                 moneyColumn(result, phrase("Cost"))}};
    const Calendar calendar(site.time);
    const std::vector<Span> months = calendar.months();
    if (months.size() < 2 || site.time.hours() <= 24 * 14)
        return table;
    for (const Span month : months) {
        const auto energy = [&](const Values& kw) {
            return std::accumulate(kw.begin() + month.begin, kw.begin() + month.end, 0.0) * site.time.stepHours();
        };
        const auto total = [&](const auto& plans, auto member) {
            double sum = 0;
            for (const auto& plan : plans)
                sum += energy(plan.*member);
            return sum;
        };
        double shedByBlocks = 0;
        for (int index = 0; index < countOf(site.generators); ++index)
            if (site.generators[index].countsAs == CountsAs::Unserved)
                shedByBlocks += energy(schedule.generators[index].kw);
        const double shed = total(schedule.loads, &LoadSchedule::unservedKw);
        table.rows.push_back({formatTime(calendar.local(month.begin), "MMM yyyy"),
                              shed + total(schedule.loads, &LoadSchedule::servedKw) +
                                  total(schedule.flexibleLoads, &FlexibleSchedule::servedKw),
                              total(schedule.generators, &GeneratorSchedule::kw) - shedByBlocks,
                              total(schedule.renewables, &RenewableSchedule::kw),
                              total(schedule.grids, &GridSchedule::importKw),
                              total(schedule.grids, &GridSchedule::exportKw), shed + shedByBlocks,
                              energy(result.accounts.costByStep) / site.time.stepHours()});
    }
    table.addTotal({1, 2, 3, 4, 5, 6, 7});
    return table.dropEmptyColumns();
}

Table scheduleTable(const Result& result) {
    Table table{phrase("Schedule"), {{"time"}, {"step", 0}}};
    const Calendar calendar(result.inputs.time);
    for (int step = 0; step < result.schedule.steps; ++step)
        table.rows.push_back({Moment{calendar.local(step)}, step + 1.0});
    forEachArray(result.schedule, [&](const ArrayName& name, const Values& values) {
        table.columns.push_back(
            {fmt::format("{}.{}.{}", name.section, section(name.section).id(result.inputs, name.asset), name.key)});
        const bool withheld = std::string_view(name.key) == "price_per_kwh" && !hasPrices(result);
        for (int step = 0; step < result.schedule.steps; ++step)
            table.rows[step].push_back(withheld ? Cell() : values[step]);
    });
    return table;
}

namespace {

std::string objectiveUnitOf(const Case& site) {
    if (site.settings.objective == Objective::Emissions)
        return "kg";
    const bool hasLosses = site.settings.network == NetworkModel::Ac;
    return site.settings.objective == Objective::Losses && hasLosses ? "kWh" : site.currency;
}

} // namespace

Table routeTable(const Result& result) {
    const std::string unit = objectiveUnitOf(result.inputs);
    Table table{
        phrase("Stages of the search"),
        {{phrase("Stage")}, {phrase("Time (s)"), 2}, {phrase("Best ({})", unit), 2}, {phrase("Bound ({})", unit), 2}}};
    if (result.route.size() > 1)
        for (const StageRun& run : result.route)
            table.rows.push_back({labelOf(run.stage), run.seconds, cellOf(run.best), cellOf(run.bound)});
    return table;
}

Table solverTable(const Result& result) {
    Table table{phrase("Solver and verification"),
                {{phrase("Item")}, {phrase("Value")}},
                {{phrase("Method"), result.method == Method::Milp ? labelOf(result.engine) : labelOf(result.method)},
                 {phrase("Status"), labelOf(result.outcome)}}};
    const std::string unit = objectiveUnitOf(result.inputs);
    if (result.hasSchedule())
        table.rows.push_back({phrase("Objective"), formatFixed(result.objective, 2) + " " + unit});
    if (result.bound)
        table.rows.push_back({phrase("Lower bound"), formatFixed(*result.bound, 2) + " " + unit});
    if (result.gap)
        table.rows.push_back({phrase("Gap over the whole horizon"), formatGap(*result.gap, 3)});
    if (result.windows > 1)
        table.rows.push_back({phrase("Windows"), std::to_string(result.windows)});
    table.rows.push_back({phrase("Time"), formatFixed(result.seconds, 2) + " s"});
    table.rows.push_back({phrase("Independent check"), result.isVerified()    ? phrase("Passed")
                                                       : result.hasSchedule() ? phrase("Failed")
                                                                              : phrase("Nothing to check")});
    if (!result.whyNotProgramme.empty())
        table.note = phrase("Dynamic programming, the fastest method, was not enough: {}.", result.whyNotProgramme);
    return table;
}

std::vector<std::pair<std::string, Table>> allTables(const Result& result) {
    std::vector<std::pair<std::string, Table>> tables{{"costs", costTable(result)},
                                                      {"units", unitTable(result)},
                                                      {"fuel", fuelTable(result)},
                                                      {"profits", profitTable(result)},
                                                      {"storage", storageTable(result)},
                                                      {"unserved", reliabilityTable(result)},
                                                      {"flexible-loads", flexibilityTable(result)},
                                                      {"bill", billTable(result)},
                                                      {"bill-by-charge", chargeTable(result)},
                                                      {"bill-by-month", monthlyBillTable(result)},
                                                      {"demand-charges", demandChargeTable(result)},
                                                      {"lines", lineTable(result)},
                                                      {"buses", busTable(result)},
                                                      {"months", monthlyTable(result)},
                                                      {"energy-flows", energyFlowTable(energyFlowsOf(result))},
                                                      {"schedule", scheduleTable(result)}};
    std::erase_if(tables, [](const auto& named) { return named.second.rows.empty(); });
    return tables;
}

} // namespace mgs
