// Marginal prices for a schedule whose steps were dispatched one at a time.
//
// One more kWh of load comes either from its own step's sources, or from a store that is refilled in whichever step
// that is cheapest. So each step is first priced with its stores held, which says what refilling would cost there. The
// cheapest refill within reach is the worth of stored energy. Steps in which a store at that worth is cheaper than
// their own sources are then priced again.

#include "core/scheduling/ac/flow_prices.h"

namespace mgs {
namespace {

/// The stores are moved by this share of the typical power, so that a source that is just at its limit sets no price.
constexpr double probeShareOfPower = 1e-5;
/// A store whose power or energy is within this share of its rating from a limit is at that limit.
constexpr double atLimitShare = 1e-3;

class FlowPricer {
public:
    FlowPricer(StepFlows& flows, Schedule& schedule)
        : flows_(flows), site_(flows.site), schedule_(schedule), trial_(schedule),
          probeKw_(probeShareOfPower * flows.typicalKva()),
          worths_(site_.storage.size(), Values(schedule.steps, infinity)) {}

    void priceWithStoresHeld(int step) {
        const bool isFeasible = price(step, heldTerms(step));
        for (int index = 0; index < countOf(site_.storage) && isFeasible; ++index) {
            const Storage& store = site_.storage[index];
            const double netKw = schedule_.storage[index].injectionKw(step);
            const double busPrice = priceAtStore(index, step);
            if (netKw > probeKw_)
                worths_[index][step] = (busPrice - wearPriceOf(store)) * store.dischargeEfficiency;
            else if (-netKw < (1 - atLimitShare) * store.maxChargeKw * store.availability.at(step))
                worths_[index][step] = busPrice / store.chargeEfficiency;
        }
    }

    /// Energy can be carried forwards while the store is not full, and borrowed from later while it is not empty. What
    /// is left over at the end is free.
    void spreadWorth(int index) {
        const Storage& store = site_.storage[index];
        const Values& energyKwh = schedule_.storage[index].energyKwh;
        const double retention = std::pow(1 - store.selfDischargePerHour, site_.time.stepHours());
        const auto holdsMoreThan = [&](int step, double soc) {
            return energyKwh[step] > (soc + atLimitShare) * store.capacityKwh;
        };
        Values& worth = worths_[index];
        const int last = schedule_.steps - 1;
        if (holdsMoreThan(last, std::max(store.minSoc, store.finalSoc.value_or(store.initialSoc))))
            worth[last] = std::min(worth[last], 0.0);
        for (int step = 0; step < last && retention > 0; ++step)
            if (energyKwh[step] < (store.maxSoc - atLimitShare) * store.capacityKwh)
                worth[step + 1] = std::min(worth[step + 1], worth[step] / retention);
        for (int step = last - 1; step >= 0 && retention > 0; --step)
            if (holdsMoreThan(step, store.minSoc))
                worth[step] = std::min(worth[step], worth[step + 1] * retention);
    }

    void priceWithStoresFree(int step) {
        StepTerms terms = heldTerms(step);
        bool someStoreIsCheaper = false;
        for (int index = 0; index < countOf(site_.storage); ++index) {
            const double storePrice = priceFromStore(index, step);
            if (storePrice >= priceAtStore(index, step))
                continue;
            terms.stores[index].changes.front().price = storePrice;
            someStoreIsCheaper = true;
        }
        if (someStoreIsCheaper)
            price(step, terms);
    }

private:
    double priceAtStore(int index, int step) const {
        return schedule_.buses[flows_.buses(site_.storage[index].bus)].pricePerKwh[step];
    }

    /// Of charging less, or else of discharging more.
    double priceFromStore(int index, int step) const {
        const Storage& store = site_.storage[index];
        const double netKw = schedule_.storage[index].injectionKw(step);
        if (netKw < -probeKw_)
            return worths_[index][step] * store.chargeEfficiency;
        if (netKw < (1 - atLimitShare) * store.availableKw(step))
            return wearPriceOf(store) + worths_[index][step] / store.dischargeEfficiency;
        return infinity;
    }

    /// Each store takes a little more than it does, and gives that up only if nothing else can supply it.
    StepTerms heldTerms(int step) const {
        StepTerms terms;
        for (const StorageSchedule& plan : schedule_.storage)
            terms.stores.push_back(
                {plan.injectionKw(step) - probeKw_, {{4 * probeKw_, flows_.pricesOf(step).aboveAll}}});
        return terms;
    }

    bool price(int step, const StepTerms& terms) {
        if (!flows_.dispatch(trial_, step, terms))
            return false;
        for (size_t bus = 0; bus < schedule_.buses.size(); ++bus)
            schedule_.buses[bus].pricePerKwh[step] = trial_.buses[bus].pricePerKwh[step];
        return true;
    }

    StepFlows& flows_;
    const Case& site_;
    Schedule& schedule_;
    Schedule trial_;
    const double probeKw_;
    std::vector<Values> worths_; ///< [store][step]: what one more kWh in it by the step's end would cost.
};

} // namespace

bool enterFlowPrices(StepFlows& flows, Schedule& schedule, const Budget& budget) {
    // With no store, each step's own prices are the true ones.
    if (schedule.storage.empty())
        return true;
    FlowPricer pricer(flows, schedule);
    for (int step = 0; step < schedule.steps && !budget.isSpent(); ++step)
        pricer.priceWithStoresHeld(step);
    for (int index = 0; index < countOf(schedule.storage); ++index)
        pricer.spreadWorth(index);
    for (int step = 0; step < schedule.steps && !budget.isSpent(); ++step)
        pricer.priceWithStoresFree(step);
    return !budget.isSpent();
}

} // namespace mgs
