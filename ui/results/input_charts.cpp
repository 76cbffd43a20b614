#include "ui/results/input_charts.h"

#include "core/model/quantities.h"
#include "core/model/sets.h"
#include "core/model/tariff_calendar.h"
#include "core/model/units.h"
#include "core/scheduling/explain/shedding.h"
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

/// Of one form of energy, with flexible loads left alone.
Values allDemandKw(const Case& site, Carrier form = Carrier::Ac) {
    Values kw(site.time.steps);
    for (int step = 0; step < site.time.steps; ++step)
        kw[step] = isElectric(form) ? electricDemandKw(site, step) : demandKw(site, form, step);
    for (const FlexibleLoad& load : site.flexibleLoads)
        if (energyFormOf(site, load.bus) == form) {
            const Values usualKw = usualDrawKw(load, site.time);
            std::transform(kw.begin(), kw.end(), usualKw.begin(), kw.begin(), std::plus<>());
        }
    return kw;
}

/// Electricity is piled up. Any other carrier is a line, since its kW are not to be added to those.
Trace traceOfAsset(const Case& site, const std::string& key, int index, const auto& asset, Values kw) {
    const Carrier carrier = carrierOf(site, asset.bus);
    return {isElectric(carrier) ? asset.id : phrase("{} ({})", asset.id, energyNounOf(carrier)),
            assetColour(site, key, index), isElectric(carrier) ? Mark::Stacked : Mark::Steps, std::move(kw)};
}

template <class Source>
void addAvailable(ChartSpec& spec, const Case& site, const char* key, const std::vector<Source>& sources,
                  double Source::*ratedKw) {
    for (int index = 0; index < countOf(sources); ++index)
        if (const Source& source = sources[index]; isEquipment(source))
            spec.traces.push_back(
                traceOfAsset(site, key, index, source, scaled(source.availability, source.*ratedKw, site.time.steps)));
}

template <class Asset>
std::vector<Asset> electricAmong(const Case& site, std::vector<Asset> assets) {
    std::erase_if(assets, [&](const Asset& asset) { return !isElectric(site, asset.bus); });
    return assets;
}

/// Fuel cells and engines.
bool makesElectricity(const Case& site, const Converter& converter) {
    return isElectric(site, converter.to) && !isElectric(site, converter.from);
}

ChartSpec efficiencyChart(const Case& site) {
    ChartSpec spec{.title = phrase("Efficiency or COP"), .time = site.time};
    for (int index = 0; index < countOf(site.converters); ++index)
        if (const Converter& converter = site.converters[index]; !converter.efficiency.isConstant())
            spec.traces.push_back({converter.id, assetColour(site, "converters", index), Mark::Steps,
                                   converter.efficiency.expand(site.time.steps)});
    return spec;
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
    for (int index = 0; sectionKey == "loads" && index < countOf(site.loads); ++index)
        spec.traces.push_back(traceOfAsset(site, sectionKey, index, site.loads[index],
                                           site.loads[index].powerKw.expand(site.time.steps)));
    for (int index = 0; sectionKey == "flexible_loads" && index < countOf(site.flexibleLoads); ++index)
        spec.traces.push_back(traceOfAsset(site, sectionKey, index, site.flexibleLoads[index],
                                           usualDrawKw(site.flexibleLoads[index], site.time)));
    if (sectionKey == "converters")
        spec = efficiencyChart(site);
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
    std::vector<Generator> units = electricAmong(site, withSetsApart(site).generators);
    std::erase_if(units, [](const Generator& unit) { return unit.countsAs == CountsAs::Unserved; });
    for (const Converter& converter : site.converters)
        if (makesElectricity(site, converter))
            units.push_back(asUnit(converter));
    const std::vector<Renewable> renewables = electricAmong(site, site.renewables);
    const std::vector<Storage> stores = electricAmong(site, site.storage);
    const std::vector<Grid> grids = electricAmong(site, site.grids);
    const Values demand = allDemandKw(site);
    std::vector<Figure> figures{{phrase("Peak demand"), formatFixed(maxOf(demand), 1), "kW",
                                 phrase("{} kWh over {}", formatFixed(sumOf(demand) * site.time.stepHours(), 0),
                                        describeDuration(site.time.hours()))},
                                {phrase("Generators"), formatNumber(total(units, &Generator::maxKw)), "kW",
                                 units.size() == 1 ? phrase("1 unit") : phrase("{} units", units.size())},
                                {phrase("Renewables"), formatNumber(total(renewables, &Renewable::maxKw)), "kW",
                                 renewables.size() == 1 ? phrase("1 plant") : phrase("{} plants", renewables.size())},
                                {phrase("Storage"), formatNumber(total(stores, &Storage::capacityKwh)), "kWh",
                                 phrase("{} kW of discharge", formatNumber(total(stores, &Storage::maxDischargeKw)))},
                                {phrase("Grid import"), formatNumber(total(grids, &Grid::maxImportKw)), "kW",
                                 grids.empty()
                                     ? phrase("an island")
                                     : phrase("{} kW of export", formatNumber(total(grids, &Grid::maxExportKw)))}};
    for (const Carrier form : energyFormsOf(site))
        if (const Values kw = isElectric(form) ? Values() : allDemandKw(site, form); maxOf(kw) > 0)
            figures.push_back({phrase("{} peak", labelOf(form)), formatFixed(maxOf(kw), 1), "kW",
                               phrase("{} kWh over {}", formatFixed(sumOf(kw) * site.time.stepHours(), 0),
                                      describeDuration(site.time.hours()))});
    return figures;
}

ChartSpec capacityChart(const Case& site) {
    ChartSpec spec{.title = phrase("Available supply against demand"), .yLabel = "kW", .time = site.time};
    addAvailable(spec, site, "renewables", site.renewables, &Renewable::maxKw);
    const Case apart = withSetsApart(site);
    addAvailable(spec, apart, "generators", apart.generators, &Generator::maxKw);
    addAvailable(spec, site, "grids", site.grids, &Grid::maxImportKw);
    std::erase_if(spec.traces, [](const Trace& trace) { return trace.mark != Mark::Stacked; });
    for (int index = 0; index < countOf(site.converters); ++index)
        if (const Converter& converter = site.converters[index]; makesElectricity(site, converter))
            spec.traces.push_back({converter.id, assetColour(site, "converters", index), Mark::Stacked,
                                   scaled(converter.availability, converter.maxKw, site.time.steps)});
    if (!isPlainAc(site))
        spec.note = phrase("Of electricity, before what converters draw or limit");
    for (Trace& trace : spec.traces)
        trace.colour = QColor::fromRgbF((trace.colour.redF() + 1) / 2, (trace.colour.greenF() + 1) / 2,
                                        (trace.colour.blueF() + 1) / 2);
    spec.traces.push_back({phrase("Demand"), {}, Mark::Steps, allDemandKw(site)});
    return spec;
}

} // namespace mgs::ui
