// Lagrangian relaxation. The dynamic programme has a state for one store and for the units, and for nothing else that
// ties steps together: further stores, tanks, monthly bills, shiftable loads, a renewable share. Each of those is
// replaced by its price in the linear relaxation. The programme then commits whole units exactly, which gives a
// commitment to dispatch and, since any prices give one, a bound.

#include "core/model/tariff_calendar.h"
#include "core/scheduling/long/long_stages.h"
#include "core/scheduling/long/rationing.h"

namespace mgs {
namespace {

constexpr int priceSearchRounds = 4;

/// The store that moves the most energy is the one that commitment turns on.
int busiestStore(const Case& site, const Schedule& schedule) {
    const std::vector<int> stores = workingStores(site);
    const auto cycling = [&](int index) { return sumOf(schedule.storage[index].dischargeKw); };
    return *std::max_element(stores.begin(), stores.end(),
                             [&](int left, int right) { return cycling(left) < cycling(right); });
}

Decoupling decouplingAt(const Search& search, const ShadowPrices& prices, const Schedule* followed) {
    if (uses(search.features, Feature::UnlikeStores))
        return {Decoupling::Stores::OneKept, busiestStore(search.site, search.relaxation.schedule), &prices, followed};
    const auto stores = followed != nullptr ? Decoupling::Stores::Merged : Decoupling::Stores::MergedWithWaste;
    return {stores, 0, &prices, followed};
}

/// Raises the search's bound if it can, and returns the bound at these prices.
double lagrangianBoundAt(Search& search, const ShadowPrices& prices) {
    if (search.isDone())
        return -infinity;
    const double bound =
        commitByProgramme(search.site, decouplingAt(search, prices, nullptr), search.budget, true).bound;
    search.raiseBound(bound);
    return bound;
}

bool pricesAnyTie(const ShadowPrices& prices) {
    return !prices.energy.empty() || !prices.peak.empty() || !prices.shifted.empty() || !prices.fuel.empty();
}

} // namespace

Schedule commitmentFollowing(const Search& search, const Schedule& followed) {
    return commitByProgramme(search.site, decouplingAt(search, search.relaxation.prices, &followed), search.budget)
        .schedule;
}

void commitAtPrices(Search& search) {
    if (uses(search.features, Feature::UnlikeStores) && canPoolStores(search.site)) {
        const Plan pooled =
            commitByProgramme(search.site, {Decoupling::Stores::Pooled, 0, &search.relaxation.prices}, search.budget);
        search.raiseBound(pooled.bound);
        search.pooledCommitment = pooled.schedule;
    }
    search.offerCommitment(commitmentFollowing(search, search.relaxation.schedule), Engine::Guided);
}

void commitAroundIncumbent(Search& search) {
    search.offerCommitment(search.pooledCommitment, Engine::Guided);
    if (!search.isDone() && search.incumbent.valid)
        search.offerCommitment(commitmentFollowing(search, search.incumbent.schedule), Engine::Guided);
}

void commitOnRations(Search& search) {
    const Plan& relaxation = search.relaxation;
    const Plan rationed = rationFuel(search.site, relaxation,
                                     decouplingAt(search, relaxation.prices, &relaxation.schedule), search.budget);
    search.offerCommitment(rationed.schedule, Engine::Guided);
    if (rationed.schedule.steps > 0 && pricesGiveBound(search))
        lagrangianBoundAt(search, rationed.prices);
}

bool pricesGiveBound(const Search& search) {
    const auto& bills = search.relaxation.prices.bills;
    const bool hasIntegers = !search.site.generators.empty() || hasTariff(search.site);
    return search.chosen.programmeHelps && search.hasRelaxedSchedule() && hasIntegers &&
           std::all_of(bills.begin(), bills.end(), [](const BillPrices& bill) { return bill.neverExceedBill; });
}

/// The bound is concave along the line from the relaxation's prices to those of the incumbent's dispatch, and mostly
/// peaks near one end. Ever shorter strides are taken along that line, each only if it raises the bound.
void raiseLagrangianBound(Search& search) {
    const ShadowPrices& relaxed = search.relaxation.prices;
    double highest = lagrangianBoundAt(search, relaxed);
    if (!pricesAnyTie(search.incumbent.prices))
        return;
    double weight = 0;
    double stride = 0.5;
    for (int round = 0; round < priceSearchRounds; ++round) {
        const double bound = lagrangianBoundAt(search, relaxed.blend(search.incumbent.prices, weight + stride));
        if (bound > highest) {
            highest = bound;
            weight += stride;
        }
        stride /= 2;
    }
}

} // namespace mgs
