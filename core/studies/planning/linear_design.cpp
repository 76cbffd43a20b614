// Where no unit has to be switched and every year is alike, sizes and schedule together are one linear problem:
//
//     minimise  Σ cost of owning a unit of size × size + present worth × cost of running the horizon + a constant
//
// It is solved whole. Sizes that come in whole units are then settled by branch and bound.
#include "core/studies/planning/linear_design.h"

#include "core/base/text.h"
#include "core/formulation/unit_rules.h"
#include "core/milp/process_solver.h"
#include "core/milp/whole_steps.h"
#include "core/model/editing.h"
#include "core/model/quantities.h"
#include "core/model/support_words.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/horizons.h"
#include "core/studies/finance.h"

namespace mgs {

namespace {

/// Cost is flat near the best sizes, so they settle only at a gap far below the usual one.
constexpr double widestSizingGap = 5e-5;
constexpr double narrowestSizingGap = 1e-8;
/// A size below this is the solver's noise.
constexpr double linearSolverNoise = 1e-6;

/// The yearly limits, for the horizon.
Goal goalOfLimits(const Case& site) {
    const double shareOfYear = site.time.hours() / hoursPerYear;
    double demandKwh = 0;
    for (int step = 0; step < site.time.steps; ++step)
        demandKwh += demandKw(site, step) * site.time.stepHours();
    return {.maxUnservedKwh = site.limits.maxUnservedShare ? *site.limits.maxUnservedShare * demandKwh : infinity,
            .maxEmissionsKg = shareOfYear * site.limits.maxEmissionsKgPerYear.value_or(infinity),
            .maxFuel = shareOfYear * site.limits.maxFuelPerYear.value_or(infinity)};
}

Case withShareLimit(Case site) {
    site.settings.minRenewableShare =
        std::max(site.settings.minRenewableShare, site.limits.minRenewableShare.value_or(0));
    return site;
}

/// The part of net present cost that depends on the sizes alone.
struct CostOfOwning {
    double investment = 0;
    double presentCost = 0; ///< Of investment, replacements and upkeep, less salvage and the grant's share.
};

CostOfOwning costOfOwning(const Case& site) {
    const YearFigures idle{.runningHours = Values(site.generators.size()), .cycles = Values(site.storage.size())};
    Case withoutProjectCosts = site;
    withoutProjectCosts.economics = {.discountRate = site.economics.discountRate, .years = site.economics.years};
    const Finance finance = financeOf(withoutProjectCosts, {idle});
    return {finance.investment(), finance.netPresentCost() - site.economics.grantShare * finance.investment()};
}

/// Fixed costs less grants, in present value.
double projectPresentCost(const Economics& economics) {
    return economics.fixedCost * (1 - economics.grantShare) - economics.grant +
           economics.fixedCostPerYear / annuityFactor(economics.discountRate, economics.years);
}

/// A schedule adds a line's limit only once it is broken. Here the model is solved once, so it has them all.
Refinements refinementsWithLineLimits(const Instance& instance) {
    Refinements refinements = initialRefinements(instance, 1);
    if (instance.settings.enforceNetworkLimits && instance.settings.network == NetworkModel::Dc) {
        for (int line = 0; line < countOf(instance.lines); ++line)
            if (instance.lines[line].limitKva)
                refinements.limitedLines.insert(line);
    }
    return refinements;
}

/// Upwards, so that the rounded plant can still run the schedule.
double roundedUpToDigits(double size, int digits) {
    if (size < linearSolverNoise)
        return 0;
    const double lastDigit = std::pow(10, std::floor(std::log10(size)) + 1 - digits);
    return withSignificantDigits(std::ceil(size / lastDigit - linearSolverNoise) * lastDigit, 10);
}

/// The model is written for the largest plant, and each open size is a column that scales its asset down. Its costs are
/// those of one horizon, so net present cost = presentWorth_ × the model's cost + constantCost_.
class LinearDesigner {
public:
    LinearDesigner(const Case& site, const SolveOptions& options)
        : site_(site), options_(options), dimensions_(dimensionsOf(site)),
          presentWorth_(hoursPerYear / site.time.hours() /
                        annuityFactor(site.economics.discountRate, site.economics.years)) {
        for (const Dimension& each : dimensions_)
            largestSizes_.push_back(each.most);
    }

    LinearDesign run() {
        Case largest = withShareLimit(withSizes(site_, largestSizes_));
        prorateContracts(largest);
        // Being on costs these units nothing, so holding them on takes the binaries away and loses no schedule.
        for (Generator& unit : largest.generators)
            unit.commitment.mustRun = true;
        const Instance instance(largest);
        const Refinements refinements = refinementsWithLineLimits(instance);
        Model model(instance, refinements, openSizes(largest));
        model.problem.relax();
        // The gap is on the whole net present cost, so the constant is part of the objective.
        model.problem.minimise(constantCost_ / presentWorth_);
        if (model.problem.isContradictory())
            return {};

        ProcessSolver solver;
        const StepsAnswer answer = solveInWholeSteps(model.problem.matrix(), stepsJob(), solver);
        LinearDesign found{.bound = presentWorth_ * answer.bound, .solves = answer.solves};
        for (const StepsAnswer::Trial& trial : answer.trials)
            found.trials.push_back({sizesAt(trial.point), presentWorth_ * trial.objective});
        return found;
    }

private:
    /// The cost of owning is linear in the sizes, so halving each in turn gives its slope. What the slopes do not
    /// explain is the cost of the plant whose size is not open.
    ModelOptions openSizes(const Case& largest) {
        ModelOptions options{.goal = goalOfLimits(site_)};
        const CostOfOwning whole = costOfOwning(withSizes(site_, largestSizes_));
        CostOfOwning notOpen = whole;
        for (size_t at = 0; at < dimensions_.size(); ++at) {
            const Dimension& each = dimensions_[at];
            const int asset = section(each.section).indexOf(largest, each.id);
            if (!each.isOpen() || asset < 0)
                continue;
            Values halved = largestSizes_;
            halved[at] /= 2;
            const CostOfOwning smaller = costOfOwning(withSizes(site_, halved));
            const CostOfOwning ofHalf{whole.investment - smaller.investment, whole.presentCost - smaller.presentCost};
            options.sizes.push_back({.section = each.section,
                                     .asset = asset,
                                     .isPower = each.measure == SizeMeasure::Power,
                                     .least = each.least,
                                     .most = each.most,
                                     .costPerUnit = ofHalf.presentCost / halved[at] / presentWorth_,
                                     .investmentPerUnit = ofHalf.investment / halved[at]});
            notOpen.investment -= 2 * ofHalf.investment;
            notOpen.presentCost -= 2 * ofHalf.presentCost;
            open_.push_back(at);
        }
        options.budget = site_.limits.budget.value_or(infinity) - notOpen.investment - site_.economics.fixedCost;
        constantCost_ = notOpen.presentCost + projectPresentCost(site_.economics);
        return options;
    }

    /// With few digits, unless rounding could use up a narrow gap or cross a limit.
    Values sizesAt(const Values& point) const {
        const bool mustBePrecise = site_.solver.gap < 1e-4 || site_.limits != DesignLimits();
        Values sizes = largestSizes_;
        for (size_t at = 0; at < open_.size(); ++at)
            sizes[open_[at]] = dimensions_[open_[at]].snapped(roundedUpToDigits(point[at], mustBePrecise ? 7 : 4));
        return sizes;
    }

    void reportProgress(double best, double bound, double wantedGap) const {
        if (!options_.onProgress)
            return;
        // The gap falls by about the same factor with each solve, so its logarithm measures the way.
        const double fraction = std::log(relativeGap(best, bound) + 1e-12) / std::log(wantedGap);
        options_.onProgress({presentWorth_ * best, presentWorth_ * bound, std::clamp(fraction, 0.0, 0.95)});
    }

    StepsJob stepsJob() const {
        StepsJob job{.steps = {},
                     .gap = std::clamp(site_.solver.gap / 2, narrowestSizingGap, widestSizingGap),
                     .shouldStop = options_.shouldStop};
        for (const size_t at : open_)
            job.steps.push_back(dimensions_[at].step);
        job.onProgress = [this, gap = job.gap](double best, double bound) { reportProgress(best, bound, gap); };
        return job;
    }

    const Case& site_;
    const SolveOptions& options_;
    const std::vector<Dimension> dimensions_;
    const double presentWorth_; ///< Of 1 paid in each horizon.
    Values largestSizes_;
    std::vector<size_t> open_; ///< The dimension of each of the model's open sizes.
    double constantCost_ = 0;
};

} // namespace

std::string whyNotLinear(const Case& site) {
    if (site.solver.method != Method::Milp)
        return phrase("the schedule is made by {}", lowerCase(labelOf(site.solver.method)));
    if (const Features refused = usesWith(Support::Refused, Algorithm::LinearDesign, featuresOf(site));
        !refused.empty())
        return obstacleAmong(refused);
    return sampleYearsOf(site).size() > 1 ? phrase("the years differ") : "";
}

LinearDesign designLinearly(const Case& site, const SolveOptions& options) {
    return LinearDesigner(site, options).run();
}

Result solveWithinLimits(Case site, const SolveOptions& options) {
    const Budget budget{.gap = site.solver.gap, .shouldStop = options.shouldStop, .mostNodes = 50};
    Result result;
    result.inputs = withShareLimit(std::move(site));
    Instance instance(result.inputs);
    for (Generator& unit : instance.generators)
        unit.commitment.mustRun = true;
    ProcessSolver solver;
    Plan plan = Optimiser(instance, solver, budget).optimise(goalOfLimits(instance), nullptr);
    if (plan.valid)
        adoptPlan(result, std::move(plan), Engine::Milp);
    result.solverIssues.push_back(
        {Severity::Warning, phrase("This schedule is held to the design's limits. Solved again for cost alone, the "
                                   "same plant would break them.")});
    verify(result);
    return result;
}

} // namespace mgs
