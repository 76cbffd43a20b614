#include "core/programme/schedule_of.h"

#include "core/model/units.h"
#include "core/powerflow/dc_flow.h"
#include "core/programme/congested_step.h"
#include "core/programme/coupled_prices.h"
#include "core/programme/marginal_prices.h"
#include "core/programme/plant_draft.h"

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
bool canBeShownOff(const Plant& plant, int index, int step, double kw) {
    const PlantUnit& unit = plant.units[index];
    if (!unit.isFreeToRun || kw != 0)
        return false;
    const Commitment& commitment = unit.generator->commitment;
    const bool isReserveNeeded = plant.reserve.neededKw[step] > 0 || plant.reserve.coversUnits[step];
    const bool mayHoldReserve = isReserveNeeded && (!unit.firm || plant.poolOfItem(index) != ReserveNeed::noPool);
    const bool mustRun = pinnedState(commitment, step).value_or(commitment.mustRun);
    const bool mayOweTime = step == 0 && commitment.initialOn && commitment.initialHours;
    return !mayHoldReserve && !mustRun && !mayOweTime;
}

/// A fractional unit is as far on as it is loaded.
void enterUnit(const Plant& plant, int index, int step, const Pattern& pattern, double kw, Schedule& schedule) {
    const PlantUnit& unit = plant.units[index];
    const double shownKw = outputOfUnit(schedule, unit.asset)[step] = tidied(kw);
    if (pattern.isOn(index) && !canBeShownOff(plant, index, step, shownKw))
        statusOfUnit(schedule, unit.asset)[step] = unit.isFractional ? kw / unit.rules.availableKw[step] : 1;
}

void enterConverterInputs(const Case& site, Schedule& schedule) {
    for (size_t index = 0; index < site.converters.size(); ++index) {
        const Converter& converter = site.converters[index];
        ConverterSchedule& plan = schedule.converters[index];
        const bool isSwitched = hasStatus(converter);
        for (int step = 0; step < schedule.steps; ++step) {
            if (!isSwitched)
                plan.on[step] = plan.kw[step] > 0 ? 1 : 0;
            plan.inputKw[step] =
                tidied(plan.kw[step] / converter.efficiency.at(step) + converter.noLoadKw * plan.on[step]);
        }
    }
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
    case Port::Role::Flexible: schedule.flexibleLoads[port.asset].servedKw[step] += takenKw; break;
    case Port::Role::Renewable: schedule.renewables[port.asset].kw[step] = injectedKw; break;
    case Port::Role::Grid:
        // A connection may have two ports, so each adds to it.
        if (injectedKw > 0)
            schedule.grids[port.asset].importKw[step] += injectedKw;
        else
            schedule.grids[port.asset].exportKw[step] += takenKw;
        break;
    case Port::Role::Spill: schedule.buses[port.asset].spillKw[step] = takenKw; break;
    case Port::Role::Reverse: schedule.converters[port.asset].reverseKw[step] = injectedKw; break;
    case Port::Role::StandIn:
        if (port.asset >= 0) {
            schedule.storage[port.asset].dischargeKw[step] = std::max(0.0, injectedKw);
            schedule.storage[port.asset].chargeKw[step] = std::max(0.0, takenKw);
        }
        break;
    }
}

/// Alike stores share in proportion to their size.
void enterStores(const Case& site, const Plant& plant, const std::vector<Move>& moves, Schedule& schedule) {
    const std::vector<int>& stores = plant.store.assets;
    double totalKwh = 0;
    for (const int index : stores)
        totalKwh += site.storage[index].capacityKwh;
    for (const int index : stores) {
        const double share = stores.size() == 1 ? 1 : site.storage[index].capacityKwh / totalKwh;
        StorageSchedule& plan = schedule.storage[index];
        for (int step = 0; step < plant.steps; ++step) {
            const Move& move = moves[step];
            plan.dischargeKw[step] = tidied(share * std::max(0.0, move.netKw));
            plan.chargeKw[step] = tidied(share * std::max(0.0, -move.netKw));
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
        if (members.size() == 1 || (plant.isCongested(step) && !plant.lines.empty() &&
                                    (plant.isCoupled || contains(members, plant.store.bus))))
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
        if (dumpsAlikeEverywhere(site))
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

/// Tells `prices`, if given, of each step's dispatch.
Schedule dispatchedSchedule(const Case& site, const Plant& plant, const std::vector<Move>& moves,
                            const Schedule* followed, MarginalPrices* prices) {
    Schedule schedule = blankSchedule(site);
    if (followed != nullptr) {
        schedule.storage = followed->storage;
        for (size_t load = 0; load < schedule.flexibleLoads.size(); ++load) {
            schedule.flexibleLoads[load].unservedKw = followed->flexibleLoads[load].unservedKw;
            schedule.flexibleLoads[load].levelKwh = followed->flexibleLoads[load].levelKwh;
        }
    }
    MeritOrder order(plant);
    CongestedStep congested(plant, order);
    MeritOrder::Dispatch dispatch;
    const int units = countOf(plant.units);
    for (int step = 0; step < plant.steps; ++step) {
        order.beginStep(step);
        if (plant.isCoupled) {
            order.commit(moves[step].pattern);
            dispatch.kw.assign(units + plant.ports.size(), 0);
        } else {
            order.dispatch(moves[step], dispatch);
        }
        if (prices != nullptr)
            prices->add(moves[step], dispatch);
        if (plant.isCongested(step))
            congested.redispatch(moves[step], dispatch);
        for (int unit = 0; unit < units; ++unit)
            enterUnit(plant, unit, step, moves[step].pattern, dispatch.kw[unit], schedule);
        for (int port = 0; port < countOf(plant.ports); ++port)
            enterPort(plant.ports[port], step, dispatch.kw[units + port], schedule);
    }
    enterConverterInputs(site, schedule);
    enterStores(site, plant, moves, schedule);
    if (!site.lines.empty())
        enterLineFlows(site, plant, schedule);
    return schedule;
}

} // namespace

Schedule unpricedScheduleOf(const Case& site, const Plant& plant, const std::vector<Move>& moves,
                            const Schedule* followed) {
    return dispatchedSchedule(site, plant, moves, followed, nullptr);
}

Schedule scheduleOf(const Case& site, const Plant& plant, const std::vector<Move>& moves) {
    if (plant.isCoupled) {
        Schedule schedule = unpricedScheduleOf(site, plant, moves);
        const std::vector<Values> prices = coupledPricesOf(site, plant, moves);
        for (size_t bus = 0; bus < prices.size(); ++bus)
            std::transform(prices[bus].begin(), prices[bus].end(), schedule.buses[bus].pricePerKwh.begin(), tidied);
        return schedule;
    }
    MarginalPrices prices(plant);
    Schedule schedule = dispatchedSchedule(site, plant, moves, nullptr, &prices);
    enterBusPrices(plant, prices.finish(), schedule);
    return schedule;
}

} // namespace mgs
