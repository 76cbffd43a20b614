#include "core/studies/design/trials.h"

#include "core/base/text.h"
#include "core/model/sets.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/studies/planning/design_limits.h"
#include "core/studies/steering/yearly_limits.h"

#include <atomic>
#include <thread>

namespace mgs {

namespace {

/// The share by which steering by prices may overstate a short horizon's cost.
constexpr double mostMissOfPrices = 0.05;
constexpr double gapOfGlimpse = 0.1;

/// Validation refuses stores that cannot hold the backup. Such sizes miss a requirement, and nothing has gone wrong.
bool isOnlyShortOfBackup(const std::exception& error) {
    const auto* refusal = dynamic_cast<const InputError*>(&error);
    if (refusal == nullptr || !hasErrors(refusal->details))
        return false;
    return std::all_of(refusal->details.begin(), refusal->details.end(), [](const Issue& issue) {
        return issue.severity != Severity::Error || issue.field.starts_with("backup_");
    });
}

/// A case that is tried has the sizes that it has, so no range may excuse it.
Case withoutRanges(Case site) {
    for (Storage& store : site.storage)
        store.sizing = store.powerSizing = {};
    return site;
}

/// What the plant would cost over the project's life if it never ran.
double presentCostIfIdle(const Case& sized) {
    const Case site = withSetsApart(sized);
    const YearFigures idle{.runningHours = Values(site.generators.size() + site.converters.size()),
                           .cycles = Values(site.storage.size())};
    return financeOf(site, {idle}).netPresentCost();
}

/// The schedules' own gaps bound a design's cost, if the cost of running is all that they decide.
double boundOfTrial(const Case& sized, const DesignTrial& trial, const Operated& operated) {
    if (operated.years.empty())
        return operated.result.outcome == Outcome::Infeasible ? infinity : -infinity;
    const bool mayHoldCharge =
        (sized.limits.survivalHours || sized.limits.maxLossOfLoadHours) && !sized.storage.empty();
    if (mayHoldCharge || !ageingWeightsOf(sized).empty())
        return -infinity;
    // These have one schedule, whatever it costs.
    if (sized.solver.method != Method::Milp || isRanked(sized) ||
        sized.settings.marketPolicy != MarketPolicy::LeastCost)
        return trial.excess > 0 ? infinity : trial.netPresentCost;

    double widestGap = 0;
    for (const YearFigures& year : operated.years)
        widestGap = std::max(widestGap, year.gap);
    double runningCost = 0;
    const Finance finance = financeOf(sized, operated.years);
    for (const CashFlow& flow : finance.flows) {
        const bool isOfOwning = contains(std::array{CostClass::Capital, CostClass::Grant, CostClass::Replacement,
                                                    CostClass::Upkeep, CostClass::Salvage},
                                         flow.kind);
        runningCost += isOfOwning ? 0 : std::abs(finance.discounted(flow));
    }
    return std::isfinite(widestGap) ? trial.netPresentCost - widestGap * runningCost : -infinity;
}

} // namespace

Trials::Trials(const SizeSpace& space, const Effort& effort, SolveOptions options,
               std::function<void(const DesignTrial&)> onBest)
    : space_(space), effort_(effort), options_(std::move(options)), onBest_(std::move(onBest)) {
    for (const auto& [id, weight] : ageingWeightsOf(space.site()))
        weights_[id] = 0;
}

std::pair<DesignTrial, SteeredYears> Trials::run(const Values& sizes, const AgeingWeights& weights,
                                                 const SteeringEffort& steering, double gap) try {
    Case sized = withoutRanges(withAgeingWeights(withSizes(space_.site(), sizes), weights));
    sized.solver.gap = gap;
    SteeredYears years = operateWithinLimits(sized, {1, options_.shouldStop, {}, false}, steering);

    const Operated& operated = years.operated;
    DesignTrial trial{{sizes, infinity, infinity}};
    if (!operated.years.empty()) {
        trial.netPresentCost = financeOf(sized, operated.years).netPresentCost();
        trial.excess = excessOverLimits(sized, operated.years);
    }
    trial.isSteered = years.isHeldToLimits;
    trial.bound = boundOfTrial(sized, trial, operated);
    if (contains(std::array{Outcome::SolverFailed, Outcome::BrokenOff, Outcome::Rejected}, operated.result.outcome)) {
        const std::lock_guard lock(mutex_);
        hasLostTrials_ = true;
    }
    return {trial, std::move(years)};
} catch (const std::exception& error) {
    // The design goes on without these sizes, and the result says so.
    const bool isShort = isOnlyShortOfBackup(error);
    const std::lock_guard lock(mutex_);
    if (!isShort)
        errors_.emplace(sizes, error.what());
    SteeredYears none;
    none.operated.result.inputs = space_.site();
    none.operated.result.outcome = Outcome::NoDesign;
    return {DesignTrial{{sizes, infinity, infinity}, false, isShort ? infinity : -infinity}, std::move(none)};
}

void Trials::keep(const DesignTrial& trial, SteeredYears years) {
    const std::lock_guard lock(mutex_);
    tried_[trial.sizes] = trial;
    ++count_;
    if (!best_.sizes.empty() && !isBetterDesign(trial, best_))
        return;
    best_ = trial;
    bestYears_ = std::move(years);
    if (best_.meetsLimits())
        onBest_(best_);
}

DesignTrial Trials::of(const Values& sizes) {
    return tryAt(sizes, scheduleGapAt(sizes));
}

/// Where schedules are quick anyway, it is a trial like any other.
DesignTrial Trials::glimpse(const Values& sizes) {
    if (!effort_.hasSlowSchedules)
        return of(sizes);
    DesignTrial trial = tryAt(sizes, gapOfGlimpse);
    const std::lock_guard lock(mutex_);
    tried_.erase(sizes);
    return trial;
}

DesignTrial Trials::tryAt(const Values& sizes, double gap) {
    AgeingWeights weights;
    SteeringEffort steering;
    {
        const std::lock_guard lock(mutex_);
        if (const auto found = tried_.find(sizes); found != tried_.end())
            return found->second;
        weights = weights_;
        steering.searchesWhole = steersClosely_;
    }
    if (isStopped())
        return {{sizes, infinity, infinity}};
    if (!effort_.isThorough) {
        steering.mostYears = 0;
        steering.mostAgeingRounds = 1;
    }
    auto [trial, years] = run(sizes, weights, steering, gap);
    if (trial.meetsLimits() || !isStopped())
        keep(trial, std::move(years));
    else
        trial.bound = -infinity;
    return trial;
}

void Trials::tryAll(const std::vector<Values>& designs) {
    const std::set<Values> distinct(designs.begin(), designs.end());
    const std::vector<Values> wanted(distinct.begin(), distinct.end());
    std::atomic<size_t> next = 0;
    const auto work = [&] {
        for (size_t at = next++; at < wanted.size(); at = next++)
            of(wanted[at]);
    };
    // This thread is one of the workers, and the others are joined on return.
    std::vector<std::jthread> others(std::max(1, std::min(options_.threadCount(), countOf(wanted))) - 1);
    for (std::jthread& other : others)
        other = std::jthread(work);
    work();
}

void Trials::steerBy(AgeingWeights weights) {
    const std::lock_guard lock(mutex_);
    weights.merge(weights_);
    weights_ = std::move(weights);
}

void Trials::expectCost(double netPresentCost) {
    const std::lock_guard lock(mutex_);
    expectedCost_ = netPresentCost;
}

/// A schedule's gap is a share of running cost. Where owning the plant is most of the cost, a wider one matters no
/// more.
double Trials::scheduleGapAt(const Values& sizes) const {
    const std::lock_guard lock(mutex_);
    if (effort_.wholeCostGap == 0 || expectedCost_ <= 0 || expectedCost_ == infinity)
        return effort_.trialGap;
    const double runningShare = 1 - presentCostIfIdle(withSizes(space_.site(), sizes)) / expectedCost_;
    const double gap = runningShare > 0 ? std::min(effort_.wholeCostGap / runningShare, gapOfGlimpse) : gapOfGlimpse;
    return std::max(gap, effort_.trialGap);
}

bool Trials::steerCloselyFromNowOn() {
    const std::lock_guard lock(mutex_);
    const auto mayBeBetter = [&](const auto& each) {
        const DesignTrial& trial = each.second;
        return trial.isSteered && relativeGap(trial.netPresentCost, best_.netPresentCost) < mostMissOfPrices;
    };
    steersClosely_ = isSearchedWhole(space_.site()) && std::any_of(tried_.begin(), tried_.end(), mayBeBetter);
    if (steersClosely_)
        std::erase_if(tried_, [](const auto& each) { return each.second.isSteered; });
    return steersClosely_;
}

/// More years may show that the best misses a limit between those that its trial solved. The next best then gets its
/// turn.
void Trials::confirmBest() {
    constexpr int mostConfirmed = 4;
    const Case& site = space_.site();
    const bool addsYears = !effort_.isThorough && yearsDiffer(site);
    const bool weighsAgain = !effort_.isThorough && best_.meetsLimits() &&
                             !areWeightsSettled(withAgeingWeights(withSizes(site, best_.sizes), bestYears_.weights),
                                                bestYears_.operated.years);
    if (!best_.meetsLimits() || !(addsYears || weighsAgain))
        return;

    const std::vector<PricedSizes> designs = ranked();
    for (int rank = 0; rank < std::min(mostConfirmed, countOf(designs)) && designs[rank].excess == 0; ++rank) {
        auto [trial, years] =
            run(designs[rank].sizes, rank == 0 ? bestYears_.weights : weights_, {}, scheduleGapAt(designs[rank].sizes));
        if (isStopped())
            return;
        // Figures from more years take the place of the best, even where they are worse.
        if (addsYears && (rank == 0 || trial.meetsLimits()))
            best_.sizes.clear();
        keep(trial, std::move(years));
        if (best_.meetsLimits())
            return;
    }
}

int Trials::count() const {
    const std::lock_guard lock(mutex_);
    return count_;
}

DesignTrial Trials::best() const {
    const std::lock_guard lock(mutex_);
    return best_;
}

std::vector<PricedSizes> Trials::ranked() const {
    const std::lock_guard lock(mutex_);
    std::vector<PricedSizes> designs;
    designs.reserve(tried_.size());
    for (const auto& [sizes, trial] : tried_)
        designs.push_back(static_cast<const PricedSizes&>(trial));
    std::sort(designs.begin(), designs.end(), isBetterDesign);
    return designs;
}

std::vector<std::string> Trials::warnings() const {
    const std::lock_guard lock(mutex_);
    std::vector<std::string> warnings;
    if (hasLostTrials_)
        warnings.push_back(phrase("The solver failed on some of the sizes that were tried, so better ones may exist."));
    // One example stands for all.
    if (!errors_.empty())
        warnings.push_back(phrase("Some sizes could not be tried, so better ones may exist. With {}: {}",
                                  describeSizes(space_.dimensions(), errors_.begin()->first), errors_.begin()->second));
    return warnings;
}

} // namespace mgs
