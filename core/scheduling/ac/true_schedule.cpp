#include "core/scheduling/ac/true_schedule.h"

#include "core/scheduling/thresholds.h"
#include "core/verification/accounts.h"

namespace mgs {
namespace {

/// An outline's losses are a little off. Before any load is shed for that, a store gives up to this share of the
/// typical power more than it was to.
constexpr double storeLeewayShare = 2e-3;
/// What is cut to mend a reserve changes the losses, so it is cut by a little more, and a few times.
constexpr double reserveCutFactor = 1.05;
constexpr int mostReserveCuts = 4;

/// A store's equation over one step, from the energy that it has before it.
struct StoreStep {
    StoreStep(const Storage& source, double stepHours, double beforeKwh)
        : store(source), hours(stepHours),
          idleKwh(beforeKwh * std::pow(1 - store.selfDischargePerHour, hours) - store.standingLossKw * hours) {}

    double energyAfterKwh(double netKw) const {
        return idleKwh - hours * (netKw > 0 ? netKw / store.dischargeEfficiency : netKw * store.chargeEfficiency);
    }
    double netKwToReach(double energyKwh) const {
        const double drawnKw = (idleKwh - energyKwh) / hours;
        return drawnKw > 0 ? drawnKw * store.dischargeEfficiency : drawnKw / store.chargeEfficiency;
    }

    const Storage& store;
    double hours;
    double idleKwh; ///< What it would end with if it did nothing.
};

StoreTerms termsAround(double wantedKw, Interval rangeKw, double leewayKw, const StepPrices& prices) {
    const double fixedKw = std::max(rangeKw.low, std::min(wantedKw, rangeKw.high));
    const double aboveKw = std::max(0.0, rangeKw.high - fixedKw);
    return {fixedKw,
            {{rangeKw.low - fixedKw, -prices.belowEverySource},
             {std::min(aboveKw, leewayKw), prices.belowShedding},
             {std::max(0.0, aboveKw - leewayKw), prices.aboveAll}}};
}

Interval powerRangeKw(const Storage& store, int step) {
    const double kva = store.inverterKva.value_or(infinity);
    return {-std::min(kva, store.maxChargeKw * store.availability.at(step)), std::min(kva, store.availableKw(step))};
}

/// For the end of each step: the least energy from which the store can still keep its floor and reach its final energy.
Values leastEnergiesKwh(const Storage& store, const Time& time) {
    Values leastKwh(time.steps, store.minSoc * store.capacityKwh);
    leastKwh.back() = std::max(store.minSoc, store.finalSoc.value_or(store.initialSoc)) * store.capacityKwh;
    const double retention = std::pow(1 - store.selfDischargePerHour, time.stepHours());
    const StoreStep fromEmpty(store, time.stepHours(), 0);
    for (int step = time.steps - 1; step > 0 && retention > 0; --step) {
        const double mostGainKwh = fromEmpty.energyAfterKwh(powerRangeKw(store, step).low);
        leastKwh[step - 1] = std::max(leastKwh[step - 1], (leastKwh[step] - mostGainKwh) / retention);
    }
    return leastKwh;
}

class OutlineFollower {
public:
    OutlineFollower(StepFlows& flows, const Schedule& outline)
        : flows_(flows), site_(flows.site), outline_(outline), schedule_(outline), hours_(site_.time.stepHours()) {
        for (const Storage& store : site_.storage)
            leastKwh_.push_back(leastEnergiesKwh(store, site_.time));
    }

    bool follow(int step, const std::function<void(const IslandFlow&)>& visit) {
        StepTerms terms{.unitKw = std::vector<Interval>(site_.generators.size())};
        for (const PlantUnit& unit : flows_.plant().units)
            terms.unitKw[unit.asset] = rampRangeKw(unit, step);
        const StepPrices prices = flows_.pricesOf(step);
        for (int index = 0; index < countOf(site_.storage); ++index)
            terms.stores.push_back(storeTerms(index, step, prices));

        bool isFeasible = dispatch(step, terms, visit);
        for (int cut = 0; cut < mostReserveCuts && isFeasible; ++cut) {
            const double shortKw = missingReserveKw(step);
            if (shortKw <= thresholds::solverNoise)
                break;
            makeRoomForReserve(step, reserveCutFactor * shortKw, terms);
            isFeasible = dispatch(step, terms, visit);
        }
        // After a step that failed, the later ones are still worth learning from, so they start as outlined.
        for (size_t index = 0; index < site_.storage.size() && !isFeasible; ++index)
            schedule_.storage[index].energyKwh[step] = outline_.storage[index].energyKwh[step];
        return isFeasible;
    }

    Schedule take() { return std::move(schedule_); }

private:
    StoreStep storeStep(int index, int step) const {
        const Storage& store = site_.storage[index];
        return {store, hours_,
                step == 0 ? store.initialSoc * store.capacityKwh : schedule_.storage[index].energyKwh[step - 1]};
    }

    bool dispatch(int step, const StepTerms& terms, const std::function<void(const IslandFlow&)>& visit) {
        const bool isFeasible = flows_.dispatch(schedule_, step, terms, visit);
        for (int index = 0; index < countOf(site_.storage); ++index) {
            StorageSchedule& plan = schedule_.storage[index];
            plan.energyKwh[step] = storeStep(index, step).energyAfterKwh(plan.injectionKw(step));
        }
        return isFeasible;
    }

    /// Where the case asks for backup energy, the outline's energy may be just that.
    StoreTerms storeTerms(int index, int step, const StepPrices& prices) const {
        const Storage& store = site_.storage[index];
        const double outlinedKwh = outline_.storage[index].energyKwh[step];
        const bool holdsBackup = !site_.backupKwh.empty() && site_.backupKwh[step] > 0;
        const double leastKwh = holdsBackup ? outlinedKwh : leastKwh_[index][step];
        const StoreStep equation = storeStep(index, step);
        Interval rangeKw = powerRangeKw(store, step);
        rangeKw.low = std::max(rangeKw.low, equation.netKwToReach(store.maxSoc * store.capacityKwh));
        rangeKw.high = std::min(rangeKw.high, equation.netKwToReach(leastKwh));
        return termsAround(equation.netKwToReach(outlinedKwh), rangeKw, storeLeewayShare * flows_.typicalKva(), prices);
    }

    Interval rampRangeKw(const PlantUnit& unit, int step) const {
        const UnitRules& rules = unit.rules;
        const GeneratorSchedule& plan = schedule_.generators[unit.asset];
        const bool wasOn = step == 0 ? rules.initiallyOn : plan.isOn(step - 1);
        const OptionalNumber beforeKw = step == 0 ? rules.initialKw : plan.kw[step - 1];
        Interval range;
        if (!wasOn)
            range.high = rules.startLimitKw;
        else if (beforeKw)
            range = {*beforeKw - rules.rampDownKw, *beforeKw + rules.rampUpKw};
        if (step + 1 == rules.steps || !plan.isOn(step))
            return range;
        if (!plan.isOn(step + 1))
            return {range.low, std::min(range.high, rules.stopLimitInto(step + 1))};
        const double nextKw = plan.kw[step + 1];
        if (nextKw > 0)
            range = {std::max(range.low, std::min(range.high, nextKw - rules.rampUpKw)),
                     std::min(range.high, std::max(range.low, nextKw + rules.rampDownKw))};
        return range;
    }

    /// Of headroom that must be held. Nothing that a dispatch does changes the capacity rule.
    double missingReserveKw(int step) const {
        const Reserve& reserve = site_.reserve;
        const bool isAsked = flows_.plant().reserve.neededKw[step] > 0 || coversLargestLoss(site_, step);
        if (!isAsked || reserve.rule != ReserveRule::Headroom || reserve.shortfallCostPerKwh)
            return 0;
        const ReserveLevel level = reserveAt(site_, schedule_, step);
        return level.neededKw - level.heldKw;
    }

    /// Holds every source of reserve to what it gives now, and takes `kw` off the first that can spare it.
    void makeRoomForReserve(int step, double kw, StepTerms& terms) const {
        double leftKw = kw;
        const auto lowered = [&](double nowKw, double leastKw) {
            const double cutKw = std::min(leftKw, std::max(0.0, nowKw - leastKw));
            leftKw -= cutKw;
            return nowKw - cutKw;
        };
        for (size_t index = 0; index < site_.generators.size(); ++index)
            terms.unitKw[index].high = lowered(schedule_.generators[index].kw[step],
                                               std::max(site_.generators[index].minKw, terms.unitKw[index].low));
        terms.gridKw.clear();
        for (const GridSchedule& plan : schedule_.grids)
            terms.gridKw.push_back({.high = lowered(plan.importKw[step], 0)});
        for (size_t index = 0; index < site_.storage.size(); ++index) {
            const double leastKw = terms.stores[index].fixedKw + terms.stores[index].changes.front().kw;
            const double mostKw = lowered(schedule_.storage[index].injectionKw(step), leastKw);
            terms.stores[index] = termsAround(mostKw, {leastKw, mostKw}, 0, flows_.pricesOf(step));
        }
    }

    StepFlows& flows_;
    const Instance& site_;
    const Schedule& outline_;
    Schedule schedule_; ///< The outline, in the steps that are yet to be followed.
    const double hours_;
    std::vector<Values> leastKwh_; ///< For each store.
};

} // namespace

std::optional<Schedule> followOutline(StepFlows& flows, const Schedule& outline, const Budget& budget,
                                      const std::function<void(const IslandFlow&)>& visit) {
    OutlineFollower follower(flows, outline);
    bool isFeasible = true;
    for (int step = 0; step < outline.steps; ++step) {
        if (budget.isSpent())
            return std::nullopt;
        isFeasible &= follower.follow(step, visit);
    }
    return isFeasible ? std::optional(follower.take()) : std::nullopt;
}

StepTerms termsHoldingStores(const StepFlows& flows, const Schedule& schedule, int step) {
    const StepPrices prices = flows.pricesOf(step);
    StepTerms terms;
    for (size_t index = 0; index < schedule.storage.size(); ++index)
        terms.stores.push_back(termsAround(schedule.storage[index].injectionKw(step),
                                           powerRangeKw(flows.site.storage[index], step),
                                           storeLeewayShare * flows.typicalKva(), prices));
    return terms;
}

} // namespace mgs
