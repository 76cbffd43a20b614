#include "core/programme/schedule_of.h"

#include "core/model/quantities.h"
#include "core/model/store_groups.h"
#include "core/powerflow/dc_flow.h"
#include "core/programme/congested_step.h"
#include "core/programme/marginal_prices.h"

#include <utility>

namespace mgs {

namespace {

/// A number that is six decimals and rounding noise loses the noise, which people would otherwise have to read.
double tidied(double number) {
    constexpr double perLastDecimal = 1e6;
    constexpr double mostNoise = 2e-8;
    // Adding zero turns −0 into 0.
    const double rounded = std::round(number * perLastDecimal) / perLastDecimal + 0.0;
    return std::abs(number - rounded) < mostNoise ? rounded : number;
}

/// Whether a unit that is held on only because that is free can be shown off: it gives nothing, no reserve counts on
/// it, and no rule holds it on.
bool canBeShownOff(const Plant& plant, const PlantUnit& unit, int step, double kw) {
    if (!unit.isFreeToRun || kw != 0)
        return false;
    const Commitment& commitment = unit.generator->commitment;
    const bool mayHoldReserve = plant.reserve.neededKw[step] > 0 || plant.reserve.coversUnits[step];
    const bool mustRun = pinnedState(commitment, step).value_or(commitment.mustRun);
    const bool mayOweTime = step == 0 && commitment.initialOn && commitment.initialHours;
    return !mayHoldReserve && !mustRun && !mayOweTime;
}

void enterUnitOutput(const Plant& plant, const PlantUnit& unit, int step, double kw, Schedule& schedule) {
    GeneratorSchedule& plan = schedule.generators[unit.asset];
    plan.kw[step] = tidied(kw);
    if (canBeShownOff(plant, unit, step, plan.kw[step]))
        plan.on[step] = 0;
}

/// `chosenKw` is what the port injects beyond its fixed part.
void enterPort(const Port& port, int step, double chosenKw, Schedule& schedule) {
    const double injectedKw = tidied(port.terms[step].fixedKw + chosenKw);
    const double takenKw = 0.0 - injectedKw; // A plain minus would make −0 of 0.
    switch (port.role) {
    case Port::Role::Load:
        schedule.loads[port.asset].servedKw[step] = takenKw;
        schedule.loads[port.asset].unservedKw[step] = tidied(chosenKw);
        break;
    case Port::Role::Flexible: schedule.flexibleLoads[port.asset].servedKw[step] = takenKw; break;
    case Port::Role::Renewable: schedule.renewables[port.asset].kw[step] = injectedKw; break;
    case Port::Role::Grid:
        // A connection may have two ports, so each adds to it.
        if (injectedKw > 0)
            schedule.grids[port.asset].importKw[step] += injectedKw;
        else
            schedule.grids[port.asset].exportKw[step] += takenKw;
        break;
    case Port::Role::Spill: schedule.buses[port.asset].spillKw[step] = takenKw; break;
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
        const double share = stores.size() == 1 ? 1 : site.storage[index].capacityKwh / totalKwh;
        StorageSchedule& plan = schedule.storage[index];
        for (int step = 0; step < plant.steps; ++step) {
            const Move& move = moves[step];
            Values& directionKw = move.netKw > 0 ? plan.dischargeKw : plan.chargeKw;
            directionKw[step] = tidied(share * std::abs(move.netKw));
            // The programme lets the energy pass its limits by a margin for rounding.
            const double energyKwh = std::clamp(move.energyKwh, plant.store.floorKwh, plant.store.ceilingKwh);
            plan.energyKwh[step] = tidied(share * energyKwh);
        }
    }
}

/// The merit order dumps anywhere on an island. This moves the dumping to where the surplus arises, so that it loads no
/// line.
void spreadSpill(const Case& site, const BusIndex& buses, const Plant& plant, int step, Schedule& schedule) {
    for (const std::vector<int>& members : plant.islands(step).buses) {
        if (members.size() == 1 || (plant.isCongested(step) && contains(members, plant.store.bus)))
            continue;
        double leftKw = 0;
        for (const int bus : members)
            leftKw += std::exchange(schedule.buses[bus].spillKw[step], 0);
        if (leftKw == 0)
            continue;
        const Values surplusKw = netInjectionKw(site, buses, schedule, step);
        for (const int bus : members) {
            const double dumpedKw = std::clamp(surplusKw[bus], 0.0, leftKw);
            schedule.buses[bus].spillKw[step] = dumpedKw;
            leftKw -= dumpedKw;
        }
    }
}

void enterLineFlows(const Case& site, const Plant& plant, Schedule& schedule) {
    const BusIndex buses(site);
    const auto powerFlows = dcFlowsByStep(site);
    for (int step = 0; step < plant.steps; ++step) {
        spreadSpill(site, buses, plant, step, schedule);
        const Values kw = powerFlows[step]->flowsKw(netInjectionKw(site, buses, schedule, step));
        for (int line = 0; line < countOf(kw); ++line)
            schedule.lines[line].kw[step] = tidied(kw[line]);
    }
}

void enterBusPrices(const Plant& plant, const std::vector<Values>& pricesByIsland, Schedule& schedule) {
    for (int bus = 0; bus < countOf(schedule.buses); ++bus)
        for (int step = 0; step < plant.steps; ++step)
            schedule.buses[bus].pricePerKwh[step] = tidied(pricesByIsland[step][plant.islands(step).ofBus[bus]]);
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
    CongestedStep congested(plant, order);
    MeritOrder::Dispatch dispatch;
    MarginalPrices prices(plant);
    const int units = countOf(plant.units);
    for (int step = 0; step < plant.steps; ++step) {
        order.beginStep(step);
        order.dispatch(moves[step], dispatch);
        prices.add(moves[step], dispatch);
        if (plant.isCongested(step))
            congested.redispatch(moves[step], dispatch);
        for (int unit = 0; unit < units; ++unit)
            enterUnitOutput(plant, plant.units[unit], step, dispatch.kw[unit], schedule);
        for (int port = 0; port < countOf(plant.ports); ++port)
            enterPort(plant.ports[port], step, dispatch.kw[units + port], schedule);
    }
    enterStores(site, plant, moves, schedule);
    if (!site.lines.empty())
        enterLineFlows(site, plant, schedule);
    enterBusPrices(plant, prices.finish(), schedule);
    return schedule;
}

} // namespace mgs
