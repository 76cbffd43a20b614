#include "core/model/instance.h"

#include "core/model/backup.h"
#include "core/model/editing.h"
#include "core/model/fuel.h"

namespace mgs {

Instance::Instance(Case whole)
    : Case(std::move(whole)), owedKwh(flexibleLoads.size()), paidPeaksKw(grids.size()), backupKwh(backupNeedKwh(*this)),
      peakLimits(grids.size()) {}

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
    for (size_t store = 0; store < energyLeft.size(); ++store) {
        const double shortKwh = energyLeft[store].targetKwh - schedule.storage[store].energyKwh.back();
        cost += shortKwh * (shortKwh > 0 ? energyLeft[store].shortPrice : energyLeft[store].sparePrice);
    }
    for (int fuel = 0; fuel < countOf(fuelLeft); ++fuel) {
        const double missing =
            fuels[fuel].tank ? fuelLeft[fuel].targetKwh - tankLevels(*this, fuel, schedule, skippedSteps).back() : 0;
        cost += missing * (missing > 0 ? fuelLeft[fuel].shortPrice : fuelLeft[fuel].sparePrice);
    }
    for (size_t unit = 0; unit < runningWorth.size(); ++unit)
        cost += runningWorth[unit] * (1 - schedule.generators[unit].on.back());
    for (size_t grid = 0; grid < peakLimits.size(); ++grid)
        for (size_t step = 0; step < peakLimits[grid].kw.size(); ++step)
            cost += peakLimits[grid].pricePerKw[step] *
                    std::max(0.0, schedule.grids[grid].importKw[step] - peakLimits[grid].kw[step]);
    return cost;
}

} // namespace mgs
