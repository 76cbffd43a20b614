#include "core/studies/steering/outage_need.h"

#include "core/model/backup.h"
#include "core/studies/kinds/survival_odds.h"

namespace mgs {

namespace {

/// Sizes that a linear problem has made just large enough may fall short by its tolerance.
constexpr double fitTolerance = 1e-7;

/// Backwards from the outage's end, where nothing more is needed:
///
///     need before a step = max(0, (need after it + what it draws + what is lost) / what is kept)
///
/// A step with a surplus draws less than nothing, as far as the charger and the round trip allow.
OutageNeed needFrom(int start, const Values& shortKw, const PooledStore& store, const Values& stepHours) {
    OutageNeed need{.peakKw = -infinity};
    for (int elapsed = countOf(stepHours) - 1; elapsed >= 0; --elapsed) {
        const double kw = shortKw[(start + elapsed) % countOf(shortKw)];
        const double drawnKwh = stepHours[elapsed] * (kw > 0 ? kw : store.roundTrip * std::max(kw, -store.chargeKw));
        if (need.startKwh == 0)
            need.stepsDrawn = elapsed + 1;
        if (need.startKwh > 0 || drawnKwh > 0)
            need.startKwh = std::max(0.0, (need.startKwh + drawnKwh + store.lostKwh) / store.keptPerStep);
        if (need.startKwh > need.capacityKwh) {
            need.capacityKwh = need.startKwh;
            need.deepest = {elapsed, need.stepsDrawn};
        }
        if (kw > need.peakKw) {
            need.peakKw = kw;
            need.peakStep = elapsed;
        }
    }
    return need;
}

} // namespace

PooledStore pooledStoreOf(const Case& site) {
    PooledStore pooled;
    const double hours = site.time.stepHours();
    for (const Storage& store : site.storage) {
        const double kept = std::pow(1 - store.selfDischargePerHour, hours);
        pooled.capacityKwh += deliverableKwh(store, store.maxSoc * store.capacityKwh);
        pooled.initialKwh += std::max(0.0, deliverableKwh(store, store.initialSoc * store.capacityKwh));
        pooled.chargeKw += store.maxChargeKw;
        pooled.dischargeKw += store.maxDischargeKw;
        pooled.roundTrip = std::max(pooled.roundTrip, store.chargeEfficiency * store.dischargeEfficiency);
        pooled.keptPerStep = std::min(pooled.keptPerStep, std::max(kept, fitTolerance));
        pooled.lostKwh +=
            store.dischargeEfficiency * (store.standingLossKw * hours + (1 - kept) * store.minSoc * store.capacityKwh);
    }
    return pooled;
}

double chanceThatAllStart(const Case& site) {
    const std::vector<AssetName> lost = usualLosses(site);
    double chance = 1;
    for (const Generator& unit : site.generators)
        if (!contains(lost, AssetName{"generators", unit.id}))
            chance *= 1 - unit.startFailureProbability;
    return chance;
}

bool OutageNeed::fitsIn(const PooledStore& store) const {
    return capacityKwh <= store.capacityKwh + fitTolerance && peakKw <= store.dischargeKw + fitTolerance;
}

double hoursOfOutageStep(const Time& time, double outageHours, int elapsed) {
    return std::clamp(outageHours - elapsed * time.stepHours(), 0.0, time.stepHours());
}

std::vector<OutageNeed> outageNeedsOf(const Values& shortKw, const PooledStore& store, const Time& time, double hours) {
    Values stepHours;
    while (hoursOfOutageStep(time, hours, countOf(stepHours)) > fitTolerance || stepHours.empty())
        stepHours.push_back(hoursOfOutageStep(time, hours, countOf(stepHours)));
    std::vector<OutageNeed> needs(shortKw.size());
    for (int start = 0; start < countOf(needs); ++start)
        needs[start] = needFrom(start, shortKw, store, stepHours);
    return needs;
}

} // namespace mgs
