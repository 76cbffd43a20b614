// The cheapest schedule empties a store for any gain, however small, and an outage then finds it empty. So a design
// chooses how much charge to hold back at the end of each step:
//
// 1. Nothing, if the cheapest schedule meets the limits.
// 2. For survival, just what an outage from each step needs. Only a share of the outages must be survived, so those
//    that the cheapest schedule comes nearest to surviving are chosen.
// 3. If the simulation finds that too little, a share of the room above it, which is found by bisection.
//
// The horizon repeats, so the stores begin it with what they hold back at its end, if that is more than was entered.
#include "core/studies/steering/held_charge.h"

#include "core/model/backup.h"
#include "core/model/quantities.h"
#include "core/studies/kinds/survival_odds.h"
#include "core/studies/planning/design_limits.h"
#include "core/studies/reliability/monte_carlo.h"
#include "core/studies/steering/outage_need.h"
#include "core/studies/steering/outage_view.h"

namespace mgs {

namespace {

constexpr int heldShareBisections = 3;
constexpr double hoursOfLongHolding = 14 * 24;
/// Keeps rounding from asking for more than a store can hold.
constexpr double fullestShare = 1 - 1e-12;
/// The solver meets a floor only to its tolerance.
constexpr double heldMarginKwh = 1e-7;
constexpr double survivedShareRounding = 1e-9;

/// In the measure of the backup that a case may hold back, which knows of no chain of converters.
Case asElectricityAlone(const Case& site) {
    OutageView view = outageViewOf(site, BehindConverters::LimitedByEnergy);
    for (size_t index = 0; index < site.storage.size(); ++index)
        view.site.storage[index].capacityKwh =
            backupShareOf(site, site.storage[index].bus) * site.storage[index].capacityKwh;
    return std::move(view.site);
}

/// The critical load less all that is left to supply it, with or without the sets that may fail to start.
Values shortInOutageKw(const Case& site, bool doubtfulSetsStart) {
    const Case remaining = asElectricityAlone(withoutAssets(site, usualLosses(site)));
    Values kw = criticalLoadKw(remaining);
    for (int step = 0; step < site.time.steps; ++step) {
        for (const Renewable& source : remaining.renewables)
            kw[step] -= firmKw(remaining, source, step);
        for (const Generator& unit : remaining.generators)
            if (unit.isEquipment() && (doubtfulSetsStart || unit.startFailureProbability == 0))
                kw[step] -= unit.availableKw(step);
    }
    return kw;
}

/// The most that the stores can gain in each step, if every load that may be is shed. Negative where they must give.
Values mostGainsKwh(const Case& site, const PooledStore& store) {
    Values gainsKwh;
    for (int step = 0; step < site.time.steps; ++step) {
        double spareKw = 0;
        for (const Grid& connection : site.grids)
            spareKw += presetExchangeKw(site, connection, step).value_or(connection.maxImportKw);
        for (const Generator& unit : site.generators)
            spareKw += unit.availableKw(step);
        for (const Renewable& source : site.renewables)
            spareKw += source.availableKw(step);
        for (const Load& load : site.loads)
            spareKw -= load.sheddable ? 0 : load.powerKw.at(step);
        const double kw = spareKw > 0 ? store.roundTrip * std::min(spareKw, store.chargeKw) : spareKw;
        gainsKwh.push_back(kw * site.time.stepHours() - store.lostKwh);
    }
    return gainsKwh;
}

/// At the end of each step, if the stores are kept as full as they can be. The second pass begins where the first
/// ended.
Values mostReachableKwh(const Case& site, const PooledStore& store) {
    const Values gainsKwh = mostGainsKwh(site, store);
    Values reachableKwh(gainsKwh.size());
    double kwh = store.capacityKwh;
    for (int step = 0; step < 2 * site.time.steps; ++step) {
        kwh = std::clamp(store.keptPerStep * kwh + gainsKwh[step % site.time.steps], 0.0, store.capacityKwh);
        reachableKwh[step % site.time.steps] = kwh;
    }
    return reachableKwh;
}

/// The case that holds this much back, with stores that begin full enough to do so.
Case holdingBack(Case site, Values heldKwh) {
    const Case electric = asElectricityAlone(site);
    const PooledStore pooled = pooledStoreOf(electric);
    const Values gainsKwh = mostGainsKwh(electric, pooled);
    double firstKwh = 0;
    for (int step = site.time.steps - 1; step >= 0; --step)
        firstKwh = (std::max(firstKwh, heldKwh[step]) - gainsKwh[step]) / pooled.keptPerStep;
    firstKwh = std::max(firstKwh, heldKwh.back());
    // Charging at full power could set a whole year's peak, and in a long horizon its end hardly matters.
    if (site.time.hours() > hoursOfLongHolding)
        firstKwh = std::max(firstKwh, *std::max_element(heldKwh.begin(), heldKwh.begin() + site.time.stepsIn(24)));

    const double roomKwh = pooled.capacityKwh - pooled.initialKwh;
    const double shareOfRoom = roomKwh > 0 ? std::clamp((firstKwh - pooled.initialKwh) / roomKwh, 0.0, 1.0) : 0;
    for (Storage& store : site.storage)
        if (canRecharge(site, store) && backupShareOf(site, store.bus) > 0)
            store.initialSoc = std::lerp(store.initialSoc, store.maxSoc, shareOfRoom);
    site.reserve.backupKwh = Series(std::move(heldKwh));
    return site;
}

int stepBefore(const Case& site, int step) {
    return (step + site.time.steps - 1) % site.time.steps;
}

double storedAtStartKwh(const Result& result, const PooledStore& pooled, int step) {
    if (step == 0)
        return pooled.initialKwh;
    double kwh = 0;
    for (size_t index = 0; index < result.inputs.storage.size(); ++index) {
        const Storage& store = result.inputs.storage[index];
        kwh += backupShareOf(result.inputs, store.bus) *
               deliverableKwh(store, result.schedule.storage[index].energyKwh[step - 1]);
    }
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
    const Case electric = asElectricityAlone(site);
    const PooledStore store = pooledStoreOf(electric);
    const Values reachableKwh = mostReachableKwh(electric, store);
    const double allStart = chanceThatAllStart(electric);
    std::vector<SurvivableOutage> outages;
    for (const auto& [setsStart, chance] : {std::pair{true, allStart}, {false, 1 - allStart}}) {
        if (chance == 0)
            continue;
        const std::vector<OutageNeed> needs =
            outageNeedsOf(shortInOutageKw(site, setsStart), store, site.time, site.limits.survivalHours.value_or(0));
        for (int start = 0; start < countOf(needs); ++start) {
            OutageNeed need = needs[start];
            const double neededKwh = std::min(need.startKwh, reachableKwh[stepBefore(site, start)]);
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
    const Case electric = asElectricityAlone(site);
    const double capacityKwh = pooledStoreOf(electric).capacityKwh;
    double missingShare = site.limits.survivalShare - survivedShareRounding;
    for (auto outage = outages.begin(); outage != outages.end() && missingShare > 0; ++outage) {
        missingShare -= outage->chance;
        double& kwh = heldKwh[stepBefore(site, outage->start)];
        if (outage->neededKwh > 0)
            kwh = std::max(kwh, std::min(outage->neededKwh + heldMarginKwh, fullestShare * capacityKwh));
    }
    // A set that is already running need not start, so the simulation may be kinder than the chances here.
    const bool isOutOfReach = missingShare > 1 - chanceThatAllStart(electric);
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
        return schedulesMatter && std::any_of(site_.storage.begin(), site_.storage.end(), [&](const Storage& store) {
                   return backupShareOf(site_, store.bus) > 0;
               });
    }

    /// It is too much if the stores cannot be kept so full.
    Held tryShareOfRoom(double share) {
        const Case electric = asElectricityAlone(site_);
        const Values reachableKwh = mostReachableKwh(electric, pooledStoreOf(electric));
        Values heldKwh = neededKwh_;
        for (int step = 0; step < site_.time.steps; ++step)
            heldKwh[step] += share * std::max(0.0, fullestShare * reachableKwh[step] - heldKwh[step]);

        Result result = method_(holdingBack(site_, std::move(heldKwh)));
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
