#include "core/model/asset_kinds.h"
#include "core/verification/indicators.h"
#include "ui/results/result_charts.h"
#include "ui/style/widgets.h"

namespace mgs::ui {
namespace {

bool isAc(const Result& result) {
    return result.inputs.settings.network == NetworkModel::Ac;
}

/// Dead buses have no voltage to speak of.
double liveVoltage(const BusSchedule& bus, int step) {
    return bus.voltagePu[step] > 0 ? bus.voltagePu[step] : std::nan("");
}

/// The least and greatest voltage at each of `count` places, and the tightest limits there.
std::vector<Trace> voltageTraces(int count, Mark mark) {
    const Values none(count, std::nan(""));
    const Mark limitMark = mark == Mark::Steps ? mark : Mark::Line;
    return {
        {phrase("Highest"), seriesColour(1), mark, none},
        {phrase("Lowest"), seriesColour(0), mark, none},
        {.name = phrase("Limits"), .colour = {}, .mark = limitMark, .y = none, .dashed = true},
        {.name = phrase("Lower limit"), .colour = {}, .mark = limitMark, .y = none, .dashed = true, .inLegend = false}};
}

void spreadVoltages(const Result& result, ChartSpec& spec, bool byBus) {
    for (int bus = 0; bus < countOf(result.inputs.buses); ++bus)
        for (int step = 0; step < result.schedule.steps; ++step) {
            const auto cell = [&](int trace) -> double& { return spec.traces[trace].y[byBus ? bus : step]; };
            cell(0) = std::fmax(cell(0), liveVoltage(result.schedule.buses[bus], step));
            cell(1) = std::fmin(cell(1), liveVoltage(result.schedule.buses[bus], step));
            cell(2) = std::fmin(cell(2), result.inputs.buses[bus].maxVoltagePu);
            cell(3) = std::fmax(cell(3), result.inputs.buses[bus].minVoltagePu);
        }
}

} // namespace

ChartSpec loadingMap(const Result& result) {
    HeatMap heat{.rowLabels = {}, .rows = {}, .unit = "%", .limit = 100};
    for (int line = 0; line < countOf(result.inputs.lines); ++line) {
        Values loading = loadingOf(result.inputs, result.schedule, line);
        if (loading.empty())
            continue;
        for (double& share : loading)
            share *= 100;
        heat.rowLabels.push_back(result.inputs.lines[line].id);
        heat.rows.push_back(std::move(loading));
    }
    return {.title = phrase("Line loading"),
            .time = result.inputs.time,
            .heat = heat,
            .note = phrase("Red is over the limit")};
}

ChartSpec voltageBandChart(const Result& result) {
    ChartSpec spec{.title = phrase("Voltage band"),
                   .yLabel = "pu",
                   .time = result.inputs.time,
                   .fromZero = false,
                   .note = phrase("Across all buses")};
    if (!isAc(result))
        return spec;
    spec.traces = voltageTraces(result.schedule.steps, Mark::Steps);
    spreadVoltages(result, spec, false);
    std::vector<std::string> wider;
    for (const Bus& bus : result.inputs.buses)
        if (bus.maxVoltagePu > spec.traces[2].y.front() || bus.minVoltagePu < spec.traces[3].y.front())
            wider.push_back(bus.id);
    if (!wider.empty())
        spec.note = phrase("Across all buses, with the tightest limits; those of {} are wider", excerpt(join(wider)));
    return spec;
}

ChartSpec voltageProfileChart(const Result& result) {
    ChartSpec spec{.title = phrase("Voltage profile"),
                   .yLabel = "pu",
                   .xAxis = XAxis::Category,
                   .xLabel = phrase("Bus"),
                   .fromZero = false,
                   .note = phrase("Over the whole horizon")};
    if (!isAc(result))
        return spec;
    for (const Bus& bus : result.inputs.buses)
        spec.categories.push_back(bus.id);
    spec.traces = voltageTraces(countOf(spec.categories), Mark::Dots);
    spreadVoltages(result, spec, true);
    return spec;
}

ChartSpec lossChart(const Result& result) {
    ChartSpec spec{.title = phrase("Network losses"), .yLabel = "kW", .time = result.inputs.time};
    if (!isAc(result))
        return spec;
    Trace& losses = spec.traces.emplace_back(Trace{phrase("Losses"), seriesColour(0), Mark::Stacked});
    for (int step = 0; step < result.schedule.steps; ++step)
        losses.y.push_back(lossesKw(result.inputs, result.schedule, step));
    return spec;
}

template <class Kind>
concept ReactiveKind = SourceKind<Kind> || PlantKind<Kind>;

ChartSpec reactiveChart(const Result& result) {
    ChartSpec spec{.title = phrase("Reactive power"),
                   .yLabel = "kvar",
                   .time = result.inputs.time,
                   .note = phrase("Absorption is below zero")};
    forEachKind([&](ReactiveKind auto kind) {
        const auto& assets = result.inputs.*kind.assets;
        for (int index = 0; index < countOf(assets); ++index)
            if (const Values& kvar = (result.schedule.*kind.plans)[index].kvar;
                maxOf(kvar) > 1e-3 || minOf(kvar) < -1e-3)
                spec.traces.push_back(
                    {assets[index].id, assetColour(result.inputs, kind.key, index), Mark::Stacked, kvar});
    });
    return spec;
}

} // namespace mgs::ui
