#include "core/programme/plant_part.h"

namespace mgs {

namespace {

template <class Item>
std::vector<Item> itemsWithin(const std::vector<Item>& byStep, Span steps) {
    if (byStep.empty())
        return {};
    return {byStep.begin() + steps.begin, byStep.begin() + steps.end};
}

std::vector<SideFlow> sidesWithin(std::vector<SideFlow> sides, Span steps) {
    for (SideFlow& side : sides)
        side.kwPerKw = itemsWithin(side.kwPerKw, steps);
    return sides;
}

PlantUnit unitWithin(PlantUnit unit, Span steps) {
    UnitRules& rules = unit.rules;
    rules.steps = steps.size();
    rules.availableKw = itemsWithin(rules.availableKw, steps);
    rules.forcedOn = itemsWithin(rules.forcedOn, steps);
    rules.forcedOff = itemsWithin(rules.forcedOff, steps);
    unit.extraRates = itemsWithin(unit.extraRates, steps);
    unit.sides = sidesWithin(unit.sides, steps);
    return unit;
}

Reservoir storeWithin(Reservoir store, Span steps) {
    if (steps.begin > 0)
        store.initialKwh = store.leastKwh[steps.begin - 1];
    store.mostChargeKw = itemsWithin(store.mostChargeKw, steps);
    store.mostDischargeKw = itemsWithin(store.mostDischargeKw, steps);
    store.leastKwh = itemsWithin(store.leastKwh, steps);
    return store;
}

ReserveNeed reserveWithin(ReserveNeed need, Span steps) {
    for (Values* byStep : {&need.neededKw, &need.countedKw, &need.largestGridKw, &need.perLoadKw})
        *byStep = itemsWithin(*byStep, steps);
    need.coversUnits = itemsWithin(need.coversUnits, steps);
    for (Values& byStep : need.countedBehindKw)
        byStep = itemsWithin(byStep, steps);
    for (PlantPath& path : need.paths)
        path.efficiency = itemsWithin(path.efficiency, steps);
    return need;
}

} // namespace

Plant partOf(const Plant& whole, Span steps, const Values& storedValues) {
    Plant part;
    part.steps = steps.size();
    part.hours = whole.hours;
    for (const PlantUnit& unit : whole.units)
        part.units.push_back(unitWithin(unit, steps));
    for (const Port& port : whole.ports)
        part.ports.push_back({port.role, port.asset, port.bus, port.firm, itemsWithin(port.terms, steps),
                              sidesWithin(port.sides, steps)});
    part.store = storeWithin(whole.store, steps);
    part.reserve = reserveWithin(whole.reserve, steps);
    part.layouts = whole.layouts;
    part.layoutOfStep = itemsWithin(whole.layoutOfStep, steps);
    part.lines = whole.lines;
    part.linesAtRisk = itemsWithin(whole.linesAtRisk, steps);
    part.hasLoops = whole.hasLoops;
    part.isCoupled = whole.isCoupled;
    part.ampleKw = whole.ampleKw;
    part.converterUnits = whole.converterUnits;
    part.deliveryPrices = itemsWithin(whole.deliveryPrices, steps);

    part.hasOpenPast = steps.begin > 0;
    if (part.hasOpenPast)
        part.store.openingPrice = storedValues[steps.begin - 1];
    if (steps.end < whole.steps) {
        part.store.finalKwh = 0;
        part.store.closingPrice = storedValues[steps.end - 1];
    }
    return part;
}

} // namespace mgs
