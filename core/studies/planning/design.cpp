// A design is first put to the linear problem, if the case allows that, which gives sizes and a bound. If that does not
// settle it, a search goes on from those sizes. Either way the sizes are then solved in full, year by year, and only
// such a checked design becomes the incumbent.
#include "core/studies/planning/design.h"

#include "core/base/clock.h"
#include "core/base/text.h"
#include "core/model/editing.h"
#include "core/model/fuel.h"
#include "core/model/validation.h"
#include "core/studies/planning/linear_design.h"
#include "core/studies/planning/size_search.h"

#include <atomic>
#include <mutex>

namespace mgs {

namespace {

/// Designs that cost at most this much more than the best are listed, if they differ by this share in some size.
constexpr double nearCost = 0.05;
constexpr double distinctSize = 0.12;
constexpr size_t mostNear = 8;
/// Trials of a search are solved no more closely than this.
constexpr double trialGap = 1e-3;
constexpr double trialGapWithTank = 1e-2;
/// Up to this many steps in all the sample years, trials are cheap enough for a thorough search.
constexpr int mostThoroughSteps = 2400;
/// How many of a search's best trials may be solved in full, to find one that still meets the limits.
constexpr size_t mostTrialsConfirmed = 5;

/// Where sizes came from, which decides how they are solved in full.
enum class SizesFrom { LinearProblem, Search };

/// Only for an island: with a grid, a real controller would shave peaks and charge by the clock, and no rule does.
std::optional<RulePenalty> rulePenaltyOf(const Result& optimal) {
    Case site = optimal.inputs;
    if (isRule(site.solver.method) || !site.grids.empty() || site.settings.network == NetworkModel::Ac)
        return std::nullopt;
    std::optional<RulePenalty> least;
    for (const Method rule : {Method::LoadFollowing, Method::CycleCharging}) {
        site.solver.method = rule;
        const Result ruled = solve(site, {.threads = 1, .explains = false});
        const double cost = ruled.accounts.netCost() - optimal.accounts.netCost();
        if (ruled.isWhole() && (!least || cost < least->cost))
            least = {labelOf(rule), cost, ruled.accounts.unservedKwh - optimal.accounts.unservedKwh};
    }
    return least;
}

bool areAlikeSizes(const Values& left, const Values& right) {
    for (size_t at = 0; at < left.size(); ++at)
        if (std::abs(left[at] - right[at]) > distinctSize * std::max(left[at], right[at]))
            return false;
    return true;
}

/// `trials` are in order, so of several that are alike the cheapest is listed.
std::vector<PricedSizes> nearTo(const PricedSizes& best, const std::vector<PricedSizes>& trials) {
    const double mostCost = best.netPresentCost + nearCost * std::abs(best.netPresentCost);
    std::vector<PricedSizes> near;
    for (const PricedSizes& trial : trials) {
        if (near.size() == mostNear)
            break;
        const auto isAlike = [&](const PricedSizes& other) { return areAlikeSizes(trial.sizes, other.sizes); };
        const bool isDistinct = !isAlike(best) && std::none_of(near.begin(), near.end(), isAlike);
        if (trial.excess == 0 && trial.netPresentCost <= mostCost && isDistinct)
            near.push_back(trial);
    }
    return near;
}

/// With no years, there was no schedule.
PricedSizes pricedByYears(const Values& sizes, const Case& sized, const std::vector<YearFigures>& years) {
    if (years.empty())
        return {sizes, infinity, infinity};
    return {sizes, financeOf(sized, years).netPresentCost(), excessOverLimits(sized, years)};
}

/// The schedule weighs peaks against fuel as a whole year would. The result then gets the entered prices back, since
/// figuresOf() itself makes twelve monthly charges of them.
Result solveWithProratedContracts(Case site, const SolveOptions& options) {
    const std::vector<Grid> entered = site.grids;
    prorateContracts(site);
    Result result = solve(std::move(site), options);
    if (result.isWhole())
        result.inputs.grids = entered;
    return result;
}

/// Validation refuses stores that cannot hold the backup. Such sizes miss a requirement, and nothing has gone wrong.
bool isOnlyShortOfBackup(const std::exception& error) {
    const auto* refusal = dynamic_cast<const InputError*>(&error);
    if (refusal == nullptr || !hasErrors(refusal->details))
        return false;
    return std::all_of(refusal->details.begin(), refusal->details.end(), [](const Issue& issue) {
        return issue.severity != Severity::Error || issue.field == "backup_hours";
    });
}

/// Sizes that have been solved in full.
struct CheckedDesign {
    PricedSizes priced;
    Operated operated;
};

class Designer {
public:
    Designer(Case site, const SolveOptions& options)
        : site_(std::move(site)), options_(options), budgetSeconds_(site_.solver.timeLimitSeconds.value_or(infinity)) {
        // The time limit is for the whole design, and not for each solve.
        site_.solver.timeLimitSeconds.reset();
        record_.dimensions = dimensionsOf(site_);
    }

    Result run() {
        const std::vector<Dimension>& dimensions = record_.dimensions;
        if (std::none_of(dimensions.begin(), dimensions.end(), [](const Dimension& each) { return each.isOpen(); })) {
            adoptTheOnlySizes();
            return finish({});
        }

        std::vector<Values> hints;
        record_.whySearched = whyNotLinear(withoutHistory(site_));
        if (record_.whySearched.empty()) {
            const SolveOptions withinBudget{1, budgetTest(), options_.onProgress, false};
            const LinearDesign linear = designLinearly(withoutHistory(site_), withinBudget);
            record_.trials = linear.solves;
            if (hasHistory(site_) && settlesLaterYears(linear))
                return finish({});
            if (!hasHistory(site_) && settlesEveryYear(linear))
                return finish(linear.trials);
            record_.whySearched = whyUnsettled(linear);
            if (!linear.trials.empty())
                hints.push_back(linear.trials.front().sizes);
        }

        const std::vector<PricedSizes> trials = search(hints);
        record_.trials += countOf(trials);
        adoptBestOf(trials);
        return finish(trials);
    }

private:
    bool isCancelled() const { return options_.shouldStop && options_.shouldStop(); }
    bool isOutOfTime() const { return clock_.seconds() > budgetSeconds_; }
    bool isBudgetSpent() const { return isCancelled() || isOutOfTime(); }
    std::function<bool()> budgetTest() const {
        return [this] { return isBudgetSpent(); };
    }

    /// With nothing to choose, the schedule's own gap bounds the design.
    void adoptTheOnlySizes() {
        Values sizes;
        for (const Dimension& each : record_.dimensions)
            sizes.push_back(each.least);
        const bool isLinear = whyNotLinear(site_).empty();
        const bool meetsLimits = adopt(sizes, isLinear ? SizesFrom::LinearProblem : SizesFrom::Search);
        if (isLinear && meetsLimits) {
            const double cost = incumbent_.priced.netPresentCost;
            record_.bound = cost - incumbent_.operated.years.front().gap * std::abs(cost);
        }
    }

    bool leavesNothingToSearch(double cost, double bound) const {
        return relativeGap(cost, bound) <= site_.solver.gap || isBudgetSpent();
    }

    /// The linear problem relaxes the true one. Its sizes are proven if their true cost is within the gap of its bound.
    bool settlesEveryYear(const LinearDesign& linear) {
        if (std::isfinite(linear.bound))
            record_.bound = linear.bound;
        if (linear.trials.empty())
            return false;
        const bool meetsLimits = adopt(linear.trials.front().sizes, SizesFrom::LinearProblem);
        return meetsLimits && leavesNothingToSearch(incumbent_.priced.netPresentCost, linear.bound);
    }

    /// A ratchet's past peaks make the first year unlike the rest. The linear problem sees one year, so it is given a
    /// later one, and its bound holds only for a project in which every year is like that.
    bool settlesLaterYears(const LinearDesign& linear) {
        if (linear.trials.empty())
            return false;
        record_.whySearched =
            phrase("the sizes are the best for the years after the first, whose ratchet has other peaks");
        const Values& sizes = linear.trials.front().sizes;
        const bool meetsLimits = adopt(sizes, SizesFrom::LinearProblem);
        if (!meetsLimits)
            return false;
        const Finance likeLaterYears = financeOf(withSizes(site_, sizes), {incumbent_.operated.years.back()});
        return leavesNothingToSearch(likeLaterYears.netPresentCost(), linear.bound);
    }

    std::string whyUnsettled(const LinearDesign& linear) const {
        if (isBudgetSpent())
            return phrase("the time limit stopped it");
        if (linear.trials.empty())
            return phrase("the linear problem found no sizes");
        return phrase("the tariff or the stores have choices that are not linear");
    }

    /// Returns the trials, the best first.
    std::vector<PricedSizes> search(const std::vector<Values>& hints) const {
        const bool isUnderRule = isRule(site_.solver.method);
        const int stepsOfTrial = site_.time.steps * countOf(sampleYearsOf(site_));
        SizeSearch job{.dimensions = record_.dimensions,
                       .price = [this](const Values& sizes) { return priceTrial(site_, sizes); },
                       .threads = options_.threadCount(),
                       .peakKw = peakDemandOf(site_),
                       .shouldStop = budgetTest(),
                       .hints = hints,
                       .isThorough = isUnderRule || stepsOfTrial <= mostThoroughSteps};
        if (hints.empty() && hasTankInUse(site_) && !isUnderRule)
            job.hints = hintsFromRule(job);
        job.onProgress = [this](double fraction, double best) {
            if (options_.onProgress)
                options_.onProgress({best, -infinity, fraction});
        };

        std::vector<PricedSizes> trials = searchSizes(job);
        // Trials that the time limit cut short are no designs. If it left none, a hint is still worth solving.
        if (isBudgetSpent())
            std::erase_if(trials, [](const PricedSizes& trial) { return !std::isfinite(trial.netPresentCost); });
        if (trials.empty() && !isCancelled() && !job.hints.empty())
            trials.push_back({job.hints.front(), infinity, 0});
        return trials;
    }

    /// Designs that run a tank dry are slow to schedule, so the search starts from one that a rule can run.
    std::vector<Values> hintsFromRule(SizeSearch job) const {
        Case ruled = site_;
        ruled.solver.method = Method::LoadFollowing;
        job.price = [&](const Values& sizes) { return priceTrial(ruled, sizes); };
        const PricedSizes best = searchSizes(job).front();
        if (!std::isfinite(best.netPresentCost))
            return {};
        return {best.sizes};
    }

    /// Called from several threads at once.
    PricedSizes priceTrial(const Case& site, const Values& sizes) const try {
        Case sized = withSizes(site, sizes);
        sized.solver.gap = std::max(sized.solver.gap, hasTankInUse(sized) ? trialGapWithTank : trialGap);
        const Operated operated = operateYears(sized, {1, budgetTest(), {}, false}, solveWithProratedContracts);
        const Outcome outcome = operated.result.outcome;
        if (outcome == Outcome::SolverFailed || outcome == Outcome::BrokenOff || outcome == Outcome::Rejected)
            hasLostTrials_ = true;
        return pricedByYears(sizes, sized, operated.years);
    } catch (const std::exception& error) {
        // The search goes on without these sizes, and the result says so.
        if (!isOnlyShortOfBackup(error)) {
            const std::lock_guard lock(trialErrorsMutex_);
            trialErrors_.emplace(sizes, error.what());
        }
        return {sizes, infinity, infinity};
    }

    /// There must be some. One example stands for all.
    std::string describeTrialErrors() const {
        const auto& [sizes, message] = *trialErrors_.begin();
        return phrase("Some sizes could not be tried, so better ones may exist. With {}: {}",
                      describeSizes(record_.dimensions, sizes), message);
    }

    /// A trial at the edge of a limit may cross it when it is solved more closely. The next best then gets its turn.
    void adoptBestOf(const std::vector<PricedSizes>& trials) {
        for (size_t at = 0; at < std::min(mostTrialsConfirmed, trials.size()); ++at) {
            const bool meetsLimits = adopt(trials[at].sizes, SizesFrom::Search);
            const bool metThemAsTrial = trials[at].excess == 0;
            if (meetsLimits || !metThemAsTrial || isCancelled())
                return;
        }
    }

    /// The linear problem's sizes are solved to a quarter of the gap, so that the schedule leaves most of it for the
    /// proof. That problem may also have met a limit by bending its schedule, so the same is allowed here.
    CheckedDesign solveInFull(const Values& sizes, SizesFrom source) const {
        Case sized = withSizes(site_, sizes);
        if (source == SizesFrom::LinearProblem)
            sized.solver.gap /= 4;
        const auto solveBy = [&](const std::function<Result(Case, const SolveOptions&)>& method) {
            Operated operated = operateYears(sized, {options_.threads, options_.shouldStop}, method);
            operated.result.inputs.solver = site_.solver;
            PricedSizes priced = pricedByYears(sizes, sized, operated.years);
            return CheckedDesign{std::move(priced), std::move(operated)};
        };

        CheckedDesign cheapest = solveBy(solve);
        const bool breaksLimits = !cheapest.operated.years.empty() && cheapest.priced.excess > 0;
        if (source == SizesFrom::LinearProblem && breaksLimits) {
            CheckedDesign steered = solveBy(solveWithinLimits);
            if (steered.priced.excess == 0)
                return steered;
        }
        return cheapest;
    }

    /// Solves these sizes in full, and keeps them if they are the best so far. Returns whether they meet the limits.
    bool adopt(const Values& sizes, SizesFrom source) {
        CheckedDesign candidate = solveInFull(sizes, source);
        const bool meetsLimits = candidate.priced.excess == 0;
        if (!hasIncumbent_ || isBetterDesign(candidate.priced, incumbent_.priced)) {
            incumbent_ = std::move(candidate);
            hasIncumbent_ = true;
        }
        return meetsLimits;
    }

    Result stoppedWithNoDesign() const {
        Result result;
        result.inputs = site_;
        result.outcome = Outcome::Stopped;
        result.solverIssues = {
            {Severity::Error, phrase("No design was found within the time limit. Allow more time.")}};
        return result;
    }

    /// The incumbent has a schedule, but is only the nearest to the limits.
    void refuseIncumbent(Result& result) const {
        result.solverIssues = {
            {Severity::Error,
             phrase("No design meets the limits. The nearest, {}, has {}. Widen the ranges, or ease the limits.",
                    describeSizes(record_.dimensions, incumbent_.priced.sizes),
                    join(brokenLimits(result.inputs, incumbent_.operated.years), phrase(" and "))),
             "limits"}};
        // A study shows only the first issue of a run that has no design, so this goes into the same one.
        if (!trialErrors_.empty())
            result.solverIssues.front().message += " " + describeTrialErrors();
        result.schedule = {};
        result.outcome = Outcome::NoDesign;
        verify(result);
    }

    void recordIncumbent(Result& result, const std::vector<PricedSizes>& trials) {
        record_.sizes = incumbent_.priced.sizes;
        record_.years = incumbent_.operated.years;
        record_.near = nearTo(incumbent_.priced, trials);
        record_.underRule = rulePenaltyOf(result);
        if (record_.bound)
            record_.bound = std::min(*record_.bound, incumbent_.priced.netPresentCost);
        result.details = detailsOf(record_);
    }

    Result finish(const std::vector<PricedSizes>& trials) {
        const double gap = relativeGap(incumbent_.priced.netPresentCost, record_.bound.value_or(-infinity));
        const bool wasCutShort = isOutOfTime() && record_.trials > 0 && gap > site_.solver.gap;
        const bool breaksLimits = incumbent_.priced.excess > 0;
        if (!hasIncumbent_ || (wasCutShort && breaksLimits))
            return stoppedWithNoDesign();

        Result result = std::move(incumbent_.operated.result);
        result.seconds = clock_.seconds();
        // With no schedule, the result itself says why.
        if (!result.isWhole())
            return result;
        if (breaksLimits) {
            refuseIncumbent(result);
            return result;
        }
        if (wasCutShort)
            result.solverIssues.push_back(
                {Severity::Warning, phrase("The time limit stopped the design, so better sizes may exist.")});
        if (hasLostTrials_)
            result.solverIssues.push_back(
                {Severity::Warning,
                 phrase("The solver failed on some of the sizes that were tried, so better ones may exist.")});
        if (!trialErrors_.empty())
            result.solverIssues.push_back({Severity::Warning, describeTrialErrors()});
        recordIncumbent(result, trials);
        return result;
    }

    Case site_;
    const SolveOptions& options_;
    const double budgetSeconds_;
    const Stopwatch clock_;
    DesignRecord record_;
    CheckedDesign incumbent_;
    bool hasIncumbent_ = false;
    mutable std::atomic<bool> hasLostTrials_ = false;
    mutable std::mutex trialErrorsMutex_;
    mutable std::map<Values, std::string> trialErrors_; ///< By the sizes whose trial threw.
};

} // namespace

Result design(Case site, const SolveOptions& options) {
    bindProfiles(site);
    throwIfErrors(validate(site));
    return Designer(std::move(site), options).run();
}

Result appraiseYears(Case site, const SolveOptions& options) {
    bindProfiles(site);
    Operated operated = operateYears(site, options);
    if (!operated.years.empty())
        operated.result.details = detailsOf({.years = operated.years});
    return std::move(operated.result);
}

} // namespace mgs
