#include "core/model/flows.h"
#include "core/model/fuel.h"
#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/model/topology.h"
#include "core/scheduling/explain/prices.h"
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

void addTo(Values& total, const Values& part) {
    std::transform(total.begin(), total.end(), part.begin(), total.begin(), std::plus<>());
}

bool isUsed(const Values& values) {
    return maxOf(values) > 1e-6 || minOf(values) < -1e-6;
}

/// One trace for each asset and bus among these flows, with its net power into that bus.
std::vector<Trace> injectionTraces(const Case& site, const std::vector<FlowSeries>& flows, Mark mark) {
    std::vector<Trace> traces;
    const FlowSeries* previous = nullptr;
    for (const FlowSeries& flow : flows) {
        const bool continuesTrace = previous != nullptr && previous->isOfSameAsset(flow) && previous->bus == flow.bus;
        if (!continuesTrace)
            traces.push_back({flow.id, assetColour(site, flow.section, flow.asset), mark, Values(flow.kw.size())});
        Trace& trace = traces.back();
        for (size_t step = 0; step < flow.kw.size(); ++step)
            trace.y[step] += directionOf(flow.role) * flow.kw[step];
        trace.nets |= flow.role == FlowRole::Charged;
        previous = &flow;
    }
    return traces;
}

std::vector<Trace> tracesOfRoles(const Result& result, std::initializer_list<FlowRole> roles, Mark mark) {
    std::vector<FlowSeries> flows = flowSeriesOf(result.inputs, result.schedule);
    std::erase_if(flows, [&](const FlowSeries& flow) { return !contains(roles, flow.role); });
    return injectionTraces(result.inputs, flows, mark);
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
    return spec;
}

ChartSpec dispatchChart(const Result& result) {
    const int steps = result.schedule.steps;
    std::vector<FlowSeries> flows = flowSeriesOf(result.inputs, result.schedule);
    const Values demand = totalFlowKw(flows, {FlowRole::Served, FlowRole::Unserved}, steps);
    const Values unserved = totalFlowKw(flows, {FlowRole::Unserved, FlowRole::ShedBlock}, steps);
    const Values dumped = difference(Values(steps), totalFlowKw(flows, {FlowRole::Dumped}, steps));
    ChartSpec spec = overTime(result, phrase("Power against demand"), "kW");
    spec.traces = assetLayers(result.inputs, std::move(flows));
    spec.traces.push_back({phrase("Dumped"), QColor("#5d6a77"), Mark::Stacked, dumped});
    spec.traces.push_back({.name = phrase("Not supplied"),
                           .colour = unservedColour(),
                           .mark = Mark::Stacked,
                           .y = unserved,
                           .alarm = true});
    std::erase_if(spec.traces, [](const Trace& trace) { return !isUsed(trace.y); });
    if (std::any_of(spec.traces.begin(), spec.traces.end(), [](const Trace& trace) { return minOf(trace.y) < -1e-6; }))
        spec.note = phrase("Charging and export are below zero");
    spec.traces.push_back({phrase("Demand"), {}, Mark::Steps, demand});
    return spec;
}

ChartSpec unitOutputChart(const Result& result) {
    ChartSpec spec = overTime(result, phrase("Output of each unit"), "kW");
    spec.traces = tracesOfRoles(result, {FlowRole::Generated}, Mark::Steps);
    if (spec.traces.size() == 1)
        spec.title = phrase("Output of {}", spec.traces.front().name);
    return spec;
}

ChartSpec storedEnergyChart(const Result& result) {
    ChartSpec spec = overTime(result, phrase("State of charge"), "kWh");
    for (int index = 0; index < countOf(result.inputs.storage); ++index) {
        const Storage& store = result.inputs.storage[index];
        const QColor colour = assetColour(result.inputs, "storage", index);
        Values energy = result.schedule.storage[index].energyKwh;
        energy.insert(energy.begin(), store.initialSoc * store.capacityKwh);
        spec.traces.push_back({store.id, colour, Mark::Line, energy});
        for (const bool floor : {true, false})
            spec.traces.push_back(
                {.name = floor ? phrase("{} floor", store.id) : phrase("{} ceiling", store.id),
                 .colour = colour,
                 .y = Values(result.schedule.steps, (floor ? store.minSoc : store.maxSoc) * store.capacityKwh),
                 .dashed = true,
                 .inLegend = false});
    }
    spec.note = result.inputs.storage.size() == 1
                    ? phrase("{}, with its limits dashed", result.inputs.storage.front().id)
                    : phrase("Limits are dashed");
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

ChartSpec unservedChart(const Result& result) {
    ChartSpec spec = overTime(result, phrase("Energy not supplied"), "kW");
    for (const Interruptions& load : reliabilityOf(result.inputs, result.schedule).byLoad)
        if (load.events > 0)
            spec.traces.push_back({.name = load.id,
                                   .colour = unservedColour(countOf(spec.traces)),
                                   .mark = Mark::Stacked,
                                   .y = load.kw,
                                   .alarm = true});
    if (spec.traces.size() == 1)
        spec.note = phrase("All of it at {}", spec.traces.front().name);
    return spec;
}

ChartSpec priceChart(const Result& result) {
    ChartSpec spec = overTime(result, phrase("Marginal price"), result.inputs.currency + "/kWh");
    if (!hasPrices(result))
        return spec;
    // Buses that always share a price share a line.
    std::vector<std::vector<std::string>> groups;
    for (int bus = 0; bus < countOf(result.inputs.buses); ++bus) {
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
    if (groups.size() == 1 && result.inputs.buses.size() > 1)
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
    if (site.grids.empty())
        return spec;
    spec.rightLabel = site.currency + "/kWh";
    spec.note = site.grids.front().tariff.hasEnergyTiers()
                    ? phrase("Export is below zero; prices are those of the first tier")
                    : phrase("Export is below zero");
    spec.traces = tracesOfRoles(result, {FlowRole::Imported, FlowRole::Exported}, Mark::Stacked);
    const Grid& connection = site.grids.front();
    Trace level{.name = phrase("Contract level"), .colour = {}, .dashed = true};
    for (const Bill& bill : result.accounts.bills)
        if (bill.connection == 0 && bill.contractKw)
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

ChartSpec flexibilityChart(const Result& result) {
    const Case& site = result.inputs;
    ChartSpec spec = overTime(result, phrase("Flexible load before and after"), "kW");
    Values before(site.time.steps);
    for (int index = 0; index < countOf(site.flexibleLoads); ++index) {
        addTo(before, site.flexibleLoads[index].powerKw.expand(site.time.steps));
        spec.traces.push_back({phrase("{}, as served", site.flexibleLoads[index].id),
                               assetColour(site, "flexible_loads", index), Mark::Stacked,
                               result.schedule.flexibleLoads[index].servedKw});
    }
    if (!spec.traces.empty())
        spec.traces.push_back({.name = phrase("As wanted"), .colour = {}, .y = before, .dashed = true});
    return spec;
}

} // namespace mgs::ui
