// A design has a lower bound and a best design so far, and works to bring them together:
//
//   size_tree      Branch and bound on the relaxed sizing problem gives the bound, and suggests sizes
//   trials         Each design is run over its years, steered by the limits, and only such a checked one counts
//   local_search   Where a gap is left, it looks around the suggestions by their true costs
#include "core/studies/planning/design.h"

#include "core/base/clock.h"
#include "core/base/text.h"
#include "core/model/editing.h"
#include "core/model/fuel.h"
#include "core/model/support_words.h"
#include "core/model/validation.h"
#include "core/scheduling/explain/counterfactual.h"
#include "core/studies/design/local_search.h"
#include "core/studies/kinds/survival_odds.h"
#include "core/studies/planning/demands.h"
#include "core/studies/planning/joint_costs.h"
#include "core/studies/study.h"

#include <future>

namespace mgs {

namespace {

/// Designs that cost at most this much more than the best are listed.
constexpr double nearCost = 0.05;
constexpr size_t mostNear = 8;
/// How far on a design is taken to be once its tree is explored, and at most.
constexpr double progressAfterTree = 0.6;
constexpr double mostDesignProgress = 0.95;

/// Only for an island: with a grid, a real controller would shave peaks and charge by the clock, and no rule does.
std::optional<RulePenalty> rulePenaltyOf(const Result& optimal) {
    Case site = optimal.inputs;
    if (isRule(site.solver.method) || isOnElectricGrid(site) ||
        !usesWith(Support::Refused, Algorithm::Rule, featuresOf(site)).empty())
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

/// The time limit is for the whole design, and not for each solve.
Case withoutTimeLimit(Case site) {
    site.solver.timeLimitSeconds.reset();
    return site;
}

class Designer {
public:
    Designer(const Case& site, Purpose purpose, const SolveOptions& options)
        : site_(withoutTimeLimit(site)), purpose_(purpose),
          options_(options), budget_{.seconds = site.solver.timeLimitSeconds.value_or(infinity),
                                     .shouldStop = options.shouldStop},
          space_(site_), effort_(effortFor(site_, purpose)),
          relaxation_(space_, effort_.relaxationGap, effort_.mostCutRounds, budgetTest()),
          trials_(space_, effort_, {options.threads, budgetTest()},
                  [this](const DesignTrial& best) { showBest(best); }),
          tree_(space_, effort_, relaxation_, trials_) {}

    Result run() {
        exploreTree();
        if (tree_.bound() < infinity)
            searchLocally(space_, effort_, tree_, relaxation_, trials_);
        else
            tryNearestToLimits();
        wasInterrupted_ = budget_.isSpent();
        if (trials_.best().meetsLimits())
            tryNeighboursOfBest(space_, effort_, trials_);
        trials_.confirmBest();
        return trials_.best().meetsLimits() ? bestDesign() : noDesign();
    }

private:
    std::function<bool()> budgetTest() const {
        return [this] { return budget_.isSpent(); };
    }

    void show(const std::function<void(Progress&)>& change) {
        const std::lock_guard lock(progressMutex_);
        change(progress_);
        if (options_.onProgress)
            options_.onProgress(progress_);
    }

    void showBest(const DesignTrial& best) {
        show([&](Progress& progress) {
            progress.best = best.netPresentCost;
            progress.bestDesign = describeSizes(space_.dimensions(), best.sizes);
            progress.fraction = std::lerp(progress.fraction.value_or(0), mostDesignProgress, 1.0 / effort_.mostTrials);
        });
    }

    /// Steering a plain plant to limits that it is far from would take longer than the relaxation does.
    DesignTrial glimpseFirstDesign() {
        const DesignLimits& limits = site_.limits;
        const bool needsMore = limits.minRenewableShare || limits.maxFuelPerYear || limits.maxEmissionsKgPerYear ||
                               limits.survivalHours || hasTankInUse(site_);
        if (DesignTrial plain =
                needsMore ? DesignTrial{{{}, infinity, infinity}} : trials_.glimpse(space_.plainPlant());
            plain.meetsLimits())
            return plain;
        return trials_.glimpse(space_.generousPlant());
    }

    /// The first relaxation of a year takes a second or so. Meanwhile a plain plant gives something to show.
    void exploreTree() {
        std::future<DesignTrial> plain;
        if (purpose_ == Purpose::Recommendation && !space_.wholeBox().isPoint())
            plain = std::async(std::launch::async, [this] { return glimpseFirstDesign(); });
        tree_.onFirstRelaxation = [&] {
            if (plain.valid())
                plain.get();
        };
        while (tree_.advance())
            show([&](Progress& progress) {
                progress.bound = tree_.bound();
                progress.fraction =
                    std::max(progress.fraction.value_or(0), (progress.fraction.value_or(0) + progressAfterTree) / 2);
            });
    }

    /// No design meets the limits, so all that is left is to show by how much.
    void tryNearestToLimits() {
        Values largest;
        for (int at = 0; at < space_.count(); ++at)
            largest.push_back(std::min(space_.dimensions()[at].most, space_.suggestedTop(at)));
        trials_.of(space_.allowed(largest));
        if (purpose_ == Purpose::Recommendation)
            approachLimits(space_, effort_, trials_);
        if (site_.limits.budget && !std::isfinite(trials_.best().netPresentCost))
            tryWithoutBudget();
    }

    /// Nothing within the budget has a schedule, so the nearest design is one beyond it.
    void tryWithoutBudget() {
        Case unlimited = site_;
        unlimited.limits.budget.reset();
        const SizeSpace space(unlimited);
        RelaxedSizing relaxation(space, effort_.relaxationGap, effort_.mostCutRounds, budgetTest());
        const Values sizes = relaxation.solve(space.wholeBox(), space.wholeBox().least).sizes;
        if (!sizes.empty() && !std::isfinite(trials_.of(space.allowedUpwards(sizes)).netPresentCost))
            trials_.of(space.generousPlant());
    }

    std::string whyNoDesign(const DesignTrial& nearest, const Operated& operated) const {
        const bool isProven = tree_.bound() == infinity;
        const std::string verdict =
            isProven
                ? phrase("No design meets the limits.")
                : phrase(
                      "None of the {} designs that were tried meets the limits, though it is not proven that none can.",
                      trials_.count());
        std::vector<std::string> sentences{verdict};
        if (!operated.years.empty())
            sentences.push_back(
                phrase("The nearest that was tried, {}, has {}.", describeSizes(space_.dimensions(), nearest.sizes),
                       join(brokenLimits(withSizes(site_, nearest.sizes), operated.years), phrase(" and "))));
        else if (site_.reserve.asksForBackup())
            sentences.push_back(phrase("The stores cannot hold the backup."));
        if (site_.limits.survivalHours && !isPlainAc(site_) && !operated.years.empty())
            sentences.push_back(phrase("An outage takes away {}, so other plant must carry the critical load.",
                                       describeLosses(usualLosses(withSizes(site_, nearest.sizes)))));
        // A study shows only the first issue of a run that has no design, so these go into the same one.
        for (const std::string& warning : trials_.warnings())
            sentences.push_back(warning);
        sentences.push_back(phrase("Widen the ranges, or ease the limits."));
        return join(sentences, " ");
    }

    Result noDesign() const {
        const Operated& operated = trials_.yearsOfBest().operated;
        Result result = operated.result;
        result.seconds = budget_.clock.seconds();
        const bool missesLimits = result.isWhole() || result.outcome == Outcome::NoDesign;
        // With no schedule, the result itself says why.
        if (!wasInterrupted_ && !missesLimits)
            return result;
        if (wasInterrupted_) {
            result.inputs = site_;
            result.solverIssues = {
                {Severity::Error, phrase("No design was found within the time limit. Allow more time.")}};
        } else {
            result.solverIssues = {{Severity::Error, whyNoDesign(trials_.best(), operated), "limits"}};
        }
        result.outcome = wasInterrupted_ ? Outcome::Stopped : Outcome::NoDesign;
        result.schedule = {};
        result.bound = result.gap = std::nullopt;
        verify(result);
        return result;
    }

    void addWarnings(Result& result, const DesignTrial& best) const {
        if (options_.explains && !isRule(site_.solver.method) && !budget_.isSpent())
            warnOfAvoidableShedding(result, budget_);
        if (wasInterrupted_ && relativeGap(best.netPresentCost, tree_.bound()) > effort_.enoughGap)
            result.solverIssues.push_back(interruptionOfSearch(
                budget_.isCancelled() ? phrase("The design was cancelled, so better sizes may exist.")
                                      : phrase("The time limit stopped the design, so better sizes may exist.")));
        for (const std::string& warning : trials_.warnings())
            result.solverIssues.push_back({Severity::Warning, warning});
        const std::vector<Dimension> entered = dimensionsOf(site_);
        for (int at = 0; at < space_.count(); ++at)
            if (const Dimension& each = space_.dimensions()[at];
                best.sizes[at] == each.most && each.most < entered[at].most)
                result.solverIssues.push_back(
                    {Severity::Warning, phrase("The larger {} is, the less the design costs, so it was stopped at {} "
                                               "{}. Give it a maximum, or check its prices.",
                                               each.id, formatNumber(each.most), each.unit())});
    }

    std::string whyNotProven(const DesignTrial& best) const {
        if (relativeGap(best.netPresentCost, tree_.bound()) <= site_.solver.gap)
            return {};
        if (wasInterrupted_)
            return phrase("it was stopped early");
        if (relaxation_.hasFailed())
            return phrase("the solver failed on the relaxed problem");
        std::string why = whyRelaxationIsInexact(withSizes(site_, best.sizes));
        if (why.empty())
            why = whyRelaxationIsInexact(site_);
        return why.empty() ? phrase("some choices of the tariff, the stores or the steps are not linear") : why;
    }

    std::vector<FormCost> splitCostsOfBest() const {
        const SteeredYears& years = trials_.yearsOfBest();
        Case sized = withAgeingWeights(withSizes(site_, trials_.best().sizes), years.weights);
        sized.solver.gap = effort_.trialGap;
        return splitCosts(sized, years.operated.years, {options_.threads, budgetTest()});
    }

    Result bestDesign() const {
        const DesignTrial best = trials_.best();
        Result result = trials_.yearsOfBest().operated.result;
        result.inputs.solver = site_.solver;
        addWarnings(result, best);

        DesignRecord record{.dimensions = space_.dimensions(),
                            .sizes = best.sizes,
                            .years = trials_.yearsOfBest().operated.years,
                            .whyNotProven = whyNotProven(best),
                            .trials = trials_.count(),
                            .ageingWeights = trials_.yearsOfBest().weights};
        if (tree_.bound() > -infinity)
            record.bound = std::min(tree_.bound(), best.netPresentCost);
        if (purpose_ == Purpose::Recommendation)
            record.near = nearTo(best, trials_.ranked());
        if (purpose_ == Purpose::Recommendation || effort_.isThorough)
            record.underRule = rulePenaltyOf(result);
        record.split = splitCostsOfBest();
        result.details = detailsOf(record);
        result.seconds = budget_.clock.seconds();
        return result;
    }

    const Case site_;
    const Purpose purpose_;
    const SolveOptions& options_;
    const Budget budget_;
    const SizeSpace space_;
    const Effort effort_;
    RelaxedSizing relaxation_;
    Trials trials_;
    SizeTree tree_;
    bool wasInterrupted_ = false;
    std::mutex progressMutex_;
    Progress progress_;
};

Result designFor(Purpose purpose, Case site, const SolveOptions& options) {
    bindProfiles(site);
    throwIfErrors(validate(site));
    return Designer(site, purpose, options).run();
}

} // namespace

Result design(Case site, const SolveOptions& options) {
    return designFor(Purpose::Recommendation, std::move(site), options);
}

Result designToCompare(Case site, const SolveOptions& options) {
    return designFor(Purpose::Comparison, std::move(site), options);
}

Result appraiseYears(Case site, const SolveOptions& options) {
    bindProfiles(site);
    auto [operated, weights, isHeld] = operateWithinLimits(site, options);
    if (!operated.years.empty())
        operated.result.details =
            detailsOf({.years = operated.years,
                       .ageingWeights = weights,
                       .split = splitCosts(withAgeingWeights(site, weights), operated.years, options)});
    return std::move(operated.result);
}

} // namespace mgs
