#include "core/summary/result_tables.h"

#include "core/base/gaps.h"
#include "core/base/text.h"
#include "core/model/fields.h"
#include "core/model/fuel.h"
#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/scheduling/explain/prices.h"
#include "core/scheduling/explain/shedding.h"
#include "core/summary/carrier_figures.h"
#include "core/summary/carrier_tables.h"
#include "core/summary/energy_flows.h"
#include "core/summary/figure_text.h"
#include "core/summary/flexible_tables.h"
#include "core/summary/fuel_tanks.h"
#include "core/summary/tariff_tables.h"
#include "core/summary/trade_units.h"
#include "core/verification/indicators.h"

namespace mgs {
namespace {

/// Where assets of several forms of energy share a table, a second column says which each row is about.
void addCarrierColumn(Table& table, const Case& site, const std::vector<std::string>& busOfRow) {
    if (std::all_of(busOfRow.begin(), busOfRow.end(), [&](const std::string& bus) { return isElectric(site, bus); }))
        return;
    table.columns.insert(table.columns.begin() + 1, {phrase("Carrier")});
    for (size_t row = 0; row < table.rows.size(); ++row)
        table.rows[row].insert(table.rows[row].begin() + 1,
                               row < busOfRow.size() ? Cell(labelOf(carrierOf(site, busOfRow[row]))) : Cell());
}

/// Whether kWh on these buses may be added up.
bool areOfOneForm(const Case& site, const std::vector<std::string>& buses) {
    return std::all_of(buses.begin(), buses.end(), [&](const std::string& bus) {
        return energyFormOf(site, bus) == energyFormOf(site, buses.front());
    });
}

} // namespace

Table costTable(const Result& result) {
    Table table{phrase("Operating cost by kind"), {{phrase("Kind")}, moneyColumn(result.inputs, phrase("Cost"))}};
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
                 moneyColumn(result.inputs, phrase("Cost"))}};
    const Case& site = result.inputs;
    std::vector<std::string> buses;
    const auto add = [&](const auto& asset, const UnitAccount& unit) {
        table.rows.push_back({asset.id, unit.energyKwh,
                              cellOf(100 * unit.energyKwh / (asset.maxKw * site.time.hours())), unit.hoursOn,
                              1.0 * unit.starts, unit.curtailedKwh, unit.emissionsKg, unit.cost});
        buses.push_back(asset.bus);
    };
    for (size_t index = 0; index < site.generators.size(); ++index)
        if (site.generators[index].isEquipment())
            add(site.generators[index], result.accounts.generators[index]);
    for (size_t index = 0; index < site.renewables.size(); ++index)
        add(site.renewables[index], result.accounts.renewables[index]);
    table.addTotal(areOfOneForm(site, buses) ? std::vector{1, 4, 5, 6, 7} : std::vector{4, 6, 7});
    addCarrierColumn(table, site, buses);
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
                 moneyColumn(result.inputs, phrase("Cost"))}};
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
    if (const OptionalNumber gallonsPerUnit = gallonsOf(site, 1, fuelUnitOf(site))) {
        table.columns.insert(table.columns.begin() + 3, {phrase("Used (gal)"), 0});
        for (std::vector<Cell>& row : table.rows)
            row.insert(row.begin() + 3, std::get<double>(row[2]) * *gallonsPerUnit);
    }
    return table;
}

Table profitTable(const Result& result) {
    Table table{phrase("Revenue and profit by unit"),
                {{phrase("Unit")},
                 moneyColumn(result.inputs, phrase("Revenue")),
                 moneyColumn(result.inputs, phrase("Cost")),
                 moneyColumn(result.inputs, phrase("Profit"))}};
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
    if (std::any_of(site.generators.begin(), site.generators.end(),
                    [](const Generator& unit) { return !unit.byProducts.empty(); }))
        table.note += " " + phrase("By-products count at the prices of theirs.");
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
    std::vector<std::string> buses;
    for (int index = 0; index < countOf(result.inputs.storage); ++index) {
        const Storage& store = result.inputs.storage[index];
        const StorageSchedule& plan = result.schedule.storage[index];
        const double givenKwh = sumOf(plan.dischargeKw) * hours;
        table.rows.push_back({store.id, sumOf(plan.chargeKw) * hours, givenKwh,
                              cellOf(givenKwh / store.dischargeEfficiency / store.capacityKwh),
                              cellOf(100 * minOf(plan.energyKwh) / store.capacityKwh),
                              cellOf(100 * plan.energyKwh.back() / store.capacityKwh)});
        buses.push_back(store.bus);
    }
    addCarrierColumn(table, result.inputs, buses);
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
    std::vector<std::string> buses;
    for (const Bill& bill : result.accounts.bills) {
        const Grid& connection = site.grids[bill.connection];
        buses.push_back(connection.bus);
        const std::string period = connection.billingPeriod == BillingPeriod::Month
                                       ? formatTime(calendar.local(bill.period.begin), "MMM yyyy")
                                       : phrase("Whole horizon");
        table.rows.push_back({site.grids.size() > 1 ? connection.id + ", " + period : period, bill.importKwh,
                              bill.exportKwh, bill.peakKw, cellOf(bill.contractKw), bill.purchases, bill.sales,
                              bill.fees, bill.contract, bill.excess, bill.tariff, bill.total()});
    }
    table.addTotal(areOfOneForm(site, buses) ? std::vector{1, 2, 5, 6, 7, 8, 9, 10, 11}
                                             : std::vector{5, 6, 7, 8, 9, 10, 11});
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
    Table table{phrase("Monthly totals"), {{phrase("Month")}}};
    const Calendar calendar(site.time);
    const std::vector<Span> months = calendar.months();
    if (months.size() < 2 || site.time.hours() <= 24 * 14)
        return table;
    for (const Span month : months)
        table.rows.push_back({formatTime(calendar.local(month.begin), "MMM yyyy")});
    const auto addColumn = [&](Column column, const Values& byStep, double factor) {
        table.columns.push_back(std::move(column));
        for (size_t row = 0; row < months.size(); ++row)
            table.rows[row].emplace_back(
                std::accumulate(byStep.begin() + months[row].begin, byStep.begin() + months[row].end, 0.0) * factor);
    };
    const std::vector<FlowSeries> flows = electricFlowsOf(result);
    const auto addEnergy = [&](Column column, std::initializer_list<FlowRole> roles, std::string_view only = {}) {
        Values kw(result.schedule.steps);
        for (const FlowSeries& flow : flows)
            if (contains(roles, flow.role) && (only.empty() || flow.section == only) && !isOfInverter(site, flow))
                std::transform(kw.begin(), kw.end(), flow.kw.begin(), kw.begin(), std::plus<>());
        addColumn(std::move(column), kw, site.time.stepHours());
    };
    addEnergy({phrase("Demand (kWh)"), 0}, {FlowRole::Served, FlowRole::Unserved});
    addEnergy({phrase("Generators (kWh)"), 0}, {FlowRole::Generated, FlowRole::Recovered}, "generators");
    addEnergy({phrase("Renewables (kWh)"), 0}, {FlowRole::Generated}, "renewables");
    addEnergy({phrase("To converters (kWh)"), 0}, {FlowRole::Drawn});
    addEnergy({phrase("From converters (kWh)"), 0}, {FlowRole::Converted, FlowRole::Recovered}, "converters");
    addEnergy({phrase("Import (kWh)"), 0}, {FlowRole::Imported});
    addEnergy({phrase("Export (kWh)"), 0}, {FlowRole::Exported});
    addEnergy({phrase("ENS (kWh)"), 1}, {FlowRole::Unserved, FlowRole::ShedBlock});
    addColumn(moneyColumn(site, phrase("Cost")), result.accounts.costByStep, 1);
    table.addTotal({1, 2, 3, 4, 5, 6, 7, 8, 9});
    if (!isAllElectric(site))
        table.note = phrase("The energy is electricity alone. The cost is that of all carriers.");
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
                                                      {"vehicles", vehicleTable(result)},
                                                      {"buffers", bufferTable(result)},
                                                      {"converters", converterTable(result)},
                                                      {"chp", cogenerationTable(result)},
                                                      {"unserved-other", unmetTable(result)},
                                                      {"tanks", tankTable(result)},
                                                      {"deliveries", deliveryTable(result)},
                                                      {"bill", billTable(result)},
                                                      {"bill-by-charge", chargeTable(result)},
                                                      {"bill-by-month", monthlyBillTable(result)},
                                                      {"demand-charges", demandChargeTable(result)},
                                                      {"lines", lineTable(result)},
                                                      {"buses", busTable(result)},
                                                      {"months", monthlyTable(result)},
                                                      {"energy-flows", energyFlowTable(energyFlowsOf(result))},
                                                      {"schedule", scheduleTable(result)}};
    for (const Carrier carrier : furtherCarriersOf(result.inputs))
        tables.emplace_back(std::string(keyOf(carrier)) + "-balance", carrierBalanceTable(result, carrier));
    std::erase_if(tables, [](const auto& named) { return named.second.rows.empty(); });
    return tables;
}

} // namespace mgs
