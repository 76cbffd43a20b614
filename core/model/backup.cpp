#include "core/model/backup.h"

#include "core/model/quantities.h"

namespace mgs {

Values criticalLoadKw(const Case& site) {
    Values kw(site.time.steps);
    for (const Load& load : site.loads)
        for (int step = 0; isElectric(site, load.bus) && step < site.time.steps; ++step)
            kw[step] += load.criticalPart() * load.powerKw.at(step);
    return kw;
}

double backupKwhOf(const Case& site, const Storage& store, double soc) {
    return backupShareOf(site, store.bus) * deliverableKwh(store, soc * store.capacityKwh);
}

Values backupNeedKwh(const Case& site) {
    if (!site.reserve.asksForBackup())
        return {};
    const int steps = site.time.steps;
    const Values kw = criticalLoadKw(site);
    Values sums(steps + 1);
    std::partial_sum(kw.begin(), kw.end(), sums.begin() + 1);
    const auto kwhUpTo = [&](double position) {
        const double within = std::fmod(position, steps);
        const int step = static_cast<int>(within);
        return site.time.stepHours() *
               (std::floor(position / steps) * sums.back() + sums[step] + (within - step) * kw[step]);
    };
    double initialKwh = 0;
    for (const Storage& store : site.storage)
        initialKwh += std::max(0.0, backupKwhOf(site, store, store.cyclic ? store.maxSoc : store.initialSoc));
    const int day = site.time.stepsIn(24);
    Values need(steps);
    for (int step = 0, releasedUntil = 0; step < steps; ++step) {
        if (!holdsReserve(site, step) || std::any_of(site.grids.begin(), site.grids.end(), [&](const Grid& connection) {
                return connection.availability.at(step) <= 0 && isElectric(site, connection.bus);
            }))
            releasedUntil = step + 1 + day;
        if (step >= releasedUntil)
            need[step] =
                std::min(step + 1 < day ? initialKwh : infinity,
                         kwhUpTo(step + 1 + site.reserve.backupHours / site.time.stepHours()) - kwhUpTo(step + 1));
        if (holdsReserve(site, step))
            need[step] = std::max(need[step], site.reserve.backupKwh.at(step));
    }
    return need;
}

double standingBackupShare(const Case& site) {
    double fullKwh = 0;
    for (const Storage& store : site.storage)
        fullKwh += backupKwhOf(site, store, store.maxSoc);
    return fullKwh > 0 ? std::min(1.0, maxOf(backupNeedKwh(site)) / fullKwh) : 0;
}

} // namespace mgs
