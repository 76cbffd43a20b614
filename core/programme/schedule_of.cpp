#include "core/programme/schedule_of.h"

#include "core/model/quantities.h"
#include "core/powerflow/dc_flow.h"
#include "core/programme/marginal_prices.h"
#include "core/programme/plant_of.h"

#include <utility>

namespace mgs {

namespace {

/// Without the last digits of rounding noise, which people would have to read.
double tidied(double number) {
    const double rounded = std::round(number * 1e6) / 1e6 + 0.0;
    return std::abs(number - rounded) < 2e-8 ? rounded : number;
}

void enterPort(const Port& port, int step, double kw, Schedule& schedule) {
    const double totalKw = tidied(port.terms[step].fixedKw + kw);
    switch (port.role) {
    case Port::Role::Load:
        schedule.loads[port.asset].servedKw[step] = 0.0 - totalKw;
        schedule.loads[port.asset].unservedKw[step] = tidied(kw);
        break;
    case Port::Role::Flexible: schedule.flexibleLoads[port.asset].servedKw[step] = 0.0 - totalKw; break;
    case Port::Role::Renewable: schedule.renewables[port.asset].kw[step] = totalKw; break;
    case Port::Role::Grid:
        (totalKw > 0 ? schedule.grids[port.asset].importKw : schedule.grids[port.asset].exportKw)[step] +=
            std::abs(totalKw);
        break;
    case Port::Role::Spill: schedule.buses[port.asset].spillKw[step] = 0.0 - totalKw; break;
    case Port::Role::StandIn: break;
    }
}

/// Alike stores share in proportion to their size.
void enterStores(const Case& site, const Plant& plant, const std::vector<Move>& moves, Schedule& schedule) {
    const std::vector<int> stores = workingStores(site);
    double totalKwh = 0;
    for (const int index : stores)
        totalKwh += site.storage[index].capacityKwh;
    for (const int index : stores) {
        const double part = stores.size() == 1 ? 1 : site.storage[index].capacityKwh / totalKwh;
        StorageSchedule& plan = schedule.storage[index];
        for (int step = 0; step < plant.steps; ++step) {
            const Move& move = moves[step];
            (move.netKw > 0 ? plan.dischargeKw : plan.chargeKw)[step] = tidied(part * std::abs(move.netKw));
            plan.energyKwh[step] =
                tidied(part * std::clamp(move.energyKwh, plant.store.floorKwh, plant.store.ceilingKwh));
        }
    }
}

/// Surplus is dumped where it arises, so that it loads no line.
void spreadSpill(const Case& site, const BusIndex& buses, const Islands& islands, int step, Schedule& schedule) {
    for (const std::vector<int>& members : islands.buses) {
        double leftKw = members.size() > 1 ? std::exchange(schedule.buses[members.front()].spillKw[step], 0) : 0;
        if (leftKw == 0)
            continue;
        const Values surplusKw = netInjectionKw(site, buses, schedule, step);
        for (const int bus : members)
            leftKw -= schedule.buses[bus].spillKw[step] = std::clamp(surplusKw[bus], 0.0, leftKw);
    }
}

void enterFlows(const Case& site, const Plant& plant, Schedule& schedule) {
    const BusIndex buses(site);
    const auto flows = dcFlowsByStep(site);
    for (int step = 0; step < plant.steps; ++step) {
        spreadSpill(site, buses, plant.islands(step), step, schedule);
        const Values kw = flows[step]->flowsKw(netInjectionKw(site, buses, schedule, step));
        for (int line = 0; line < countOf(kw); ++line)
            schedule.lines[line].kw[step] = tidied(kw[line]);
    }
}

} // namespace

Schedule commitmentOf(const Case& site, const Plant& plant, const std::vector<Move>& moves) {
    Schedule schedule = blankSchedule(site);
    for (int unit = 0; unit < countOf(plant.units); ++unit)
        for (int step = 0; step < plant.steps; ++step)
            schedule.generators[plant.units[unit].asset].on[step] = moves[step].pattern.isOn(unit) ? 1 : 0;
    return schedule;
}

Schedule scheduleOf(const Case& site, const Plant& plant, const std::vector<Move>& moves) {
    Schedule schedule = commitmentOf(site, plant, moves);
    MeritOrder order(plant);
    MeritOrder::Dispatch dispatch;
    MarginalPrices prices(plant);
    const int units = countOf(plant.units);
    for (int step = 0; step < plant.steps; ++step) {
        order.beginStep(step);
        order.dispatch(moves[step], dispatch);
        prices.add(moves[step], dispatch);
        for (int index = 0; index < units; ++index) {
            const PlantUnit& unit = plant.units[index];
            GeneratorSchedule& plan = schedule.generators[unit.asset];
            plan.kw[step] = tidied(dispatch.kw[index]);
            // A unit that was held on only because that is free is shown off where it is not needed.
            if (unit.isFreeToRun && plan.kw[step] == 0 && plant.reserve.neededKw[step] <= 0 &&
                !plant.reserve.coversUnits[step] &&
                !pinnedState(unit.generator->commitment, step).value_or(unit.generator->commitment.mustRun) &&
                !(unit.generator->commitment.initialOn && step == 0 && unit.generator->commitment.initialHours))
                plan.on[step] = 0;
        }
        for (int index = 0; index < countOf(plant.ports); ++index)
            enterPort(plant.ports[index], step, dispatch.kw[units + index], schedule);
    }
    enterStores(site, plant, moves, schedule);
    if (!site.lines.empty())
        enterFlows(site, plant, schedule);
    const std::vector<Values> byIsland = prices.finish();
    for (int bus = 0; bus < countOf(site.buses); ++bus)
        for (int step = 0; step < plant.steps; ++step)
            schedule.buses[bus].pricePerKwh[step] = tidied(byIsland[step][plant.islands(step).ofBus[bus]]);
    return schedule;
}

} // namespace mgs
