#include "ui/results/input_charts.h"

#include "core/model/quantities.h"
#include "core/model/sets.h"
#include "core/model/tariff_calendar.h"
#include "core/summary/result_tables.h"
#include "core/verification/accounts.h"
#include "ui/style/widgets.h"

namespace mgs::ui {
namespace {

Values scaled(const Series& series, double factor, int steps) {
    Values values = series.expand(steps);
    for (double& value : values)
        value *= factor;
    return values;
}

Values allDemandKw(const Case& site) {
    Values kw(site.time.steps);
    for (int step = 0; step < site.time.steps; ++step) {
        kw[step] = electricDemandKw(site, step);
        for (const FlexibleLoad& load : site.flexibleLoads)
            kw[step] += load.powerKw.at(step);
    }
    return kw;
}

template <class Source>
void addAvailable(ChartSpec& spec, const Case& site, const char* key, const std::vector<Source>& sources,
                  double Source::*ratedKw) {
    for (int index = 0; index < countOf(sources); ++index) {
        if constexpr (requires { &Source::countsAs; })
            if (sources[index].countsAs == CountsAs::Unserved)
                continue;
        spec.traces.push_back({sources[index].id, assetColour(site, key, index), Mark::Stacked,
                               scaled(sources[index].availability, sources[index].*ratedKw, site.time.steps)});
    }
}

ChartSpec costCurves(const Case& site) {
    ChartSpec spec{.title = phrase("Running cost"),
                   .yLabel = site.currency + "/h",
                   .xAxis = XAxis::Number,
                   .xLabel = phrase("Output (kW)")};
    for (int index = 0; index < std::min(countOf(site.generators), 40); ++index) {
        const Generator& unit = site.generators[index];
        if (unit.count > 1)
            spec.note = phrase("Of one set");
        Trace trace{unit.id, assetColour(site, "generators", index), Mark::Line};
        for (const CostPoint& point : unit.costCurve)
            trace.x.push_back(point.kw);
        for (int point = 0; unit.costCurve.empty() && point <= 40; ++point)
            trace.x.push_back(std::lerp(unit.minKw, unit.maxKw, point / 40.0));
        for (const double kw : trace.x)
            trace.y.push_back(runningCostPerHour(site, unit, kw));
        if (unit.countsAs != CountsAs::Unserved)
            spec.traces.push_back(std::move(trace));
    }
    return spec;
}

} // namespace

std::optional<ChartSpec> inputChart(const Case& site, const std::string& sectionKey) {
    ChartSpec spec{.title = phrase("Demand"), .yLabel = "kW", .time = site.time};
    const auto addLoads = [&](const auto& loads) {
        for (int index = 0; index < countOf(loads); ++index)
            spec.traces.push_back({loads[index].id, assetColour(site, sectionKey, index), Mark::Stacked,
                                   loads[index].powerKw.expand(site.time.steps)});
    };
    if (sectionKey == "loads")
        addLoads(site.loads);
    if (sectionKey == "flexible_loads")
        addLoads(site.flexibleLoads);
    if (sectionKey == "generators")
        spec = costCurves(site);
    if (sectionKey == "renewables") {
        spec.title = phrase("Available power");
        addAvailable(spec, site, "renewables", site.renewables, &Renewable::maxKw);
    }
    for (int index = 0; sectionKey == "grids" && index < countOf(site.grids); ++index) {
        const Grid& connection = site.grids[index];
        auto [buy, sell] = listedPrices(connection, site.time);
        spec.title = phrase("Prices");
        spec.note = phrase("With fees, and any tariff's first tier and tax");
        spec.yLabel = site.currency + "/kWh";
        spec.traces.push_back({phrase("{} buy", connection.id), seriesColour(2 * index), Mark::Steps, std::move(buy)});
        spec.traces.push_back(
            {phrase("{} sell", connection.id), seriesColour(2 * index + 1), Mark::Steps, std::move(sell)});
    }
    return spec.traces.empty() ? std::nullopt : std::optional(spec);
}

std::vector<Figure> caseFigures(const Case& site) {
    const auto total = [](const auto& assets, auto member) {
        return std::accumulate(assets.begin(), assets.end(), 0.0,
                               [&](double sum, const auto& asset) { return sum + asset.*member; });
    };
    std::vector<Generator> units = withSetsApart(site).generators;
    std::erase_if(units, [](const Generator& unit) { return unit.countsAs == CountsAs::Unserved; });
    const Values demand = allDemandKw(site);
    return {{phrase("Peak demand"), formatFixed(maxOf(demand), 1), "kW",
             phrase("{} kWh over {}", formatFixed(sumOf(demand) * site.time.stepHours(), 0),
                    describeDuration(site.time.hours()))},
            {phrase("Generators"), formatNumber(total(units, &Generator::maxKw)), "kW",
             units.size() == 1 ? phrase("1 unit") : phrase("{} units", units.size())},
            {phrase("Renewables"), formatNumber(total(site.renewables, &Renewable::maxKw)), "kW",
             site.renewables.size() == 1 ? phrase("1 plant") : phrase("{} plants", site.renewables.size())},
            {phrase("Storage"), formatNumber(total(site.storage, &Storage::capacityKwh)), "kWh",
             phrase("{} kW of discharge", formatNumber(total(site.storage, &Storage::maxDischargeKw)))},
            {phrase("Grid import"), formatNumber(total(site.grids, &Grid::maxImportKw)), "kW",
             site.grids.empty() ? phrase("an island")
                                : phrase("{} kW of export", formatNumber(total(site.grids, &Grid::maxExportKw)))}};
}

ChartSpec capacityChart(const Case& site) {
    ChartSpec spec{.title = phrase("Available supply against demand"), .yLabel = "kW", .time = site.time};
    addAvailable(spec, site, "renewables", site.renewables, &Renewable::maxKw);
    const Case apart = withSetsApart(site);
    addAvailable(spec, apart, "generators", apart.generators, &Generator::maxKw);
    addAvailable(spec, site, "grids", site.grids, &Grid::maxImportKw);
    for (Trace& trace : spec.traces)
        trace.colour = QColor::fromRgbF((trace.colour.redF() + 1) / 2, (trace.colour.greenF() + 1) / 2,
                                        (trace.colour.blueF() + 1) / 2);
    spec.traces.push_back({phrase("Demand"), {}, Mark::Steps, allDemandKw(site)});
    return spec;
}

} // namespace mgs::ui
