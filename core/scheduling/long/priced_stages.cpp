// Lagrangian relaxation. The dynamic programme has a state for one store and for the units, and for nothing else that
// ties steps together: further stores, tanks, monthly bills, shiftable loads, a renewable share. Each of those is
// replaced by its price in the linear relaxation. The programme then commits whole units exactly, which gives a
// commitment to dispatch and, since any prices give one, a bound.

#include "core/scheduling/long/long_stages.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

constexpr int mostRecommitments = 6;
/// Committing again goes on while a round through all the stores gains more than this share of the gap.
constexpr double leastRoundShareOfGap = 0.05;

/// The stores from the one that moves the most energy, which is the one that commitment turns on, to the least. The
/// electric ones come first.
std::vector<int> busiestFirst(const Case& site, const Schedule& schedule) {
    std::vector<int> stores = workingStores(site);
    const auto cycling = [&](int index) {
        return std::pair(isElectric(site, site.storage[index].bus), sumOf(schedule.storage[index].dischargeKw));
    };
    std::stable_sort(stores.begin(), stores.end(), [&](int left, int right) { return cycling(left) > cycling(right); });
    return stores;
}

/// Alike stores move together, unless a line between them may be full.
bool storesMoveTogether(const Search& search) {
    const std::vector<int> stores = workingStores(search.site);
    const auto isOnFirstBus = [&](int index) {
        return search.site.storage[index].bus == search.site.storage[stores.front()].bus;
    };
    return !uses(search.features, Feature::UnlikeStores) &&
           (search.limitedLines.empty() || std::all_of(stores.begin(), stores.end(), isOnFirstBus));
}

/// Each store in turn is the programme's own, while the others do as in the incumbent.
void recommitForEachStore(Search& search) {
    const std::vector<int> stores =
        storesMoveTogether(search) ? std::vector{0} : busiestFirst(search.site, search.incumbent.schedule);
    for (const int kept : stores) {
        if (search.isDone())
            return;
        Decoupling decoupling = decouplingAt(search, search.prices, &search.incumbent.schedule);
        decoupling.keptStore = kept;
        search.offerCommitment(commitByProgramme(search.site, decoupling, search.budget).schedule, Engine::Guided);
    }
}

} // namespace

Decoupling decouplingAt(const Search& search, const ShadowPrices& prices, const Schedule* followed) {
    Decoupling decoupling{.prices = search.hasRelaxedSchedule() ? &prices : nullptr,
                          .followed = followed,
                          .limitedLines = search.limitedLines};
    if (!storesMoveTogether(search)) {
        decoupling.stores = Decoupling::Stores::OneKept;
        decoupling.keptStore =
            busiestFirst(search.site, followed != nullptr ? *followed : search.relaxation.schedule).front();
    } else if (followed == nullptr) {
        decoupling.stores = Decoupling::Stores::MergedWithWaste;
    }
    return decoupling;
}

Schedule commitmentFollowing(const Search& search, const Schedule& followed) {
    return commitByProgramme(search.site, decouplingAt(search, search.prices, &followed), search.budget).schedule;
}

bool isShortOfFuel(const Search& search) {
    const auto isWorthSaving = [](const Values& prices) { return maxOf(prices) > thresholds::solverNoise; };
    return search.byProgramme.runsTankDry ||
           std::any_of(search.prices.fuel.begin(), search.prices.fuel.end(), isWorthSaving);
}

void commitWithPooledStores(Search& search) {
    const bool hasPrices = search.hasRelaxedSchedule();
    Decoupling decoupling{.stores = Decoupling::Stores::Pooled,
                          .prices = hasPrices ? &search.prices : nullptr,
                          .limitedLines = search.limitedLines};
    Plan pooled = commitByProgramme(search.site, decoupling, search.budget);
    if (const std::set<int> full = linesAtTheirLimits(search.site, pooled.schedule); !hasPrices && !full.empty()) {
        search.limitedLines = full;
        decoupling.limitedLines = full;
        pooled = commitByProgramme(search.site, decoupling, search.budget);
    }
    if (!hasPrices || pricesGiveBound(search))
        search.raiseBound(pooled.bound);
    search.offerCommitment(pooled.schedule, Engine::Guided);
}

void commitAtPrices(Search& search) {
    search.offerCommitment(commitmentFollowing(search, search.relaxation.schedule), Engine::Guided);
}

/// The prices may have moved since the first commitment, so one that follows nothing but them comes first.
void commitAroundIncumbent(Search& search) {
    if (search.hasRelaxedSchedule())
        search.offerCommitment(
            commitByProgramme(search.site, decouplingAt(search, search.prices, nullptr), search.budget).schedule,
            Engine::Guided);
    for (int round = 0; round < mostRecommitments && search.incumbent.valid; ++round) {
        const double before = search.incumbent.value;
        recommitForEachStore(search);
        if (before - search.incumbent.value <= leastRoundShareOfGap * search.budget.gap * std::abs(before))
            return;
    }
}

} // namespace mgs
