#include "core/programme/unit_treatment.h"

#include <numeric>

namespace mgs {

namespace {

void dropUnitTimes(PlantUnit& unit) {
    unit.startsWarm = true;
    unit.rules.minUp = 1;
    unit.rules.minDown = 1;
    unit.rules.maxUp = unit.rules.steps;
    unit.rules.firstRunMost = unit.rules.steps;
}

/// It is held on wherever it may run, and its offers then begin at nothing.
void makeFractional(PlantUnit& unit) {
    dropUnitTimes(unit);
    unit.isFractional = true;
    unit.switchesFree = true;
    unit.stretches = {convexCurveUnder(unit.stretches)};
    unit.rules.startLimitKw = infinity;
    unit.rules.stopLimitKw = infinity;
    for (int step = 0; step < unit.rules.steps; ++step)
        unit.rules.forcedOn[step] = !unit.rules.forcedOff[step];
}

/// Returns what its starts and stops cost, which the programme then need not follow.
double holdStatuses(PlantUnit& unit, int index, const std::vector<Move>& moves, double hours) {
    dropUnitTimes(unit);
    unit.switchesFree = true;
    const Commitment& commitment = unit.generator->commitment;
    double cost = 0;
    bool wasOn = commitment.initialOn;
    double hoursOff = wasOn ? 0 : commitment.initialHours.value_or(infinity);
    for (int step = 0; step < countOf(moves); ++step) {
        const bool isOn = moves[step].pattern.isOn(index);
        unit.rules.forcedOn[step] = isOn;
        unit.rules.forcedOff[step] = !isOn;
        if (isOn != wasOn)
            cost += isOn ? startCostAfter(commitment, hoursOff) : commitment.stopCost;
        hoursOff = isOn ? 0 : hoursOff + hours;
        wasOn = isOn;
    }
    return cost;
}

} // namespace

std::vector<CostPoint> convexCurveUnder(const std::vector<std::vector<CostPoint>>& stretches) {
    const auto slope = [](const CostPoint& left, const CostPoint& right) {
        return (right.costPerHour - left.costPerHour) / (right.kw - left.kw);
    };
    std::vector<CostPoint> hull{stretches.front().front()};
    for (const std::vector<CostPoint>& points : stretches)
        for (const CostPoint& next : std::span(points).subspan(1)) {
            while (hull.size() > 1 && slope(hull[hull.size() - 2], hull.back()) >= slope(hull.back(), next))
                hull.pop_back();
            hull.push_back(next);
        }
    return hull;
}

std::vector<int> largestFirst(const Plant& plant) {
    std::vector<int> order(plant.units.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](int left, int right) {
        return plant.units[left].generator->maxKw > plant.units[right].generator->maxKw;
    });
    return order;
}

void relaxUnits(const Plant& plant, std::span<const int> units, double mostPatterns, Treatments& treatments) {
    double patterns = 1;
    int twins = 0;
    for (const int index : units) {
        const PlantUnit& unit = plant.units[index];
        twins = unit.isTwin ? twins + 1 : 1;
        const bool hasChoice = !unit.isAlwaysForced();
        if (hasChoice)
            patterns = patterns * (twins + 1) / twins;
        // A fraction of a unit has no status that a steady input or by-product could follow.
        const bool staysWhole = patterns <= mostPatterns || !hasChoice || unit.flowsWhileOn();
        treatments[index] = staysWhole ? Treatment::Untimed : Treatment::Fractional;
    }
}

Plant treated(Plant plant, const Treatments& treatments, const std::vector<Move>& moves) {
    for (int index = 0; index < countOf(plant.units); ++index) {
        PlantUnit& unit = plant.units[index];
        const Treatment treatment = treatments[index];
        // Twins can change places only while they are treated alike, and held ones each have their own statuses.
        unit.isTwin = unit.isTwin && treatment != Treatment::Held && treatments[index - 1] == treatment;
        switch (treatment) {
        case Treatment::Fractional: makeFractional(unit); break;
        case Treatment::Untimed: dropUnitTimes(unit); break;
        case Treatment::Held: plant.constantCost += holdStatuses(unit, index, moves, plant.hours); break;
        case Treatment::Exact: break;
        }
    }
    return plant;
}

} // namespace mgs
