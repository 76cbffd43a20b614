#include "core/model/instance.h"

#include "core/model/backup.h"
#include "core/model/editing.h"
#include "core/model/fuel.h"
#include "core/model/units.h"

namespace mgs {

Instance::Instance(Case whole)
    : Case(std::move(whole)), owedKwh(flexibleLoads.size()), paidPeaksKw(grids.size()), backupKwh(backupNeedKwh(*this)),
      peakLimits(grids.size()) {
    for (const FlexibleLoad& load : flexibleLoads) {
        sessions.push_back(sessionsOf(load, time));
        const double kwh = FlexibleLoad::initialFill * load.storageKwh.value_or(0);
        buffers.push_back({kwh, kwh});
    }
}

Instance Instance::slice(Span span) const {
    Instance part(sliceCase(*this, span));
    // A wall-clock start would be ambiguous in the hour that autumn repeats.
    part.time.start = time.start;
    part.skippedSteps = skippedSteps + span.begin;
    if (!backupKwh.empty())
        part.backupKwh.assign(backupKwh.begin() + span.begin, backupKwh.begin() + span.end);
    return part;
}

double Instance::costOfEnding(const Schedule& schedule) const {
    double cost = 0;
    for (size_t store = 0; store < energyLeft.size(); ++store)
        cost += energyLeft[store].costOf(schedule.storage[store].energyKwh.back());
    for (int fuel = 0; fuel < countOf(fuelLeft); ++fuel)
        if (fuels[fuel].tank)
            cost += fuelLeft[fuel].costOf(tankLevels(*this, fuel, schedule, skippedSteps).back());
    for (size_t load = 0; load < bufferLeft.size(); ++load)
        if (const Values& levelKwh = schedule.flexibleLoads[load].levelKwh; !levelKwh.empty())
            cost += bufferLeft[load].costOf(levelKwh.back());
    for (int unit = 0; unit < countOf(runningWorth); ++unit)
        cost += runningWorth[unit] * (1 - statusOfUnit(schedule, unit).back());
    for (size_t grid = 0; grid < peakLimits.size(); ++grid)
        for (size_t step = 0; step < peakLimits[grid].kw.size(); ++step)
            cost += peakLimits[grid].pricePerKw[step] *
                    std::max(0.0, schedule.grids[grid].importKw[step] - peakLimits[grid].kw[step]);
    return cost;
}

void settleMissedCharging(const Instance& site, Schedule& schedule) {
    for (size_t index = 0; index < site.flexibleLoads.size(); ++index)
        if (FlexibleSchedule& plan = schedule.flexibleLoads[index];
            site.flexibleLoads[index].type == Flexibility::Charging)
            plan.unservedKw = missedChargingKw(site.sessions[index], plan.servedKw, site.time.stepHours());
}

Case withCyclesOpened(Case site, const Schedule& schedule) {
    for (size_t index = 0; index < site.storage.size(); ++index) {
        Storage& store = site.storage[index];
        if (!store.cyclic)
            continue;
        if (store.capacityKwh > 0 && schedule.steps > 0)
            store.initialSoc = initialKwhOf(site, store, schedule.storage[index]) / store.capacityKwh;
        store.initialSoc = std::clamp(store.initialSoc, store.minSoc, store.maxSoc);
        store.finalSoc.reset();
        store.cyclic = false;
    }
    return site;
}

} // namespace mgs
