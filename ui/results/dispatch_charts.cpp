#include "core/model/flows.h"
#include "core/model/fuel.h"
#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/model/topology.h"
#include "core/model/units.h"
#include "core/scheduling/explain/prices.h"
#include "core/scheduling/explain/shedding.h"
#include "core/summary/carrier_figures.h"
#include "core/verification/indicators.h"
#include "ui/results/result_charts.h"
#include "ui/style/widgets.h"

namespace mgs::ui {
namespace {

ChartSpec overTime(const Result& result, const std::string& title, const std::string& unit) {
    return {.title = title, .yLabel = unit, .time = result.inputs.time};
}

Values difference(Values left, const Values& right) {
    std::transform(left.begin(), left.end(), right.begin(), left.begin(), std::minus<>());
    return left;
}

bool isUsed(const Values& values) {
    return maxOf(values) > 1e-6 || minOf(values) < -1e-6;
}

bool isShownFor(Carrier shown, Carrier carrier) {
    return shown == carrier || shown == energyFormOf(carrier);
}

/// One trace for each asset among these flows, with its net power into their buses. What an asset draws to make
/// something else has a trace of its own.
std::vector<Trace> injectionTraces(const Case& site, const std::vector<FlowSeries>& flows, Mark mark) {
    std::vector<Trace> traces;
    std::map<std::tuple<std::string, int, bool>, size_t> positions;
    for (const FlowSeries& flow : flows) {
        const bool draws = flow.role == FlowRole::Drawn;
        const auto [position, isNew] = positions.try_emplace({flow.section, flow.asset, draws}, traces.size());
        if (isNew)
            traces.push_back({draws ? phrase("To {}", flow.id) : flow.id, assetColour(site, flow.section, flow.asset),
                              mark, Values(flow.kw.size())});
        Trace& trace = traces[position->second];
        for (size_t step = 0; step < flow.kw.size(); ++step)
            trace.y[step] += directionOf(flow.role) * flow.kw[step];
        trace.nets |= flow.role == FlowRole::Charged;
    }
    return traces;
}

/// Of electricity, without what inverters pass from one of its buses to another.
std::vector<Trace> tracesOfRoles(const Result& result, std::initializer_list<FlowRole> roles, Mark mark) {
    std::vector<FlowSeries> flows = electricFlowsOf(result);
    std::erase_if(flows, [&](const FlowSeries& flow) {
        return !contains(roles, flow.role) || isOfInverter(result.inputs, flow);
    });
    return injectionTraces(result.inputs, flows, mark);
}

/// Takes out the flows of inverters, and returns what those lose, below zero.
Trace takeInverterLosses(const Result& result, std::vector<FlowSeries>& flows) {
    Trace losses{phrase("Inverter losses"), carrierColour(Carrier::Dc), Mark::Stacked, Values(result.schedule.steps)};
    const auto isTaken = [&](const FlowSeries& flow) { return isOfInverter(result.inputs, flow); };
    for (const FlowSeries& flow : flows)
        if (isTaken(flow))
            for (size_t step = 0; step < flow.kw.size(); ++step)
                losses.y[step] += directionOf(flow.role) * flow.kw[step];
    std::erase_if(flows, isTaken);
    return losses;
}

/// A layer for each asset, with the stores on top. Loads, shedding and dumping are left out, to be shown as sums.
std::vector<Trace> assetLayers(const Case& site, std::vector<FlowSeries> flows) {
    const std::array summed{FlowRole::Served, FlowRole::ShedBlock, FlowRole::Dumped};
    std::erase_if(flows,
                  [&](const FlowSeries& flow) { return directionOf(flow.role) == 0 || contains(summed, flow.role); });
    std::vector<Trace> layers = injectionTraces(site, flows, Mark::Stacked);
    std::stable_partition(layers.begin(), layers.end(), [](const Trace& layer) { return !layer.nets; });
    return layers;
}

/// The last trace is the demand. Before it, a dashed one leaves out the flexible loads, if there are any.
ChartSpec powerAgainstDemand(const Result& result, const std::string& title, const std::vector<FlowSeries>& flows,
                             const std::string& dumpedName, const std::vector<Trace>& furtherLayers = {}) {
    const int steps = result.schedule.steps;
    const Values demand = totalFlowKw(flows, {FlowRole::Served, FlowRole::Unserved}, steps);
    const Values unserved = totalFlowKw(flows, {FlowRole::Unserved, FlowRole::ShedBlock}, steps);
    const Values dumped = difference(Values(steps), totalFlowKw(flows, {FlowRole::Dumped}, steps));
    ChartSpec spec = overTime(result, title, "kW");
    spec.traces = assetLayers(result.inputs, flows);
    spec.traces.insert(spec.traces.end(), furtherLayers.begin(), furtherLayers.end());
    spec.traces.push_back({dumpedName, QColor("#5d6a77"), Mark::Stacked, dumped});
    spec.traces.push_back({.name = phrase("Not supplied"),
                           .colour = unservedColour(),
                           .mark = Mark::Stacked,
                           .y = unserved,
                           .alarm = true});
    std::erase_if(spec.traces, [](const Trace& trace) { return !isUsed(trace.y); });
    if (std::any_of(spec.traces.begin(), spec.traces.end(), [](const Trace& trace) { return minOf(trace.y) < -1e-6; }))
        spec.note = isPlainAc(result.inputs) ? phrase("Charging and export are below zero")
                                             : phrase("All that does not go to loads is below zero");
    std::vector<FlowSeries> flexible;
    std::copy_if(flows.begin(), flows.end(), std::back_inserter(flexible),
                 [](const FlowSeries& flow) { return flow.section == "flexible_loads"; });
    if (!flexible.empty())
        spec.traces.push_back(
            {.name = phrase("Without flexible loads"),
             .colour = {},
             .y = difference(demand, totalFlowKw(flexible, {FlowRole::Served, FlowRole::Unserved}, steps)),
             .dashed = true});
    spec.traces.push_back({phrase("Demand"), {}, Mark::Steps, demand});
    return spec;
}

} // namespace

ChartSpec statusChart(const Result& result) {
    ChartSpec spec = overTime(result, phrase("Generator status"), "");
    for (int index = 0; index < countOf(result.inputs.generators); ++index) {
        const Generator& unit = result.inputs.generators[index];
        Trace lane{unit.id, assetColour(result.inputs, "generators", index), Mark::Lane,
                   result.schedule.generators[index].on};
        for (int step = 0; !unit.commitment.pins.empty() && step < result.schedule.steps; ++step)
            lane.low.push_back(pinnedState(unit.commitment, step) ? 1 : 0);
        spec.traces.push_back(std::move(lane));
    }
    for (int index = 0; index < countOf(result.inputs.converters); ++index)
        if (const Converter& converter = result.inputs.converters[index]; hasStatus(converter)) {
            spec.title = phrase("Unit status");
            spec.traces.push_back({converter.id, assetColour(result.inputs, "converters", index), Mark::Lane,
                                   result.schedule.converters[index].on});
        }
    return spec;
}

ChartSpec dispatchChart(const Result& result) {
    std::vector<FlowSeries> flows = electricFlowsOf(result);
    const Trace losses = takeInverterLosses(result, flows);
    const std::string title =
        isAllElectric(result.inputs) ? phrase("Power against demand") : phrase("Electricity against demand");
    return powerAgainstDemand(result, title, flows, phrase("Dumped"), {losses});
}

ChartSpec balanceChart(const Result& result, Carrier carrier) {
    ChartSpec spec =
        powerAgainstDemand(result, phrase("{} against demand", labelOf(carrier)), flowsOfCarrier(result, carrier),
                           isElectric(carrier) ? phrase("Dumped") : phrase("Vented"));
    if (!isUsed(spec.traces.back().y)) {
        spec.title = phrase("{} in and out", labelOf(carrier));
        spec.note = phrase("What is taken is below zero");
        spec.traces.pop_back();
    }
    return spec;
}

ChartSpec unitOutputChart(const Result& result) {
    ChartSpec spec = overTime(
        result, isAllElectric(result.inputs) ? phrase("Output of each unit") : phrase("Electric output of each unit"),
        "kW");
    spec.traces = tracesOfRoles(result, {FlowRole::Generated, FlowRole::Converted, FlowRole::Recovered}, Mark::Steps);
    if (spec.traces.size() == 1)
        spec.title = phrase("Output of {}", spec.traces.front().name);
    return spec;
}

ChartSpec storedEnergyChart(const Result& result, Carrier carrier) {
    const Case& site = result.inputs;
    const bool isInKg = carrier == Carrier::Hydrogen;
    const double kwhPerUnit = isInKg ? hydrogenKwhPerKg : 1;
    ChartSpec spec =
        overTime(result, isElectric(carrier) ? phrase("State of charge") : phrase("{} in store", labelOf(carrier)),
                 isInKg ? "kg" : "kWh");
    for (int index = 0; index < countOf(site.storage); ++index) {
        const Storage& store = site.storage[index];
        if (!isShownFor(carrier, carrierOf(site, store.bus)))
            continue;
        spec.note = spec.traces.empty() ? phrase("{}, with its limits dashed", store.id) : phrase("Limits are dashed");
        const QColor colour = assetColour(site, "storage", index);
        Values levels = result.schedule.storage[index].energyKwh;
        levels.insert(levels.begin(), initialKwhOf(site, store, result.schedule.storage[index]));
        for (double& level : levels)
            level /= kwhPerUnit;
        spec.traces.push_back({store.id, colour, Mark::Line, levels});
        for (const bool floor : {true, false})
            spec.traces.push_back({.name = floor ? phrase("{} floor", store.id) : phrase("{} ceiling", store.id),
                                   .colour = colour,
                                   .y = Values(result.schedule.steps,
                                               (floor ? store.minSoc : store.maxSoc) * store.capacityKwh / kwhPerUnit),
                                   .dashed = true,
                                   .inLegend = false});
    }
    return spec;
}

ChartSpec tankChart(const Result& result) {
    ChartSpec spec = overTime(result, phrase("Fuel in the tank"), fuelUnitOf(result.inputs));
    for (int index = 0; index < countOf(result.inputs.fuels); ++index)
        if (const Fuel& fuel = result.inputs.fuels[index]; fuel.tank) {
            Values levels = tankLevels(result.inputs, index, result.schedule);
            levels.insert(levels.begin(), *fuel.tank * fuel.initialLevel);
            spec.traces.push_back({fuel.id + " (" + fuel.unit + ")", seriesColour(index), Mark::Line, levels});
        }
    return spec;
}

ChartSpec unservedChart(const Result& result, Carrier carrier) {
    const std::string title = !isElectric(carrier)           ? phrase("{} not supplied", labelOf(carrier))
                              : isAllElectric(result.inputs) ? phrase("Energy not supplied")
                                                             : phrase("Electricity not supplied");
    ChartSpec spec = overTime(result, title, "kW");
    for (const SheddableDemand& demand : sheddableDemandsOf(result.inputs, result.schedule, carrier))
        if (maxOf(demand.unmetKw) > 1e-3)
            spec.traces.push_back({.name = demand.id,
                                   .colour = unservedColour(countOf(spec.traces)),
                                   .mark = Mark::Stacked,
                                   .y = demand.unmetKw,
                                   .alarm = true});
    if (spec.traces.size() == 1)
        spec.note = phrase("All of it at {}", spec.traces.front().name);
    return spec;
}

ChartSpec priceChart(const Result& result, Carrier carrier) {
    const std::string title =
        isAllElectric(result.inputs) ? phrase("Marginal price") : phrase("Marginal price of {}", energyNounOf(carrier));
    ChartSpec spec = overTime(result, title, result.inputs.currency + "/kWh");
    if (!hasPrices(result))
        return spec;
    // Buses that always share a price share a line.
    std::vector<std::vector<std::string>> groups;
    for (int bus = 0; bus < countOf(result.inputs.buses); ++bus) {
        if (!isShownFor(carrier, result.inputs.buses[bus].carrier))
            continue;
        const Values& price = result.schedule.buses[bus].pricePerKwh;
        const auto same = std::find_if(spec.traces.begin(), spec.traces.end(),
                                       [&](const Trace& trace) { return !isUsed(difference(trace.y, price)); }) -
                          spec.traces.begin();
        if (same == countOf(spec.traces)) {
            spec.traces.push_back({"", seriesColour(countOf(groups)), Mark::Steps, price});
            groups.emplace_back();
        }
        groups[same].push_back(result.inputs.buses[bus].id);
    }
    for (size_t group = 0; group < groups.size(); ++group)
        spec.traces[group].name = groups.size() == 1 ? phrase("All buses") : join(groups[group]);
    if (groups.size() == 1 && groups.front().size() > 1)
        spec.note = phrase("The same at every bus");
    if (groups.size() > 8) {
        Trace highest{phrase("Dearest bus"), seriesColour(1), Mark::Steps, spec.traces.front().y};
        Trace lowest{phrase("Cheapest bus"), seriesColour(0), Mark::Steps, highest.y};
        for (const Trace& trace : spec.traces)
            for (int step = 0; step < result.schedule.steps; ++step) {
                highest.y[step] = std::max(highest.y[step], trace.y[step]);
                lowest.y[step] = std::min(lowest.y[step], trace.y[step]);
            }
        spec.traces = {highest, lowest};
    }
    return spec;
}

ChartSpec reserveChart(const Result& result) {
    ChartSpec spec = overTime(result, phrase("Reserve"), "kW");
    Trace held{phrase("Held"), seriesColour(0)};
    Trace needed{.name = phrase("Needed"), .colour = {}, .dashed = true};
    for (int step = 0; step < result.schedule.steps; ++step) {
        const ReserveLevel level = reserveAt(result.inputs, result.schedule, step);
        held.y.push_back(level.heldKw);
        needed.y.push_back(level.neededKw);
    }
    if (isUsed(needed.y))
        spec.traces = {held, needed};
    return spec;
}

ChartSpec securityChart(const Result& result) {
    ChartSpec spec = overTime(result, phrase("Margin against the worst single loss"), "kW");
    spec.note = mayBeSplit(result.inputs) ? phrase("Too high where the network is split: all headroom is pooled")
                                          : phrase("Below zero, losing one generator or the grid would shed load");
    Values kw = securityMarginsKw(result.inputs, result.schedule);
    if (!std::isfinite(minOf(kw)))
        return spec;
    std::replace(kw.begin(), kw.end(), infinity, std::nan(""));
    spec.traces.push_back({phrase("Margin"), seriesColour(0), Mark::Steps, kw});
    return spec;
}

ChartSpec exchangeChart(const Result& result) {
    const Case& site = result.inputs;
    ChartSpec spec = overTime(result, phrase("Exchange against price"), "kW");
    const auto electric = std::find_if(site.grids.begin(), site.grids.end(),
                                       [&](const Grid& each) { return isElectric(site, each.bus); });
    if (electric == site.grids.end())
        return spec;
    const Grid& connection = *electric;
    spec.rightLabel = site.currency + "/kWh";
    spec.note = connection.tariff.hasEnergyTiers() ? phrase("Export is below zero; prices are those of the first tier")
                                                   : phrase("Export is below zero");
    spec.traces = tracesOfRoles(result, {FlowRole::Imported, FlowRole::Exported}, Mark::Stacked);
    Trace level{.name = phrase("Contract level"), .colour = {}, .dashed = true};
    for (const Bill& bill : result.accounts.bills)
        if (bill.connection == electric - site.grids.begin() && bill.contractKw)
            level.y.resize(bill.period.end, *bill.contractKw);
    if (!level.y.empty())
        spec.traces.push_back(level);
    const auto [buy, sell] = listedPrices(connection, site.time);
    spec.traces.push_back(
        {.name = phrase("Buy price (right)"), .colour = seriesColour(0), .y = buy, .onRightAxis = true});
    if (connection.maxExportKw > 0 && sell != buy)
        spec.traces.push_back(
            {.name = phrase("Sell price (right)"), .colour = seriesColour(1), .y = sell, .onRightAxis = true});
    return spec;
}

} // namespace mgs::ui
