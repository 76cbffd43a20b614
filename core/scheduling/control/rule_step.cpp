#include "core/scheduling/control/rule_step.h"

#include "core/model/quantities.h"
#include "core/verification/accounts.h"

namespace mgs {

namespace {

/// With more units to choose among, they are started in the order of their cost instead of in every combination.
constexpr int mostCombinedUnits = 6;
constexpr int mostReserveRounds = 8;
constexpr double slightKw = 1e-7;

enum OfferRank { FirstRank, StoreRank, PricedRank, SparedRank, ShedRank };

} // namespace

bool RuleStep::Score::isBelow(const Score& other) const {
    if (std::abs(breach - other.breach) > slightKw)
        return breach < other.breach;
    return std::abs(shedKw - other.shedKw) > slightKw ? shedKw < other.shedKw : cost < other.cost - 1e-9;
}

RuleStep::RuleStep(const Case& site, Schedule& schedule)
    : site_(site), schedule_(schedule), cutKw_(site.flexibleLoads.size()) {
    const double emissionPrice = site.settings.objective == Objective::Combined ? site.settings.emissionPricePerKg : 0;
    for (const Generator& unit : site.generators) {
        extra_.push_back(extraRatesOf(site, unit).plus(emissionRatesOf(site, unit), emissionPrice));
        burns_.push_back(fuelRatesOf(unit));
        fuels_.push_back(fuelIndexOf(site, unit));
    }
    for (const Grid& connection : site.grids)
        prices_.push_back(listedPrices(connection, site.time));
}

double RuleStep::costPerHour(int unit, double kw) const {
    return runningCostPerHour(site_.generators[unit], kw) + extra_[unit].at(kw);
}

double RuleStep::collectOffers(const Situation& now, const std::vector<bool>& runs) {
    const int step = now.step;
    const bool storesLead = site_.solver.method == Method::BatteryFirst;
    double neededKw = 0;
    offers_.clear();
    for (const int index : now.renewables) {
        const Renewable& source = site_.renewables[index];
        neededKw -= schedule_.renewables[index].kw[step] = source.curtailable ? 0 : source.availableKw(step);
        offers_.push_back({FirstRank, source.costPerKwh, source.curtailable ? source.availableKw(step) : 0,
                           &schedule_.renewables[index].kw[step]});
    }
    for (size_t at = 0; at < now.units.size(); ++at) {
        const UnitOption& option = now.units[at];
        GeneratorSchedule& plan = schedule_.generators[option.unit];
        plan.on[step] = runs[at] ? 1 : 0;
        neededKw -= plan.kw[step] = runs[at] ? option.leastKw : 0;
        if (const double range = option.mostKw - option.leastKw; runs[at] && range > 0)
            offers_.push_back(
                {isEquipment(site_.generators[option.unit]) ? PricedRank : ShedRank,
                 (costPerHour(option.unit, option.mostKw) - costPerHour(option.unit, option.leastKw)) / range, range,
                 &plan.kw[step]});
    }
    for (const StoreOption& option : now.stores) {
        StorageSchedule& plan = schedule_.storage[option.store];
        neededKw += plan.chargeKw[step] = option.forcedChargeKw;
        offers_.push_back({storesLead          ? StoreRank
                           : now.keepsCharging ? SparedRank
                                               : PricedRank,
                           option.price, option.dischargeKw, &(plan.dischargeKw[step] = 0)});
    }
    for (const int index : now.grids) {
        GridSchedule& plan = schedule_.grids[index];
        const OptionalNumber preset = presetExchangeKw(site_, site_.grids[index], step);
        plan.importKw[step] = std::max(0.0, preset.value_or(0));
        plan.exportKw[step] = std::max(0.0, -preset.value_or(0));
        neededKw -= preset.value_or(0);
        offers_.push_back(
            {PricedRank, prices_[index].buy[step], preset ? 0 : site_.grids[index].maxImportKw, &plan.importKw[step]});
    }
    for (const int index : now.flexibleLoads) {
        const FlexibleLoad& load = site_.flexibleLoads[index];
        const bool followsPrice =
            load.type == Flexibility::Bid && site_.settings.marketPolicy == MarketPolicy::Aggregator;
        cutKw_[index] =
            followsPrice && site_.grids.front().buyPricePerKwh.at(step) > load.pricePerKwh ? load.powerKw.at(step) : 0;
        neededKw += load.powerKw.at(step) - cutKw_[index];
        offers_.push_back({PricedRank, load.pricePerKwh,
                           followsPrice || load.type == Flexibility::Shiftable ? 0 : load.powerKw.at(step),
                           &cutKw_[index]});
    }
    for (const int index : now.loads) {
        const Load& load = site_.loads[index];
        neededKw += load.powerKw.at(step);
        offers_.push_back({ShedRank, load.shedCostPerKwh, load.sheddable ? load.powerKw.at(step) : 0,
                           &(schedule_.loads[index].unservedKw[step] = 0)});
    }
    std::sort(offers_.begin(), offers_.end(), [](const Offer& left, const Offer& right) {
        return std::tie(left.rank, left.price, right.kw) < std::tie(right.rank, right.price, left.kw);
    });
    return neededKw;
}

/// What must be taken, and then renewable power to spare, goes to the stores and then to the grid.
double RuleStep::placeSurplus(const Situation& now, double forcedKw, Score& score) {
    const auto place = [&](double& entry, double roomKw, bool takesSpare) {
        const double kw = std::min(forcedKw, roomKw);
        forcedKw -= kw;
        double placedKw = kw;
        for (Offer& offer : offers_)
            if (const double more = std::min(offer.kw, roomKw - placedKw); offer.rank == FirstRank && takesSpare) {
                offer.kw -= more;
                *offer.entry += more;
                placedKw += more;
            }
        entry += placedKw;
    };
    for (const StoreOption& option : now.stores)
        if (StorageSchedule& plan = schedule_.storage[option.store]; plan.dischargeKw[now.step] == 0)
            place(plan.chargeKw[now.step], option.chargeKw - option.forcedChargeKw, true);
    for (const int index : now.grids)
        if (GridSchedule& plan = schedule_.grids[index];
            plan.importKw[now.step] == 0 && !presetExchangeKw(site_, site_.grids[index], now.step))
            place(plan.exportKw[now.step], site_.grids[index].maxExportKw, prices_[index].sell[now.step] > 0);
    schedule_.buses[now.dumpBus].spillKw[now.step] = site_.settings.spillCostPerKwh ? forcedKw : 0;
    score.cost += forcedKw * site_.settings.spillCostPerKwh.value_or(0);
    return site_.settings.spillCostPerKwh ? 0 : forcedKw;
}

RuleStep::Score RuleStep::dispatch(const Situation& now, const std::vector<bool>& runs, double shedKw) {
    Score score;
    double neededKw = collectOffers(now, runs);
    const auto take = [&](Offer& offer, double wantedKw) {
        const double kw = std::clamp(wantedKw, 0.0, offer.kw);
        *offer.entry += kw;
        offer.kw -= kw;
        neededKw -= kw;
        score.cost += kw * offer.price;
        score.shedKw += offer.rank == ShedRank ? kw : 0;
    };
    for (Offer& offer : offers_)
        if (offer.rank == ShedRank)
            take(offer, shedKw - score.shedKw);
    for (Offer& offer : offers_)
        take(offer, neededKw);
    score.breach = std::max(0.0, neededKw) + placeSurplus(now, std::max(0.0, -neededKw), score);
    burnt_.assign(site_.fuels.size(), 0);
    const bool storesLead = site_.solver.method == Method::BatteryFirst;
    double runningKw = 0;
    for (size_t at = 0; at < now.units.size(); ++at)
        if (const UnitOption& option = now.units[at]; runs[at]) {
            score.cost += costPerHour(option.unit, option.leastKw) + 1e-6;
            runningKw += option.mostKw;
            if (fuels_[option.unit] >= 0)
                burnt_[fuels_[option.unit]] +=
                    burns_[option.unit].at(schedule_.generators[option.unit].kw[now.step]) * site_.time.stepHours();
        }
    for (size_t fuel = 0; fuel < burnt_.size(); ++fuel)
        score.breach += std::max(0.0, burnt_[fuel] - now.fuelAllowed[fuel]);
    // A rule that wants units on, or off, puts that before cost.
    if (runningKw == 0 ? now.keepsCharging : storesLead && !now.stores.empty() && now.grids.empty())
        score.cost += 1e9;
    return score;
}

double RuleStep::reserveShortfallKw(const Situation& now, const std::vector<bool>& runs) const {
    const bool headroom = site_.reserve.rule == ReserveRule::Headroom;
    const int step = now.step;
    double kw = now.reserveKw;
    for (size_t at = 0; at < now.units.size() && coversLargestLoss(site_, step); ++at)
        kw = std::max(kw, runs[at] ? site_.generators[now.units[at].unit].availableKw(step) : 0);
    for (const int index : now.grids)
        kw = std::max(kw, coversLargestLoss(site_, step) && isConnected(site_, site_.grids[index], step)
                              ? site_.grids[index].maxImportKw
                              : 0);
    for (size_t at = 0; at < now.units.size(); ++at)
        if (const int unit = now.units[at].unit; runs[at])
            kw -= site_.generators[unit].availableKw(step) - (headroom ? schedule_.generators[unit].kw[step] : 0);
    for (const int index : now.grids)
        kw -= isConnected(site_, site_.grids[index], step)
                  ? site_.grids[index].maxImportKw - (headroom ? schedule_.grids[index].injectionKw(step) : 0)
                  : 0;
    for (const int index : now.renewables)
        kw -= headroom ? 0 : site_.renewables[index].availableKw(step);
    for (const StoreOption& option : now.stores) {
        const Storage& store = site_.storage[option.store];
        const StorageSchedule& plan = schedule_.storage[option.store];
        const double spareKwh = option.spareKwh + (plan.chargeKw[step] * store.chargeEfficiency -
                                                   plan.dischargeKw[step] / store.dischargeEfficiency) *
                                                      site_.time.stepHours();
        kw -= headroom ? store.availability.at(step) *
                             std::min(store.maxDischargeKw - plan.injectionKw(step),
                                      spareKwh * store.dischargeEfficiency / site_.reserve.holdHours)
                       : 0;
    }
    return std::max(0.0, kw);
}

RuleStep::Score RuleStep::dispatchWithReserve(const Situation& now, const std::vector<bool>& runs) {
    Score score = dispatch(now, runs, 0);
    double shortKw = now.reserveKw > 0 || site_.reserve.coverLargestLoss ? reserveShortfallKw(now, runs) : 0;
    if (site_.reserve.shortfallCostPerKwh) {
        score.cost += shortKw * *site_.reserve.shortfallCostPerKwh;
        return score;
    }
    for (int round = 0; round < mostReserveRounds && shortKw > slightKw; ++round) {
        score = dispatch(now, runs, score.shedKw + shortKw * (round < 2 ? 1 : 1 << round));
        shortKw = reserveShortfallKw(now, runs);
    }
    score.breach += shortKw;
    return score;
}

/// As near to full power as the stores can take, unless that would cost reserve that they cannot replace.
void RuleStep::chargeFromUnits(const Situation& now, const std::vector<bool>& runs) {
    for (size_t at = 0; at < now.units.size(); ++at)
        for (const StoreOption& store : now.stores) {
            const UnitOption& option = now.units[at];
            const int fuel = fuels_[option.unit];
            double& outputKw = schedule_.generators[option.unit].kw[now.step];
            double& chargeKw = schedule_.storage[store.store].chargeKw[now.step];
            double& dischargeKw = schedule_.storage[store.store].dischargeKw[now.step];
            const double fuelPerKw = burns_[option.unit].perKwh * site_.time.stepHours();
            const double kw =
                std::min({option.mostKw - outputKw, dischargeKw + store.chargeKw - chargeKw,
                          fuel < 0 || fuelPerKw == 0 ? infinity : (now.fuelAllowed[fuel] - burnt_[fuel]) / fuelPerKw});
            if (!runs[at] || kw <= 0 || !isEquipment(site_.generators[option.unit]))
                continue;
            const std::tuple before{outputKw, chargeKw, dischargeKw};
            const double shortKw = reserveShortfallKw(now, runs);
            outputKw += kw;
            chargeKw += std::max(0.0, kw - dischargeKw);
            dischargeKw = std::max(0.0, dischargeKw - kw);
            if (reserveShortfallKw(now, runs) > shortKw + slightKw)
                std::tie(outputKw, chargeKw, dischargeKw) = before;
            else if (fuel >= 0)
                burnt_[fuel] += kw * fuelPerKw;
        }
}

void RuleStep::decide(const Situation& now) {
    runs_.assign(now.units.size(), false);
    free_.clear();
    for (int at = 0; at < countOf(now.units); ++at)
        if (now.units[at].mayRun && now.units[at].mayRest)
            free_.push_back(at);
        else
            runs_[at] = now.units[at].mayRun;
    const bool combines = countOf(free_) <= mostCombinedUnits;
    const auto fullLoadCost = [&](int at) {
        return costPerHour(now.units[at].unit, now.units[at].mostKw) / now.units[at].mostKw;
    };
    if (!combines)
        std::stable_sort(free_.begin(), free_.end(),
                         [&](int left, int right) { return fullLoadCost(left) < fullLoadCost(right); });
    Score least{infinity};
    for (int choice = 0; choice < (combines ? 1 << free_.size() : countOf(free_) + 1); ++choice) {
        for (int at = 0; at < countOf(free_); ++at)
            runs_[free_[at]] = combines ? (choice >> at & 1) != 0 : at < choice;
        if (const Score score = dispatchWithReserve(now, runs_); score.isBelow(least)) {
            least = score;
            best_ = runs_;
        }
    }
    if (best_ != runs_)
        dispatchWithReserve(now, best_);
    if (site_.solver.method == Method::CycleCharging)
        chargeFromUnits(now, best_);
    for (const int index : now.loads)
        schedule_.loads[index].servedKw[now.step] =
            site_.loads[index].powerKw.at(now.step) - schedule_.loads[index].unservedKw[now.step];
    for (const int index : now.flexibleLoads)
        schedule_.flexibleLoads[index].servedKw[now.step] =
            site_.flexibleLoads[index].powerKw.at(now.step) - cutKw_[index];
}

} // namespace mgs
