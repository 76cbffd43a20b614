#include "core/summary/fuel_tanks.h"

#include "core/base/text.h"
#include "core/summary/trade_units.h"

namespace mgs {
namespace {

std::string fuelWithUnit(const Fuel& fuel) {
    return fuel.id + " (" + fuel.unit + ")";
}

} // namespace

std::vector<FuelDelivery> deliveriesOf(const Result& result, int fuel) {
    const Fuel& stock = result.inputs.fuels[fuel];
    std::vector<FuelDelivery> deliveries;
    if (!stock.tank)
        return deliveries;
    const Values levels = tankLevels(result.inputs, fuel, result.schedule);
    for (const TankSpell& spell : tankSpells(stock, result.inputs.time)) {
        const int step = spell.steps.begin;
        const double before = step == 0 ? *stock.tank * stock.initialLevel : levels[step - 1];
        if (spell.delivered)
            deliveries.push_back(
                {step, before, std::min(*stock.tank - before, stock.deliveryAmount.value_or(infinity))});
    }
    return deliveries;
}

Table tankTable(const Result& result) {
    const Case& site = result.inputs;
    Table table{phrase("Fuel tanks"),
                {{phrase("Fuel")},
                 {phrase("Tank"), 0},
                 {phrase("At the start"), 0},
                 {phrase("Delivered"), 0},
                 {phrase("Deliveries"), 0},
                 {phrase("Lowest"), 0},
                 {phrase("Lowest on")},
                 {phrase("At the end"), 0}}};
    for (int index = 0; index < countOf(site.fuels); ++index) {
        const Fuel& fuel = site.fuels[index];
        if (!fuel.tank)
            continue;
        const Values levels = tankLevels(site, index, result.schedule);
        const std::vector<FuelDelivery> deliveries = deliveriesOf(result, index);
        double delivered = 0;
        for (const FuelDelivery& delivery : deliveries)
            delivered += delivery.amount;
        const double size = *fuel.tank;
        const auto addRow = [&](const std::string& name, double scale) {
            table.rows.push_back({name, scale * size, scale * size * fuel.initialLevel, scale * delivered,
                                  1.0 * countOf(deliveries), scale * minOf(levels),
                                  Calendar(site.time).label(positionOf(levels, minOf(levels))), scale * levels.back()});
        };
        addRow(fuelWithUnit(fuel), 1);
        if (const OptionalNumber gallonsPerUnit = gallonsOf(site, 1, fuel.unit))
            addRow(phrase("{} (gal)", fuel.id), *gallonsPerUnit);
    }
    return table;
}

Table deliveryTable(const Result& result) {
    const Case& site = result.inputs;
    Table table{phrase("Fuel deliveries"),
                {{phrase("Fuel")},
                 {phrase("Time")},
                 {phrase("Level before"), 0},
                 {phrase("Delivered"), 0},
                 {phrase("Level after"), 0}}};
    const Calendar calendar(site.time);
    for (int fuel = 0; fuel < countOf(site.fuels); ++fuel)
        for (const FuelDelivery& delivery : deliveriesOf(result, fuel))
            table.rows.push_back({fuelWithUnit(site.fuels[fuel]), Moment{calendar.local(delivery.step)},
                                  delivery.levelBefore, delivery.amount, delivery.levelBefore + delivery.amount});
    return table;
}

} // namespace mgs
