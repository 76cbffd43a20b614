#include "core/base/text.h"
#include "core/scheduling/explain/shedding.h"
#include "core/summary/flexible_tables.h"
#include "ui/results/result_charts.h"
#include "ui/style/theme.h"

namespace mgs::ui {
namespace {

/// What the vehicles, or the other flexible loads, of one form of energy draw, against what they would if left alone.
ChartSpec drawChart(const Result& result, Carrier form, bool ofVehicles) {
    const Case& site = result.inputs;
    const std::string title = ofVehicles         ? phrase("Charging of vehicles")
                              : isElectric(form) ? phrase("Flexible load before and after")
                                                 : phrase("Flexible {} load before and after", energyNounOf(form));
    ChartSpec spec{.title = title, .yLabel = "kW", .time = site.time};
    Values usualKw(site.time.steps);
    for (int index = 0; index < countOf(site.flexibleLoads); ++index) {
        const FlexibleLoad& load = site.flexibleLoads[index];
        if (energyFormOf(site, load.bus) != form || (load.type == Flexibility::Charging) != ofVehicles)
            continue;
        const Values kw = usualDrawKw(load, site.time);
        std::transform(usualKw.begin(), usualKw.end(), kw.begin(), usualKw.begin(), std::plus<>());
        spec.traces.push_back({phrase("{}, as served", load.id), assetColour(site, "flexible_loads", index),
                               Mark::Stacked, result.schedule.flexibleLoads[index].servedKw});
    }
    if (!spec.traces.empty())
        spec.traces.push_back({.name = ofVehicles ? phrase("At full power from arrival") : phrase("As wanted"),
                               .colour = {},
                               .y = usualKw,
                               .dashed = true});
    return spec;
}

ChartSpec bufferChart(const Result& result) {
    const Case& site = result.inputs;
    ChartSpec spec{.title = phrase("Level of deferrable loads"),
                   .yLabel = "kWh",
                   .time = site.time,
                   .note = phrase("Each buffer's size is dashed")};
    for (int index = 0; index < countOf(site.flexibleLoads); ++index) {
        const FlexibleLoad& load = site.flexibleLoads[index];
        if (load.type != Flexibility::Deferrable)
            continue;
        const double sizeKwh = load.storageKwh.value_or(0);
        const QColor colour = assetColour(site, "flexible_loads", index);
        Values levelsKwh = result.schedule.flexibleLoads[index].levelKwh;
        levelsKwh.insert(levelsKwh.begin(), FlexibleLoad::initialFill * sizeKwh);
        spec.traces.push_back({load.id, colour, Mark::Line, levelsKwh});
        spec.traces.push_back({.name = phrase("{} ceiling", load.id),
                               .colour = colour,
                               .y = Values(site.time.steps, sizeKwh),
                               .dashed = true,
                               .inLegend = false});
    }
    return spec;
}

} // namespace

Blocks flexibleLoadBlocks(const Result& result) {
    Blocks blocks{vehicleFigures(result)};
    for (const bool ofVehicles : {true, false})
        for (const Carrier form : energyFormsOf(result.inputs))
            blocks.emplace_back(drawChart(result, form, ofVehicles));
    blocks.insert(blocks.end(),
                  {bufferChart(result), vehicleTable(result), flexibilityTable(result), bufferTable(result)});
    return blocks;
}

} // namespace mgs::ui
