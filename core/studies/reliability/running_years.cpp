// The horizon is laid end to end to make a case of a whole year, and that is sampled as any other.
#include "core/studies/reliability/running_years.h"

#include "core/model/fields.h"

namespace mgs {

namespace {

constexpr double hoursOfSampledYear = 8760;

Values laidEndToEnd(const Values& pass, int passes) {
    Values all;
    all.reserve(pass.size() * passes);
    for (int done = 0; done < passes; ++done)
        all.insert(all.end(), pass.begin(), pass.end());
    return all;
}

std::vector<Pin> pinsOfEveryPass(const std::vector<Pin>& pins, int steps, int passes) {
    std::vector<Pin> all;
    for (int before = 0; before < steps * passes; before += steps)
        for (const Pin& pin : pins)
            all.push_back({before + pin.fromStep, before + std::min(pin.toStep, steps), pin.on});
    return all;
}

Case caseOfPasses(Case site, int passes) {
    const int steps = site.time.steps;
    changeEachSeries(site, [&](Series& series) {
        if (series.values)
            series = Series(laidEndToEnd(series.expand(steps), passes));
    });
    for (Generator& unit : site.generators)
        unit.commitment.pins = pinsOfEveryPass(unit.commitment.pins, steps, passes);
    site.time.steps *= passes;
    return site;
}

/// The stores' energies are all that the operator reads of a schedule.
Schedule storedEnergyOfPasses(const Schedule& planned, int passes) {
    Schedule all;
    for (const StorageSchedule& store : planned.storage)
        all.storage.emplace_back().energyKwh = laidEndToEnd(store.energyKwh, passes);
    return all;
}

} // namespace

Interval95 yearlyLossOfLoadHours(const Case& site, StoreRule rule, int years, const Schedule* planned) {
    const int passes = std::max(1, static_cast<int>(std::lround(hoursOfSampledYear / site.time.hours())));
    const Case year = caseOfPasses(site, passes);
    const Schedule plannedYear = planned != nullptr ? storedEnergyOfPasses(*planned, passes) : Schedule();
    const Interval95 hours =
        sampleRepeatingYears(year, site.time.steps, rule, years, planned != nullptr ? &plannedYear : nullptr).hours();
    const double toYear = hoursOfSampledYear / year.time.hours();
    return {toYear * hours.mean, toYear * hours.error};
}

} // namespace mgs
