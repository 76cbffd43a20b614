#include "core/scheduling/control/buffer_endings.h"

namespace mgs {

bool hasBuffers(const Case& site) {
    return std::any_of(site.flexibleLoads.begin(), site.flexibleLoads.end(),
                       [](const FlexibleLoad& load) { return load.type == Flexibility::Deferrable; });
}

Instance withSoftBufferEndings(Instance part) {
    part.bufferLeft.clear();
    for (size_t index = 0; index < part.flexibleLoads.size(); ++index) {
        double& finalKwh = part.buffers[index].finalKwh;
        part.bufferLeft.push_back(
            {.targetKwh = finalKwh, .shortPrice = part.flexibleLoads[index].shedCostPerKwh, .sparePrice = 0});
        finalKwh = 0;
    }
    return part;
}

/// From the step in which the missing begins, the level only rises, and ends half full. So it stays within the buffer.
void missWhatBuffersLack(const Case& site, Schedule& schedule) {
    if (schedule.steps != site.time.steps)
        return;
    const double hours = site.time.stepHours();
    for (size_t index = 0; index < site.flexibleLoads.size(); ++index) {
        const FlexibleLoad& load = site.flexibleLoads[index];
        FlexibleSchedule& plan = schedule.flexibleLoads[index];
        if (load.type != Flexibility::Deferrable)
            continue;
        double lackedKwh = FlexibleLoad::initialFill * load.storageKwh.value_or(0) - plan.levelKwh.back();
        for (int step = schedule.steps - 1; step >= 0 && lackedKwh > 0; --step) {
            const double kwh = std::min(lackedKwh, (load.powerKw.at(step) - plan.unservedKw[step]) * hours);
            plan.levelKwh[step] += lackedKwh;
            plan.unservedKw[step] += kwh / hours;
            lackedKwh -= kwh;
        }
    }
}

} // namespace mgs
