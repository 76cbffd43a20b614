#include "core/summary/flexible_tables.h"

#include "core/model/carriers.h"
#include "core/summary/figure_text.h"
#include "core/summary/flexible_figures.h"

namespace mgs {

std::vector<Figure> vehicleFigures(const Result& result) {
    const Case& site = result.inputs;
    const std::vector<FleetTotals> fleets = fleetTotalsOf(result);
    if (fleets.empty())
        return {};
    FleetTotals all{};
    Values drawnKw(result.schedule.steps);
    Values fromArrivalKw(result.schedule.steps);
    for (const FleetTotals& fleet : fleets) {
        all.deliveredKwh += fleet.deliveredKwh;
        all.missedKwh += fleet.missedKwh;
        all.sessions += fleet.sessions;
        all.missedSessions += fleet.missedSessions;
        const Values usualKw = usualDrawKw(site.flexibleLoads[fleet.load], site.time);
        for (int step = 0; step < result.schedule.steps; ++step) {
            drawnKw[step] += result.schedule.flexibleLoads[fleet.load].servedKw[step];
            fromArrivalKw[step] += usualKw[step];
        }
    }
    const bool misses = all.missedSessions > 0;
    std::vector<Figure> figures{
        {phrase("Vehicles' energy"), quantityText(all.deliveredKwh), "kWh",
         phrase("in {} sessions", formatNumber(all.sessions))},
        {phrase("Sessions missed"), formatNumber(all.missedSessions), "",
         misses ? phrase("short by {} kWh in all", quantityText(all.missedKwh)) : phrase("every vehicle is charged"),
         misses},
        {phrase("Charging peak"), quantityText(maxOf(drawnKw)), "kW",
         phrase("{} kW at full power from arrival", quantityText(maxOf(fromArrivalKw)))}};
    if (const OptionalNumber saving = chargingSavingOf(result).onBill)
        figures.push_back({phrase("Managing saves"), moneyText(*saving), site.currency,
                           phrase("at most: on the bill, with all else as scheduled")});
    return figures;
}

Table flexibilityTable(const Result& result) {
    const Case& site = result.inputs;
    Table table{phrase("Flexible loads"),
                {{phrase("Load")},
                 {.title = phrase("Wanted (kWh)"), .decimals = 1, .showsZeros = true},
                 {.title = phrase("Served (kWh)"), .decimals = 1, .showsZeros = true},
                 {.title = phrase("Cut or moved (kWh)"), .decimals = 1, .showsZeros = true},
                 {phrase("Missed (kWh)"), 1}}};
    const double hours = site.time.stepHours();
    std::set<bool> areElectric;
    for (int index = 0; index < countOf(site.flexibleLoads); ++index) {
        const FlexibleLoad& load = site.flexibleLoads[index];
        const FlexibleSchedule& plan = result.schedule.flexibleLoads[index];
        const Values usualKw = usualDrawKw(load, site.time);
        const double servedKwh = sumOf(plan.servedKw) * hours;
        const double missedKwh = sumOf(plan.unservedKw) * hours;
        double reducedKwh = 0;
        for (size_t step = 0; step < usualKw.size(); ++step)
            reducedKwh += std::max(0.0, usualKw[step] - plan.servedKw[step]) * hours;
        const double wantedKwh = load.type == Flexibility::Charging ? servedKwh + missedKwh : sumOf(usualKw) * hours;
        table.rows.push_back({load.id, wantedKwh, servedKwh, reducedKwh, missedKwh});
        areElectric.insert(isElectric(site, load.bus));
    }
    if (!areElectric.contains(false))
        table.addTotal({1, 2, 3, 4});
    return table.dropEmptyColumns();
}

Table vehicleTable(const Result& result) {
    Table table{phrase("Vehicles"),
                {{phrase("Fleet")},
                 {phrase("Needed (kWh)"), 1},
                 {phrase("Delivered (kWh)"), 1},
                 {phrase("Missed (kWh)"), 1},
                 {phrase("Sessions")},
                 {phrase("Sessions missed")},
                 {phrase("Peak (kW)"), 1},
                 {phrase("Peak from arrival (kW)"), 1}}};
    std::vector<std::string> notes;
    for (const FleetTotals& fleet : fleetTotalsOf(result)) {
        table.rows.push_back({result.inputs.flexibleLoads[fleet.load].id, fleet.neededKwh, fleet.deliveredKwh,
                              fleet.missedKwh, fleet.sessions, fleet.missedSessions, fleet.peakKw,
                              fleet.peakFromArrivalKw});
        if (fleet.missedSessions > 0)
            notes = {phrase("Vehicles that come together share what is missed, so each of them counts as a missed "
                            "session.")};
    }
    table.addTotal({1, 2, 3, 4, 5});
    const ChargingSaving saving = chargingSavingOf(result);
    if (saving.onBill)
        notes.push_back(phrase("Billed again with the vehicles charging from arrival, and all else as scheduled, the "
                               "grid would cost {} {} more. The charging study solves both ways for the exact saving.",
                               formatFixed(*saving.onBill, 2), result.inputs.currency));
    else if (!saving.whyNot.empty())
        notes.push_back(phrase("What managing saves cannot be read from this schedule, since {}. The charging study "
                               "solves both ways.",
                               saving.whyNot));
    table.note = join(notes, " ");
    return table;
}

Table bufferTable(const Result& result) {
    Table table{phrase("Buffers of deferrable loads"),
                {{phrase("Load")},
                 {phrase("Size (kWh)"), 1},
                 {phrase("Lowest (kWh)"), 1},
                 {phrase("Highest (kWh)"), 1},
                 {phrase("Final (kWh)"), 1},
                 {phrase("Peak draw (kW)"), 1}}};
    for (size_t index = 0; index < result.inputs.flexibleLoads.size(); ++index) {
        const FlexibleLoad& load = result.inputs.flexibleLoads[index];
        const FlexibleSchedule& plan = result.schedule.flexibleLoads[index];
        if (load.type == Flexibility::Deferrable)
            table.rows.push_back({load.id, load.storageKwh.value_or(0), minOf(plan.levelKwh), maxOf(plan.levelKwh),
                                  plan.levelKwh.back(), maxOf(plan.servedKw)});
    }
    return table;
}

} // namespace mgs
