#include "core/scheduling/control/rule_step.h"

#include "core/model/quantities.h"

namespace mgs {

namespace {

/// With more units to choose among, they are started in the order of their cost instead of in every combination.
constexpr int mostCombinedUnits = 6;
/// Shedding for reserve is repeated, since a kW that is shed may free less than a kW. Later rounds take bolder steps.
constexpr int mostReserveRounds = 8;
constexpr int carefulReserveRounds = 2;
/// Powers and costs that differ by less are equal.
constexpr double slightKw = 1e-7;
constexpr double slightCost = 1e-9;
/// Added for each running unit, so that of two choices that cost the same, the one with fewer units wins.
constexpr double costOfBeingOn = 1e-6;

} // namespace

bool RuleStep::Score::isBelow(const Score& other) const {
    for (const auto kw : {&Score::breach, &Score::shedKw, &Score::skippedMakeUpKw})
        if (std::abs(this->*kw - other.*kw) > slightKw)
            return this->*kw < other.*kw;
    if (defiesRule != other.defiesRule)
        return other.defiesRule;
    return costPerHour < other.costPerHour - slightCost;
}

RuleStep::RuleStep(const Case& site, const Simulator& plant, const RulePrices& prices, Dispatch& dispatch)
    : site_(site), plant_(plant), out_(dispatch), prices_(prices), cutKw_(site.flexibleLoads.size()),
      skippedKw_(site.storage.size()) {}

double RuleStep::offerRenewables(const Situation& now) {
    double demandKw = 0;
    for (const int index : now.renewables) {
        const Renewable& source = site_.renewables[index];
        const double availableKw = source.availableKw(now.step);
        double& kw = out_.renewableKw[index];
        kw = source.curtailable ? 0 : availableKw;
        demandKw -= kw;
        offers_.push_back({Rank::Renewable, source.costPerKwh, availableKw - kw, &kw});
    }
    return demandKw;
}

double RuleStep::offerUnits(const Situation& now, const Running& runs) {
    double demandKw = 0;
    for (size_t at = 0; at < now.units.size(); ++at) {
        const UnitOption& option = now.units[at];
        double& kw = out_.unitKw[option.unit];
        out_.on[option.unit] = runs[at] ? 1 : 0;
        kw = runs[at] ? option.leastKw : 0;
        demandKw -= kw;
        const double rangeKw = option.mostKw - option.leastKw;
        if (!runs[at] || rangeKw <= 0)
            continue;
        const double price = prices_.priceBeyondLeast(option);
        offers_.push_back(
            {isEquipment(site_.generators[option.unit]) ? Rank::Priced : Rank::Shedding, price, rangeKw, &kw});
    }
    return demandKw;
}

double RuleStep::offerStores(const Situation& now) {
    Rank rank = now.keepsCharging ? Rank::SparedStore : Rank::Priced;
    if (site_.solver.method == Method::BatteryFirst)
        rank = Rank::LeadingStore;
    double largestKw = 0;
    for (const StoreOption& option : now.stores)
        largestKw = std::max(largestKw, option.dischargeKw);
    double demandKw = 0;
    for (const StoreOption& option : now.stores) {
        out_.chargeKw[option.store] = option.makeUpKw;
        out_.dischargeKw[option.store] = 0;
        skippedKw_[option.store] = 0;
        demandKw += option.makeUpKw;
        offers_.push_back({rank, option.price, option.dischargeKw, &out_.dischargeKw[option.store], largestKw,
                           positionOf(storeOrder_, option.store)});
        if (option.makeUpKw > 0)
            offers_.push_back({Rank::SkippedMakeUp, 0, option.makeUpKw, &skippedKw_[option.store]});
    }
    return demandKw;
}

double RuleStep::offerGrids(const Situation& now) {
    double demandKw = 0;
    for (const int index : now.grids) {
        const Grid& connection = site_.grids[index];
        const OptionalNumber presetKw = presetExchangeKw(site_, connection, now.step);
        out_.importKw[index] = std::max(0.0, presetKw.value_or(0));
        out_.exportKw[index] = std::max(0.0, -presetKw.value_or(0));
        demandKw -= presetKw.value_or(0);
        if (!presetKw)
            offers_.push_back(
                {Rank::Priced, prices_.ofGrid(index).buy[now.step], connection.maxImportKw, &out_.importKw[index]});
    }
    return demandKw;
}

double RuleStep::offerLoads(const Situation& now) {
    double demandKw = 0;
    for (const int index : now.flexibleLoads) {
        const FlexibleLoad& load = site_.flexibleLoads[index];
        const double wantedKw = load.powerKw.at(now.step);
        const std::optional<bool> isServed = isWithinBid(site_, load, now.step);
        cutKw_[index] = isServed.value_or(true) ? 0 : wantedKw;
        demandKw += wantedKw - cutKw_[index];
        if (!isServed.has_value() && load.type != Flexibility::Shiftable)
            offers_.push_back({Rank::Priced, load.pricePerKwh, wantedKw, &cutKw_[index]});
    }
    for (const int index : now.loads) {
        const Load& load = site_.loads[index];
        const double wantedKw = load.powerKw.at(now.step);
        out_.unservedKw[index] = 0;
        demandKw += wantedKw;
        if (load.sheddable)
            offers_.push_back({Rank::Shedding, load.shedCostPerKwh, wantedKw, &out_.unservedKw[index]});
    }
    return demandKw;
}

/// Power that must be taken, and then renewable power to spare, goes to the stores and then to the grid. What is left
/// of the former is dumped, if it may be.
void RuleStep::placeSurplus(const Situation& now, double forcedKw, Score& score) {
    const auto fill = [&](double roomKw, bool takesSpareRenewables) {
        double placedKw = std::min(forcedKw, roomKw);
        forcedKw -= placedKw;
        for (Offer& offer : offers_) {
            if (offer.rank != Rank::Renewable || !takesSpareRenewables)
                break;
            const double kw = std::min(offer.kw, roomKw - placedKw);
            offer.kw -= kw;
            *offer.entry += kw;
            placedKw += kw;
        }
        return placedKw;
    };
    for (const StoreOption& option : now.stores)
        if (out_.dischargeKw[option.store] == 0)
            out_.chargeKw[option.store] += fill(option.chargeKw - option.makeUpKw, true);
    for (const int index : now.grids)
        if (out_.importKw[index] == 0 && !presetExchangeKw(site_, site_.grids[index], now.step))
            out_.exportKw[index] += fill(site_.grids[index].maxExportKw, prices_.ofGrid(index).sell[now.step] > 0);

    const OptionalNumber dumpPrice = spillCostOf(site_, site_.buses[now.dumpBus]);
    out_.spillKw[now.dumpBus] = dumpPrice ? forcedKw : 0;
    score.costPerHour += forcedKw * dumpPrice.value_or(0);
    score.breach += dumpPrice ? 0 : forcedKw;
}

void RuleStep::scoreUnits(const Situation& now, const Running& runs, Score& score) {
    burnt_.assign(site_.fuels.size(), 0);
    double runningKw = 0;
    for (size_t at = 0; at < now.units.size(); ++at) {
        if (!runs[at])
            continue;
        const UnitOption& option = now.units[at];
        score.costPerHour += prices_.costPerHour(option.unit, option.leastKw) + costOfBeingOn;
        runningKw += option.mostKw;
        if (const Simulator::Unit& unit = plant_.unit(option.unit); unit.tank >= 0)
            burnt_[unit.tank] += unit.burns.at(out_.unitKw[option.unit]) * site_.time.stepHours();
    }
    for (size_t fuel = 0; fuel < burnt_.size(); ++fuel)
        score.breach += std::max(0.0, burnt_[fuel] - now.fuelAllowed[fuel]);
    const bool wantsUnitsOff = site_.solver.method == Method::BatteryFirst && !now.stores.empty() && now.grids.empty();
    score.defiesRule = runningKw > 0 ? wantsUnitsOff : now.keepsCharging;
}

RuleStep::Score RuleStep::dispatch(const Situation& now, const Running& runs, double shedKw) {
    offers_.clear();
    double demandKw = offerRenewables(now);
    demandKw += offerUnits(now, runs);
    demandKw += offerStores(now);
    demandKw += offerGrids(now);
    demandKw += offerLoads(now);
    std::sort(offers_.begin(), offers_.end(), [](const Offer& left, const Offer& right) {
        return std::tie(left.rank, left.price, right.sizeKw, left.turn) <
               std::tie(right.rank, right.price, left.sizeKw, right.turn);
    });

    Score score;
    const auto take = [&](Offer& offer, double wantedKw) {
        const double kw = std::clamp(wantedKw, 0.0, offer.kw);
        *offer.entry += kw;
        offer.kw -= kw;
        demandKw -= kw;
        score.costPerHour += kw * offer.price;
        score.shedKw += offer.rank == Rank::Shedding ? kw : 0;
    };
    for (Offer& offer : offers_)
        if (offer.rank == Rank::Shedding)
            take(offer, shedKw - score.shedKw);
    for (Offer& offer : offers_)
        take(offer, demandKw);
    for (const StoreOption& option : now.stores) {
        out_.chargeKw[option.store] -= skippedKw_[option.store];
        score.skippedMakeUpKw += skippedKw_[option.store];
    }
    score.breach = std::max(0.0, demandKw);
    placeSurplus(now, std::max(0.0, -demandKw), score);
    scoreUnits(now, runs, score);
    return score;
}

/// To cover the largest loss, the rule holds the full rating of its largest source.
double RuleStep::reserveNeededKw(const Situation& now, const Running& runs) const {
    double kw = now.reserveKw;
    if (!coversLargestLoss(site_, now.step))
        return kw;
    for (size_t at = 0; at < now.units.size(); ++at)
        if (runs[at])
            kw = std::max(kw, site_.generators[now.units[at].unit].availableKw(now.step));
    for (const int index : now.grids)
        if (isConnected(site_, site_.grids[index], now.step))
            kw = std::max(kw, site_.grids[index].maxImportKw);
    return kw;
}

/// The unused power of units, grids and stores; or under the capacity rule, the capacity on line.
double RuleStep::reserveHeldKw(const Situation& now, const Running& runs) const {
    const bool isHeadroom = site_.reserve.rule == ReserveRule::Headroom;
    const int step = now.step;
    double kw = 0;
    for (size_t at = 0; at < now.units.size(); ++at)
        if (const int unit = now.units[at].unit; runs[at])
            kw += site_.generators[unit].availableKw(step) - (isHeadroom ? out_.unitKw[unit] : 0);
    for (const int index : now.grids)
        if (isConnected(site_, site_.grids[index], step))
            kw += site_.grids[index].maxImportKw - (isHeadroom ? out_.importKw[index] - out_.exportKw[index] : 0);
    if (!isHeadroom) {
        for (const int index : now.renewables)
            kw += site_.renewables[index].availableKw(step);
        return kw;
    }
    for (const StoreOption& option : now.stores) {
        const Storage& store = site_.storage[option.store];
        const double spareKwh = option.spareKwh + plant_.gainKw(option.store, out_) * site_.time.stepHours();
        const double sustainedKw = std::max(0.0, spareKwh) * store.dischargeEfficiency / site_.reserve.holdHours;
        const double unusedKw = store.maxDischargeKw - out_.dischargeKw[option.store] + out_.chargeKw[option.store];
        kw += store.availability.at(step) * std::min(unusedKw, sustainedKw);
    }
    return kw;
}

double RuleStep::reserveShortfallKw(const Situation& now, const Running& runs) const {
    if (now.reserveKw <= 0 && !site_.reserve.coverLargestLoss)
        return 0;
    return std::max(0.0, reserveNeededKw(now, runs) - reserveHeldKw(now, runs));
}

RuleStep::Score RuleStep::dispatchWithReserve(const Situation& now, const Running& runs) {
    Score score = dispatch(now, runs, 0);
    double shortKw = reserveShortfallKw(now, runs);
    if (site_.reserve.shortfallCostPerKwh) {
        score.costPerHour += shortKw * *site_.reserve.shortfallCostPerKwh;
        return score;
    }
    for (int round = 0; round < mostReserveRounds; ++round) {
        if (shortKw <= slightKw)
            break;
        const double boldness = round < carefulReserveRounds ? 1 : std::ldexp(1.0, round);
        score = dispatch(now, runs, score.shedKw + boldness * shortKw);
        shortKw = reserveShortfallKw(now, runs);
    }
    score.breach += shortKw;
    return score;
}

/// Cycle charging: each running unit goes as near to full power as the stores can take, unless that would cost reserve
/// that they cannot replace.
void RuleStep::chargeFromUnits(const Situation& now, const Running& runs) {
    for (size_t at = 0; at < now.units.size(); ++at) {
        const UnitOption& option = now.units[at];
        if (!runs[at] || !isEquipment(site_.generators[option.unit]))
            continue;
        const Simulator::Unit& unit = plant_.unit(option.unit);
        const double fuelPerKw = unit.tank < 0 ? 0 : unit.burns.perKwh * site_.time.stepHours();
        double& outputKw = out_.unitKw[option.unit];
        for (const StoreOption& store : now.stores) {
            double& chargeKw = out_.chargeKw[store.store];
            double& dischargeKw = out_.dischargeKw[store.store];
            const double fuelledKw =
                fuelPerKw > 0 ? (now.fuelAllowed[unit.tank] - burnt_[unit.tank]) / fuelPerKw : infinity;
            const double moreKw =
                std::min({option.mostKw - outputKw, dischargeKw + store.chargeKw - chargeKw, fuelledKw});
            if (moreKw <= 0)
                continue;
            const std::tuple before{outputKw, chargeKw, dischargeKw};
            const double shortKw = reserveShortfallKw(now, runs);
            outputKw += moreKw;
            chargeKw += std::max(0.0, moreKw - dischargeKw);
            dischargeKw = std::max(0.0, dischargeKw - moreKw);
            if (reserveShortfallKw(now, runs) > shortKw + slightKw)
                std::tie(outputKw, chargeKw, dischargeKw) = before;
            else if (fuelPerKw > 0)
                burnt_[unit.tank] += moreKw * fuelPerKw;
        }
    }
}

void RuleStep::decide(const Situation& now) {
    storeOrder_.clear();
    for (const StoreOption& option : now.stores)
        storeOrder_.push_back(option.store);
    plant_.sortByHoursLeft(storeOrder_);

    runs_.assign(now.units.size(), false);
    free_.clear();
    for (int at = 0; at < countOf(now.units); ++at)
        if (now.units[at].mayRun && now.units[at].mayRest)
            free_.push_back(at);
        else
            runs_[at] = now.units[at].mayRun;

    // A choice is a set of the free units, as bits; or with many units, how many of the cheapest run.
    const bool triesEverySet = countOf(free_) <= mostCombinedUnits;
    const int choices = triesEverySet ? 1 << free_.size() : countOf(free_) + 1;
    const auto fullLoadPrice = [&](int at) { return prices_.fullLoadPrice(now.units[at]); };
    if (!triesEverySet)
        std::stable_sort(free_.begin(), free_.end(),
                         [&](int left, int right) { return fullLoadPrice(left) < fullLoadPrice(right); });
    Score least{.breach = infinity};
    for (int choice = 0; choice < choices; ++choice) {
        for (int at = 0; at < countOf(free_); ++at)
            runs_[free_[at]] = triesEverySet ? (choice >> at & 1) != 0 : at < choice;
        if (const Score score = dispatchWithReserve(now, runs_); score.isBelow(least)) {
            least = score;
            best_ = runs_;
        }
    }
    if (best_ != runs_)
        dispatchWithReserve(now, best_);
    if (site_.solver.method == Method::CycleCharging)
        chargeFromUnits(now, best_);
    for (const int index : now.flexibleLoads)
        out_.flexibleKw[index] = site_.flexibleLoads[index].powerKw.at(now.step) - cutKw_[index];
}

} // namespace mgs
