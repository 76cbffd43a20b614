// The cheapest schedule empties a store for any gain, however small, and an outage then finds it empty. So a design
// chooses how much charge to hold back at the end of each step:
//
// 1. Nothing, if the cheapest schedule meets the limits.
// 2. For survival, just what an outage from each step needs. Only a share of the outages must be survived, so those
//    that the cheapest schedule comes nearest to surviving are chosen.
// 3. If the simulation finds that too little, a share of the room above it, which is found by bisection.
#include "core/studies/steering/held_charge.h"

#include "core/model/backup.h"
#include "core/model/quantities.h"
#include "core/studies/kinds/survival_odds.h"
#include "core/studies/planning/design_limits.h"
#include "core/studies/reliability/monte_carlo.h"
#include "core/studies/steering/outage_need.h"

namespace mgs {

namespace {

constexpr int heldShareBisections = 3;
/// Keeps rounding from asking for more than a store can hold.
constexpr double fullestShare = 1 - 1e-12;
/// The solver meets a floor only to its tolerance.
constexpr double heldMarginKwh = 1e-7;
constexpr double survivedShareRounding = 1e-9;

/// The critical load less all that is left to supply it, with or without the sets that may fail to start.
Values shortInOutageKw(const Case& site, bool doubtfulSetsStart) {
    const Case remaining = withoutAssets(site, usualLosses(site));
    Values kw = criticalLoadKw(site);
    for (int step = 0; step < site.time.steps; ++step) {
        for (const Renewable& source : remaining.renewables)
            kw[step] -= firmKw(site, source, step);
        for (const Generator& unit : remaining.generators)
            if (unit.isEquipment() && (doubtfulSetsStart || unit.startFailureProbability == 0))
                kw[step] -= unit.availableKw(step);
    }
    return kw;
}

double storedAtStartKwh(const Result& result, const PooledStore& pooled, int step) {
    if (step == 0)
        return pooled.initialKwh;
    double kwh = 0;
    for (size_t index = 0; index < result.inputs.storage.size(); ++index)
        kwh += deliverableKwh(result.inputs.storage[index], result.schedule.storage[index].energyKwh[step - 1]);
    return kwh;
}

/// One step in which an outage may begin, with one outcome of the sets' starts.
struct SurvivableOutage {
    int start;
    double chance;
    double neededKwh;
    double missingKwh; ///< In the cheapest schedule.
};

std::vector<SurvivableOutage> survivableOutages(const Result& cheapest) {
    const Case& site = cheapest.inputs;
    const PooledStore store = pooledStoreOf(site);
    const Values reachableKwh = mostReachableKwh(store, site.time);
    const double allStart = chanceThatAllStart(site);
    std::vector<SurvivableOutage> outages;
    for (const auto& [setsStart, chance] : {std::pair{true, allStart}, {false, 1 - allStart}}) {
        if (chance == 0)
            continue;
        const std::vector<OutageNeed> needs =
            outageNeedsOf(shortInOutageKw(site, setsStart), store, site.time, site.limits.survivalHours.value_or(0));
        for (int start = 0; start < countOf(needs); ++start) {
            OutageNeed need = needs[start];
            const double neededKwh = std::min(need.startKwh, reachableKwh[start]);
            // Whatever cannot be there at the start is as good as missing capacity.
            need.capacityKwh = std::max(need.capacityKwh, store.capacityKwh + need.startKwh - neededKwh);
            if (need.fitsIn(store))
                outages.push_back(
                    {start, chance / site.time.steps, neededKwh, neededKwh - storedAtStartKwh(cheapest, store, start)});
        }
    }
    return outages;
}

/// For the end of each step. Nothing if the plant could not survive enough outages, whatever it held.
std::optional<Values> chargeForSurvival(const Result& cheapest) {
    const Case& site = cheapest.inputs;
    Values heldKwh = site.reserve.backupKwh.expand(site.time.steps);
    if (!site.limits.survivalHours)
        return heldKwh;
    std::vector<SurvivableOutage> outages = survivableOutages(cheapest);
    std::stable_sort(outages.begin(), outages.end(),
                     [](const auto& left, const auto& right) { return left.missingKwh < right.missingKwh; });
    const double capacityKwh = pooledStoreOf(site).capacityKwh;
    double missingShare = site.limits.survivalShare - survivedShareRounding;
    for (auto outage = outages.begin(); outage != outages.end() && missingShare > 0; ++outage) {
        missingShare -= outage->chance;
        if (outage->start > 0)
            heldKwh[outage->start - 1] = std::max(
                heldKwh[outage->start - 1], std::min(outage->neededKwh + heldMarginKwh, fullestShare * capacityKwh));
    }
    // A set that is already running need not start, so the simulation may be kinder than the chances here.
    const bool isOutOfReach = missingShare > 1 - chanceThatAllStart(site);
    return isOutOfReach ? std::nullopt : std::optional(heldKwh);
}

class ChargeHolding {
public:
    ChargeHolding(const Case& site, const std::vector<Fuel>& fuels, const std::function<Result(const Case&)>& method)
        : site_(site), fuels_(fuels), method_(method) {}

    Result run() {
        best_ = method_(site_);
        if (!best_.isWhole() || !canHelp())
            return best_;
        bestExcess_ = excessOverReliabilityLimits(best_, fuels_);
        const std::optional<Values> neededKwh = bestExcess_ > 0 ? chargeForSurvival(best_) : std::nullopt;
        if (!neededKwh)
            return best_;
        neededKwh_ = *neededKwh;
        if (site_.limits.survivalHours && tryShareOfRoom(0) != Held::TooLittle)
            return best_;

        double tooLittle = 0;
        double enough = 1;
        if (tryShareOfRoom(enough) == Held::TooLittle)
            return best_;
        for (int bisection = 0; bisection < heldShareBisections; ++bisection) {
            const double share = (tooLittle + enough) / 2;
            (tryShareOfRoom(share) == Held::TooLittle ? tooLittle : enough) = share;
        }
        return best_;
    }

private:
    enum class Held { TooLittle, Enough, TooMuch };

    /// Where stores are used before generators, loss of load is sampled without the schedule.
    bool canHelp() const {
        const bool schedulesMatter = site_.limits.survivalHours ||
                                     (site_.limits.maxLossOfLoadHours && usualStoreRule(site_) == StoreRule::Standby);
        return schedulesMatter && !site_.storage.empty();
    }

    /// It is too much if the stores cannot be kept so full.
    Held tryShareOfRoom(double share) {
        const Values reachableKwh = mostReachableKwh(pooledStoreOf(site_), site_.time);
        Values heldKwh = neededKwh_;
        for (int step = 0; step < site_.time.steps; ++step)
            heldKwh[step] += share * std::max(0.0, fullestShare * reachableKwh[step + 1] - heldKwh[step]);
        Case holding = site_;
        holding.reserve.backupKwh = Series(std::move(heldKwh));

        Result result = method_(holding);
        if (!result.isWhole())
            return Held::TooMuch;
        const double excess = excessOverReliabilityLimits(result, fuels_);
        if (std::pair(excess, result.objective) < std::pair(bestExcess_, best_.objective)) {
            best_ = std::move(result);
            bestExcess_ = excess;
        }
        return excess > 0 ? Held::TooLittle : Held::Enough;
    }

    const Case& site_;
    const std::vector<Fuel>& fuels_;
    const std::function<Result(const Case&)>& method_;
    Values neededKwh_;
    Result best_;
    double bestExcess_ = 0;
};

} // namespace

Result solveHoldingCharge(const Case& site, const std::vector<Fuel>& fuels,
                          const std::function<Result(const Case&)>& method) {
    return ChargeHolding(site, fuels, method).run();
}

} // namespace mgs
