#include "core/scheduling/ac/cut_programme.h"

#include "core/model/support.h"
#include "core/programme/schedule_of.h"
#include "core/programme/stages.h"
#include "core/scheduling/ac/cut_plant.h"

namespace mgs {
namespace {

/// Each set of running units is a linear problem of its own in every step, and needs cuts of its own.
constexpr size_t mostCutProgrammeUnits = 3;
constexpr int mostCutProgrammeRounds = 3;
/// The programme gets this share of the gap, and the cuts the rest.
constexpr double cutProgrammeShareOfGap = 0.4;
/// A round that closes less than this share of the gap that is left is the last.
constexpr double leastGainOfCutRound = 0.3;
/// The range of a store's power is divided into this many parts by cuts.
constexpr int partsOfStoreRange = 4;

bool hasStoresAtOneBus(const Case& site) {
    const std::vector<int> stores = workingStores(site);
    return std::all_of(stores.begin(), stores.end(),
                       [&](int index) { return site.storage[index].bus == site.storage[stores.front()].bus; });
}

/// The plant's buses are not the case's, so the programme must not look for its line flows.
Case withoutLines(Case site) {
    site.lines.clear();
    return site;
}

class CutProgramme {
public:
    explicit CutProgramme(FlowSearch& shared)
        : shared_(shared), search_(shared.search), site_(shared.site), unlinked_(withoutLines(site_)) {}

    void run() {
        // With no cuts yet, the first schedule comes at once.
        const std::optional<Schedule> lossless = outline();
        if (!lossless)
            return;
        shared_.offer(*lossless);
        if (!search_.isDone())
            learnEveryPattern();
        for (int round = 0; round < mostCutProgrammeRounds && !search_.isDone(); ++round) {
            const double gapBefore = search_.gap();
            const std::optional<Schedule> found = outline();
            if (!found)
                return;
            if (!shared_.offer(*found))
                redispatch(*found);
            if (search_.gap() > (1 - leastGainOfCutRound) * gapBefore)
                return;
        }
    }

private:
    ProgrammeAnswer solve(const Plant& plant, ProgrammeJob::Want want = ProgrammeJob::Want::Commitment) const {
        return solvePlant(plant, {.gap = cutProgrammeShareOfGap * search_.budget.gap,
                                  .proceed = [&](double) { return !search_.budget.isSpent(); },
                                  .want = want});
    }

    std::optional<Schedule> outlineOf(const Plant& plant, const ProgrammeAnswer& answer) const {
        if (answer.moves.empty() || search_.budget.isSpent())
            return std::nullopt;
        Schedule schedule = unpricedScheduleOf(unlinked_, plant, answer.moves);
        schedule.lines = blankSchedule(site_).lines;
        return schedule;
    }

    /// Raises the bound, and outlines a schedule. One programme does both, until losses have been capped.
    std::optional<Schedule> outline() {
        const bool hasCaps = shared_.hasLossCaps();
        Plant plant = plantWithCuts(shared_, false);
        ProgrammeAnswer answer = hasCaps ? solve(plant, ProgrammeJob::Want::Bound) : solve(plant);
        search_.raiseBound(answer.bound);
        if (hasCaps) {
            plant = plantWithCuts(shared_, true);
            answer = solve(plant);
        }
        return outlineOf(plant, answer);
    }

    /// With the statuses known, the cuts are exact, and can have a margin.
    void redispatch(const Schedule& statuses) {
        const Plant held = plantWithCuts(shared_, true, &statuses);
        if (const std::optional<Schedule> again = outlineOf(held, solve(held)))
            shared_.offer(*again);
    }

    /// The flow in which the stores give power at this price, within their ratings.
    std::optional<IslandFlow> flowWithStoresAt(double price, Schedule& trial, int step) {
        StepTerms terms;
        for (const Storage& store : site_.storage) {
            const double mostChargeKw = store.maxChargeKw * store.availability.at(step);
            terms.stores.push_back({0, {{-mostChargeKw, -price}, {store.availableKw(step), price}}});
        }
        std::optional<IslandFlow> found;
        shared_.flows.dispatch(trial, step, terms, [&](const IslandFlow& flow) { found = flow; });
        if (found) {
            found->prices = normalised(found->prices);
            shared_.learn(*found, trial);
        }
        return found;
    }

    /// The programme is drawn to the two ends of the store's range: as much charging as sheds nothing, and as little as
    /// wastes nothing. Losses are nearly quadratic, so the prices between those flows lie nearly on a straight line.
    void learnStoreRange(Schedule& trial, int step, bool hasFirmSource) {
        const StepPrices prices = shared_.flows.pricesOf(step);
        const std::optional<IslandFlow> fullest = flowWithStoresAt(prices.belowShedding, trial, step);
        if (!hasFirmSource || site_.storage.empty())
            return;
        const std::optional<IslandFlow> emptiest = flowWithStoresAt(prices.belowEverySource, trial, step);
        if (!fullest || !emptiest)
            return;
        for (int part = 1; part < partsOfStoreRange; ++part) {
            const double share = static_cast<double>(part) / partsOfStoreRange;
            IslandFlow between = *fullest;
            between.prices = fullest->prices.combined(1 - share, emptiest->prices, share);
            between.lossesKw = std::lerp(fullest->lossesKw, emptiest->lossesKw, share);
            shared_.learn(between, trial);
        }
    }

    void learnEveryPattern() {
        const std::vector<PlantUnit>& units = shared_.flows.plant().units;
        Schedule trial = blankSchedule(site_);
        for (int step = 0; step < trial.steps && !search_.budget.isSpent(); ++step)
            for (unsigned pattern = 0; pattern < 1U << units.size(); ++pattern) {
                bool isAllowed = true;
                for (size_t unit = 0; unit < units.size(); ++unit) {
                    const bool isOn = ((pattern >> unit) & 1U) != 0;
                    isAllowed &= !(isOn ? units[unit].rules.forcedOff : units[unit].rules.forcedOn)[step];
                    trial.generators[units[unit].asset].on[step] = isOn ? 1 : 0;
                }
                if (isAllowed)
                    learnStoreRange(trial, step, pattern != 0 || !site_.grids.empty());
            }
    }

    FlowSearch& shared_;
    Search& search_;
    const Instance& site_;
    const Case unlinked_;
};

} // namespace

bool suitsCutProgramme(const Search& search) {
    const Case& site = search.site;
    Features features = search.features;
    std::erase_if(features, [](const FeatureUse& use) {
        return use.feature == Feature::AcNetwork || use.feature == Feature::AcData;
    });
    const bool isHeld = usesWith(Support::Refused, Algorithm::Programme, features).empty() &&
                        usesWith(Support::BoundOnly, Algorithm::Programme, features).empty();
    return isHeld && site.generators.size() <= mostCutProgrammeUnits && !mayBeSplit(site) && hasStoresAtOneBus(site) &&
           programmeSizeOf(site).whyTooLarge.empty();
}

void searchByCutProgramme(FlowSearch& shared) {
    CutProgramme(shared).run();
}

} // namespace mgs
