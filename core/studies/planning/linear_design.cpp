#include "core/studies/planning/linear_design.h"

#include "core/base/text.h"
#include "core/formulation/unit_rules.h"
#include "core/milp/cutting_planes.h"
#include "core/milp/process_solver.h"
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

Goal goalOfLimits(const Case& site) {
    const double share = site.time.hours() / hoursPerYear;
    double demandKwh = 0;
    for (int step = 0; step < site.time.steps; ++step)
        demandKwh += demandKw(site, step) * site.time.stepHours();
    return {.maxUnservedKwh = site.limits.maxUnservedShare ? *site.limits.maxUnservedShare * demandKwh : infinity,
            .maxEmissionsKg = share * site.limits.maxEmissionsKgPerYear.value_or(infinity),
            .maxFuel = share * site.limits.maxFuelPerYear.value_or(infinity)};
}

Case withShareLimit(Case site) {
    site.settings.minRenewableShare =
        std::max(site.settings.minRenewableShare, site.limits.minRenewableShare.value_or(0));
    return site;
}

/// The first investment and the present cost of ownership of all that is bought.
std::pair<double, double> ownershipOf(const Case& site) {
    YearFigures idle{1, {}, Values(site.generators.size()), Values(site.storage.size())};
    Case plain = site;
    plain.economics = {site.economics.discountRate, site.economics.years};
    const Finance finance = financeOf(plain, {idle});
    return {finance.investment(), finance.netPresentCost() - site.economics.grantShare * finance.investment()};
}

class LinearDesigner {
public:
    LinearDesigner(const Case& site, const SolveOptions& options)
        : site_(site), options_(options), dimensions_(dimensionsOf(site)),
          presentWorth_(hoursPerYear / site.time.hours() /
                        annuityFactor(site.economics.discountRate, site.economics.years)) {
        for (const Dimension& each : dimensions_)
            largest_.push_back(each.most);
    }

    LinearDesign run() {
        Case largest = withShareLimit(withSizes(site_, largest_));
        prorateContracts(largest);
        for (Generator& unit : largest.generators)
            unit.commitment.mustRun = true;
        const Instance instance(largest);
        ModelOptions options = openSizes(largest);
        Refinements refinements = initialRefinements(instance, 1);
        for (int line = 0; site_.settings.enforceNetworkLimits && site_.settings.network == NetworkModel::Dc &&
                           line < countOf(site_.lines);
             ++line)
            if (site_.lines[line].limitKva)
                refinements.limitedLines.insert(line);
        CutAnswer answer = cut(Model(instance, refinements, options));
        if (answer.ending == Ending::Infeasible) {
            // Some sizes have no schedule. Rules may then be broken, at a price that no sizes would pay.
            double dearest = 1;
            for (const OpenSize& size : options.sizes)
                dearest = std::max(dearest, size.costPerUnit);
            for (const Load& load : site_.loads)
                dearest = std::max(dearest, load.sheddable ? load.shedCostPerKwh : 0);
            options.breachPenalty = 100 * dearest;
            answer = cut(Model(instance, refinements, options));
        }
        LinearDesign found{{}, presentWorth_ * answer.bound + constant_, answer.trials};
        for (const CutAnswer::Trial& trial : answer.accepted)
            found.trials.push_back({sizesAt(trial.point), presentWorth_ * trial.value + constant_});
        return found;
    }

private:
    /// Ownership is linear in the sizes, so one difference for each gives its slope.
    ModelOptions openSizes(const Case& largest) {
        ModelOptions options{.goal = goalOfLimits(site_)};
        const auto [allInvestment, allCost] = ownershipOf(withSizes(site_, largest_));
        double investment = allInvestment;
        constant_ = allCost;
        for (size_t at = 0; at < dimensions_.size(); ++at) {
            const Dimension& each = dimensions_[at];
            const int asset = section(each.section).indexOf(largest, each.id);
            if (!each.isOpen() || asset < 0)
                continue;
            Values half = largest_;
            half[at] /= 2;
            const auto [lessInvestment, lessCost] = ownershipOf(withSizes(site_, half));
            options.sizes.push_back({each.section, asset, each.isPower, each.least, each.most,
                                     (allCost - lessCost) / half[at] / presentWorth_,
                                     (allInvestment - lessInvestment) / half[at]});
            investment -= 2 * (allInvestment - lessInvestment);
            constant_ -= 2 * (allCost - lessCost);
            open_.push_back(at);
        }
        const Economics& economics = site_.economics;
        options.budget = site_.limits.budget.value_or(infinity) - investment - economics.fixedCost;
        constant_ += economics.fixedCost * (1 - economics.grantShare) - economics.grant +
                     economics.fixedCostPerYear / annuityFactor(economics.discountRate, economics.years);
        return options;
    }

    /// With as few digits as the gap allows.
    Values sizesAt(const Values& point) const {
        Values sizes = largest_;
        const int digits = site_.solver.gap < 1e-4 || site_.limits != DesignLimits() ? 7 : 4;
        for (size_t at = 0; at < open_.size(); ++at) {
            const double unit = std::pow(10, std::floor(std::log10(std::max(point[at], 1e-9))) + 1 - digits);
            const double size =
                point[at] < 1e-6
                    ? 0
                    : parseNumber(fmt::format("{:.10g}", std::ceil(point[at] / unit - 1e-6) * unit)).value_or(0);
            sizes[open_[at]] = dimensions_[open_[at]].snapped(size);
        }
        return sizes;
    }

    CutAnswer cut(Model&& model) {
        model.problem.relax();
        // The gap is on the whole net present cost.
        model.problem.minimise(constant_ / presentWorth_);
        CutJob job{.start = {},
                   .steps = {},
                   .gap = std::clamp(site_.solver.gap / 2, 1e-8, widestSizingGap),
                   .shouldStop = options_.shouldStop};
        for (const size_t at : open_) {
            job.start.push_back(dimensions_[at].entered);
            job.steps.push_back(dimensions_[at].step);
        }
        job.accepts = [&](const Solution& solution) {
            return std::all_of(model.breaches.begin(), model.breaches.end(),
                               [&](const Breach& breach) { return breach.amount.valueAt(solution.values) < 1e-6; });
        };
        job.onProgress = [&](double best, double bound) {
            if (options_.onProgress)
                options_.onProgress(
                    {presentWorth_ * best, presentWorth_ * bound,
                     std::clamp(std::log(relativeGap(best, bound) + 1e-12) / std::log(job.gap), 0.0, 0.95)});
        };
        CutAnswer answer = solveByCuts(model.problem, job, solver_, master_);
        answer.bound -= constant_ / presentWorth_;
        for (CutAnswer::Trial& trial : answer.accepted)
            trial.value -= constant_ / presentWorth_;
        return answer;
    }

    const Case& site_;
    const SolveOptions& options_;
    const std::vector<Dimension> dimensions_;
    const double presentWorth_; ///< Of 1 paid in each horizon.
    Values largest_;
    std::vector<size_t> open_;
    double constant_ = 0;
    ProcessSolver solver_, master_;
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
    if (Plan plan = Optimiser(instance, solver, budget).optimise(goalOfLimits(instance), nullptr); plan.valid)
        adoptPlan(result, std::move(plan), Engine::Milp);
    result.solverIssues.push_back(
        {Severity::Warning, phrase("This schedule is held to the design's limits. Solved again for cost alone, the "
                                   "same plant would break them.")});
    verify(result);
    return result;
}

} // namespace mgs
