#include "core/model/carriers.h"
#include "core/summary/result_tables.h"
#include "core/verification/indicators.h"
#include "ui/charts/reduction.h"
#include "ui/results/result_charts.h"
#include "ui/style/widgets.h"

namespace mgs::ui {
namespace {

ChartSpec weekOf(const ChartSpec& dispatch, Span week, const std::string& title, const std::string& note) {
    ChartSpec spec{.title = title, .yLabel = dispatch.yLabel, .time = dispatch.time, .note = note};
    spec.time.start = formatTime(Calendar(dispatch.time).local(week.begin), "yyyy-MM-ddTHH:mm");
    spec.time.steps = week.size();
    for (Trace trace : dispatch.traces) {
        trace.y = Values(trace.y.begin() + week.begin, trace.y.begin() + week.end);
        if (maxOf(trace.y) > 1e-6 || minOf(trace.y) < -1e-6)
            spec.traces.push_back(std::move(trace));
    }
    return spec;
}

/// For each step, the sum of one array over the assets that stand on electric buses.
Values electricTotal(const Result& result, const auto& assets, const auto& plans, auto member) {
    Values total(result.schedule.steps);
    for (size_t index = 0; index < assets.size(); ++index)
        if (isElectric(result.inputs, assets[index].bus))
            std::transform(total.begin(), total.end(), (plans[index].*member).begin(), total.begin(), std::plus<>());
    return total;
}

/// The typical one is nearest the mean in every source's energy. The worst sheds most or, if none sheds a thousandth
/// of its demand, takes most from generators and the grid.
Blocks weekCharts(const Result& result, const ChartSpec& dispatch) {
    const std::vector<Span> days = Calendar(dispatch.time).days();
    std::vector<Span> weeks;
    Values distances;
    std::vector<std::pair<double, double>> strains;
    const std::vector<Interruptions> loads = reliabilityOf(result.inputs, result.schedule).byLoad;
    const Values generatedKw =
        electricTotal(result, result.inputs.generators, result.schedule.generators, &GeneratorSchedule::kw);
    const Values importKw = electricTotal(result, result.inputs.grids, result.schedule.grids, &GridSchedule::importKw);
    Values means;
    for (const Trace& trace : dispatch.traces)
        means.push_back(meanOver(trace.y, {0, dispatch.time.steps}));
    for (size_t day = 0; day + 7 <= days.size() && days.size() >= 21; ++day) {
        const Span week = weeks.emplace_back(Span{days[day].begin, days[day + 6].end});
        double& distance = distances.emplace_back();
        auto& [shedKw, firmKw] = strains.emplace_back();
        for (size_t at = 0; at < means.size(); ++at)
            distance += dispatch.traces[at].dashed ? 0 : std::abs(meanOver(dispatch.traces[at].y, week) - means[at]);
        for (const Interruptions& load : loads)
            shedKw += meanOver(load.kw, week);
        shedKw = shedKw > 1e-3 * meanOver(dispatch.traces.back().y, week) ? shedKw : 0;
        firmKw = meanOver(generatedKw, week) + meanOver(importKw, week);
    }
    if (weeks.empty())
        return {};
    const auto worst = std::max_element(strains.begin(), strains.end());
    return {weekOf(dispatch, weeks[positionOf(distances, minOf(distances))], phrase("A typical week"),
                   phrase("The nearest to the mean in each source's energy")),
            weekOf(dispatch, weeks[worst - strains.begin()], phrase("The worst week"),
                   worst->first > 0 ? phrase("It has the most energy not supplied")
                                    : phrase("It takes the most from generators and the grid"))};
}

ChartSpec durationChart(const ChartSpec& dispatch) {
    ChartSpec spec{.title = phrase("Duration curves"),
                   .yLabel = "kW",
                   .xAxis = XAxis::Number,
                   .xLabel = phrase("Hours at or above")};
    for (const Trace& source : dispatch.traces) {
        Trace& trace = spec.traces.emplace_back(Trace{source.name, source.colour, Mark::Line, source.y});
        trace.dashed = source.dashed;
        std::sort(trace.y.begin(), trace.y.end(), std::greater<>());
        for (int step = 1; step <= countOf(trace.y); ++step)
            trace.x.push_back(step * dispatch.time.stepHours());
    }
    return spec;
}

/// A column for each day, and a row for each local hour; the cell is that hour's mean.
ChartSpec dayByHourMap(const std::string& title, const std::string& unit, const Time& time, const Values& values) {
    const int stepsPerDay = time.stepsIn(24);
    const int rows = std::min(24, stepsPerDay);
    const Calendar calendar(time);
    const std::vector<Span> spans = calendar.days();
    const int days = countOf(spans);
    HeatMap heat{{}, std::vector<Values>(rows, Values(days)), unit, stepsPerDay};
    std::vector<Values> counts = heat.rows;
    for (int day = 0; day < days; ++day)
        for (int step = spans[day].begin; step < spans[day].end; ++step) {
            const int row = calendar.civil(step).hour * rows / 24;
            heat.rows[row][day] += values[step];
            ++counts[row][day];
        }
    for (int row = 0; row < rows; ++row) {
        heat.rowLabels.push_back(fmt::format("{:02}:00", row * 24 / rows));
        for (int day = 0; day < days; ++day)
            heat.rows[row][day] = counts[row][day] > 0 ? heat.rows[row][day] / counts[row][day] : std::nan("");
    }
    return {.title = phrase("{} by day and hour", title), .time = time, .heat = heat};
}

ChartSpec electricityByMonth(const Result& result, const ChartSpec& dispatch) {
    ChartSpec spec = monthlyChart(dispatch);
    if (!isAllElectric(result.inputs))
        spec.title = phrase("Electricity by month");
    if (!isPlainAc(result.inputs))
        spec.note = dispatch.note;
    return spec;
}

} // namespace

ChartSpec monthlyChart(const ChartSpec& dispatch) {
    ChartSpec spec{.title = phrase("Energy by month"),
                   .yLabel = "kWh",
                   .xAxis = XAxis::Category,
                   .note = phrase("Export, dumping and what storage loses are below zero")};
    const Calendar calendar(dispatch.time);
    const std::vector<Span> months = calendar.months();
    if (months.size() < 2)
        return spec;
    for (const Span month : months)
        spec.categories.push_back(formatTime(calendar.local(month.begin),
                                             months.size() > 12 || spec.categories.empty() ? "MMM yyyy" : "MMM"));
    std::vector<Trace> sources = dispatch.traces;
    std::erase_if(sources, [](const Trace& source) { return source.dashed; });
    for (const Trace& source : sources)
        for (const double sign : source.nets ? Values{1} : Values{1, -1}) {
            const bool isExport = sign < 0 && maxOf(source.y) > 1e-6;
            Trace trace{source.nets ? phrase("{}, net", source.name)
                        : isExport  ? phrase("{}, export", source.name)
                                    : source.name,
                        isExport ? source.colour.lighter(130) : source.colour,
                        source.mark == Mark::Stacked ? Mark::Bars : Mark::Dots};
            for (const Span month : months)
                trace.y.push_back(std::accumulate(source.y.begin() + month.begin, source.y.begin() + month.end, 0.0,
                                                  [&](double sum, double kw) {
                                                      return sum + (source.nets || sign * kw > 0 ? kw : 0);
                                                  }) *
                                  dispatch.time.stepHours());
            if (maxOf(trace.y) > 1e-3 || minOf(trace.y) < -1e-3)
                spec.traces.push_back(std::move(trace));
        }
    return spec;
}

ChartSpec flowChart(const Result& result) {
    FlowDiagram diagram{energyFlowsOf(result), {}};
    // The node of all stores is there, with no flow, even where there are none.
    const auto isOfAsset = [&](const EnergyNode& node) {
        return !node.section.empty() && (node.section != "storage" || !result.inputs.storage.empty());
    };
    for (const EnergyNode& node : diagram.energy.nodes)
        diagram.colours.push_back(node.section == "unserved" ? unservedColour()
                                  : !isOfAsset(node)         ? QColor("#5d6a77")
                                                             : assetColour(result.inputs, node.section, node.asset));
    return {.title = phrase("Energy flows"),
            .xAxis = XAxis::Category,
            .note = isPlainAc(result.inputs)
                        ? phrase("Each step's sources are shared among its uses in proportion")
                        : phrase("Converters show energy in → out. What returns later goes “to” and comes “from”"),
            .flows = std::move(diagram)};
}

ChartSpec monthlyEnergyChart(const Result& result) {
    return electricityByMonth(result, dispatchChart(result));
}

Blocks longViewBlocks(const Result& result) {
    const ChartSpec dispatch = dispatchChart(result);
    Blocks blocks{electricityByMonth(result, dispatch), flowChart(result)};
    for (Block& week : weekCharts(result, dispatch))
        blocks.push_back(std::move(week));
    const Case& site = result.inputs;
    const Schedule& schedule = result.schedule;
    const auto addMap = [&](const std::string& title, const std::string& unit, const Values& total) {
        if (maxOf(total) <= 1e-3)
            return;
        ChartSpec map = dayByHourMap(title, unit, site.time, total);
        map.note = isAllElectric(site) ? "" : phrase("Of electricity alone");
        blocks.emplace_back(std::move(map));
    };
    addMap(phrase("Load served"), "kW", electricTotal(result, site.loads, schedule.loads, &LoadSchedule::servedKw));
    addMap(phrase("Flexible load served"), "kW",
           electricTotal(result, site.flexibleLoads, schedule.flexibleLoads, &FlexibleSchedule::servedKw));
    addMap(phrase("Generator output"), "kW",
           electricTotal(result, site.generators, schedule.generators, &GeneratorSchedule::kw));
    addMap(phrase("Grid import"), "kW", electricTotal(result, site.grids, schedule.grids, &GridSchedule::importKw));
    addMap(phrase("State of charge"), "kWh",
           electricTotal(result, site.storage, schedule.storage, &StorageSchedule::energyKwh));
    addMap(phrase("Load shed"), "kW", electricTotal(result, site.loads, schedule.loads, &LoadSchedule::unservedKw));
    blocks.insert(blocks.end(), {monthlyTable(result), durationChart(dispatch)});
    return blocks;
}

} // namespace mgs::ui
