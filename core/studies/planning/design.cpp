#include "core/studies/planning/design.h"

#include "core/base/clock.h"
#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/editing.h"
#include "core/model/fuel.h"
#include "core/model/validation.h"
#include "core/studies/planning/linear_design.h"
#include "core/studies/planning/size_search.h"
#include "core/studies/planning/stored_years.h"

#include <atomic>

namespace mgs {

namespace {

/// Designs that cost at most this much more than the best are listed, if they differ by this share in some size.
constexpr double nearCost = 0.05;
constexpr double distinctSize = 0.12;
constexpr size_t mostNear = 8;
/// Trials of a search are solved no more closely than this.
constexpr double trialGap = 1e-3;
constexpr double trialGapWithTank = 1e-2;
constexpr int mostThoroughSteps = 2400;

std::string detailsOf(const DesignRecord& record) {
    Json json{{"dimensions", Json::array()},
              {"sizes", record.sizes},
              {"years", yearsToJson(record.years)},
              {"bound", jsonNumber(record.bound)},
              {"why", record.whySearched},
              {"trials", record.trials},
              {"near", Json::array()}};
    for (const Dimension& each : record.dimensions)
        json["dimensions"].push_back({each.section, each.id, each.isPower});
    for (const PricedSizes& each : record.near)
        json["near"].push_back({each.sizes, each.netPresentCost});
    if (const auto& penalty = record.underRule)
        json["under_rule"] = {penalty->rule, penalty->cost, penalty->unservedKwh};
    return compactJson(json);
}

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

std::vector<PricedSizes> nearTo(const PricedSizes& best, const std::vector<PricedSizes>& trials) {
    std::vector<PricedSizes> kept{best};
    for (const PricedSizes& trial : trials) {
        const auto isLike = [&](const PricedSizes& other) {
            return std::equal(trial.sizes.begin(), trial.sizes.end(), other.sizes.begin(),
                              [](double left, double right) {
                                  return std::abs(left - right) <= distinctSize * std::max(left, right);
                              });
        };
        if (kept.size() <= mostNear && trial.excess == 0 &&
            trial.netPresentCost <= best.netPresentCost + nearCost * std::abs(best.netPresentCost) &&
            std::none_of(kept.begin(), kept.end(), isLike))
            kept.push_back(trial);
    }
    return {kept.begin() + 1, kept.end()};
}

class Designer {
public:
    Designer(Case site, const SolveOptions& options)
        : site_(std::move(site)), options_(options),
          seconds_(std::exchange(site_.solver.timeLimitSeconds, std::nullopt).value_or(infinity)) {
        record_.dimensions = dimensionsOf(site_);
        searching_ = {1, [this] { return isCancelled() || clock_.seconds() > seconds_; }, options.onProgress, false};
    }

    Result run() {
        const auto& dimensions = record_.dimensions;
        std::vector<PricedSizes> trials;
        if (std::none_of(dimensions.begin(), dimensions.end(), [](const Dimension& each) { return each.isOpen(); })) {
            PricedSizes& only = trials.emplace_back();
            for (const Dimension& each : dimensions)
                only.sizes.push_back(each.least);
            if (adopt(only.sizes, whyNotLinear(site_).empty()) && whyNotLinear(site_).empty())
                record_.bound = best_.netPresentCost - operated_.years.front().gap * std::abs(best_.netPresentCost);
            return finish({});
        }
        record_.whySearched = whyNotLinear(withoutHistory(site_));
        if (record_.whySearched.empty()) {
            LinearDesign linear = designLinearly(withoutHistory(site_), searching_);
            trials = std::move(linear.trials);
            record_.trials = linear.solves;
            if (hasHistory(site_) && !trials.empty() && adoptForLaterYears(trials.front(), linear.bound))
                return finish({});
            if (std::isfinite(linear.bound) && !hasHistory(site_))
                record_.bound = linear.bound;
            if (!trials.empty() && !hasHistory(site_) && adopt(trials.front().sizes, true) &&
                (relativeGap(best_.netPresentCost, linear.bound) <= site_.solver.gap || searching_.shouldStop()))
                return finish(trials);
            record_.whySearched = searching_.shouldStop() ? phrase("the time limit stopped it")
                                  : trials.empty()
                                      ? phrase("the linear problem found no sizes")
                                      : phrase("the tariff or the stores have choices that are not linear");
        }
        SizeSearch search{dimensions, [this](const Values& sizes) { return price(site_, sizes); },
                          options_.threadCount(), peakDemandOf(site_), searching_.shouldStop};
        search.isThorough =
            isRule(site_.solver.method) || site_.time.steps * countOf(sampleYearsOf(site_)) <= mostThoroughSteps;
        search.onProgress = [this](double fraction, double best) {
            if (options_.onProgress)
                options_.onProgress({best, -infinity, fraction});
        };
        if (!trials.empty())
            search.hints = {trials.front().sizes};
        else if (hasTankInUse(site_) && !isRule(site_.solver.method))
            search.hints = hintsFromRule(search);
        trials = searchSizes(search);
        // Trials that the time limit cut short are no designs.
        if (searching_.shouldStop())
            std::erase_if(trials, [](const PricedSizes& trial) { return !std::isfinite(trial.netPresentCost); });
        if (trials.empty() && !isCancelled() && !search.hints.empty())
            trials.push_back({search.hints.front(), infinity, 0});
        record_.trials += countOf(trials);
        // A trial at the edge of a limit may cross it when it is solved more closely.
        for (size_t at = 0; at < std::min<size_t>(5, trials.size()) && !adopt(trials[at].sizes, false) &&
                            trials[at].excess == 0 && !isCancelled();
             ++at) {
        }
        return finish(trials);
    }

private:
    bool isCancelled() const { return options_.shouldStop && options_.shouldStop(); }

    PricedSizes judge(const Values& sizes, const Case& sized, const std::vector<YearFigures>& years) const {
        PricedSizes priced{sizes, infinity, infinity};
        if (!years.empty()) {
            priced.netPresentCost = financeOf(sized, years).netPresentCost();
            brokenLimits(sized, years, &priced.excess);
        }
        return priced;
    }

    /// Designs that run a tank dry are slow to schedule, so the search starts from one that a rule can run.
    std::vector<Values> hintsFromRule(SizeSearch search) const {
        Case ruled = site_;
        ruled.solver.method = Method::LoadFollowing;
        search.price = [&](const Values& sizes) { return price(ruled, sizes); };
        search.onProgress = {};
        const PricedSizes best = searchSizes(search).front();
        if (!std::isfinite(best.netPresentCost))
            return {};
        return {best.sizes};
    }

    PricedSizes price(const Case& site, const Values& sizes) const try {
        Case sized = withSizes(site, sizes);
        prorateContracts(sized);
        sized.solver.gap = std::max(sized.solver.gap, hasTankInUse(sized) ? trialGapWithTank : trialGap);
        const Operated operated = operateYears(sized, {1, searching_.shouldStop, {}, false});
        if (const Outcome outcome = operated.result.outcome;
            outcome == Outcome::SolverFailed || outcome == Outcome::BrokenOff || outcome == Outcome::Rejected)
            hasLostTrials_ = true;
        return judge(sizes, sized, operated.years);
    } catch (const std::exception&) {
        // Such sizes are no design. If none is, the last solve says why.
        return {sizes, infinity, infinity};
    }

    /// Solves these sizes in full, and keeps them if they are the best so far. Returns whether they meet the limits.
    bool adopt(const Values& sizes, bool maySteer) {
        Case sized = withSizes(site_, sizes);
        sized.solver.gap /= maySteer ? 4 : 1;
        const SolveOptions whole{options_.threads, options_.shouldStop};
        Operated operated = operateYears(sized, whole);
        PricedSizes priced = judge(sizes, sized, operated.years);
        if (maySteer && priced.excess > 0 && !operated.years.empty())
            if (Operated steered = operateYears(sized, whole, solveWithinLimits);
                judge(sizes, sized, steered.years).excess == 0)
                priced = judge(sizes, sized, (operated = std::move(steered)).years);
        operated.result.inputs.solver = site_.solver;
        const bool meets = priced.excess == 0;
        if (!hasAdopted_ ||
            std::pair(priced.excess, priced.netPresentCost) < std::pair(best_.excess, best_.netPresentCost)) {
            best_ = std::move(priced);
            operated_ = std::move(operated);
            hasAdopted_ = true;
        }
        return meets;
    }

    /// The linear problem sees one year, so it is given the later ones. Returns whether it holds for them.
    bool adoptForLaterYears(const PricedSizes& linear, double bound) {
        record_.whySearched =
            phrase("the sizes are the best for the years after the first, whose ratchet has other peaks");
        return adopt(linear.sizes, true) &&
               (searching_.shouldStop() ||
                relativeGap(
                    judge(linear.sizes, withSizes(site_, linear.sizes), {operated_.years.back()}).netPresentCost,
                    bound) <= site_.solver.gap);
    }

    Result finish(const std::vector<PricedSizes>& trials) {
        Result result = std::move(operated_.result);
        result.seconds = clock_.seconds();
        const bool ranOut = clock_.seconds() > seconds_ && record_.trials > 0 &&
                            relativeGap(best_.netPresentCost, record_.bound.value_or(-infinity)) > site_.solver.gap;
        if (!hasAdopted_ || (ranOut && best_.excess > 0)) {
            result = {};
            result.inputs = site_;
            result.outcome = Outcome::Stopped;
            result.solverIssues = {
                {Severity::Error, phrase("No design was found within the time limit. Allow more time.")}};
        } else if (result.isWhole() && best_.excess > 0) {
            result.solverIssues = {
                {Severity::Error,
                 phrase("No design meets the limits. The nearest, {}, has {}. Widen the ranges, or ease the limits.",
                        describeSizes(record_.dimensions, best_.sizes),
                        join(brokenLimits(result.inputs, operated_.years), phrase(" and "))),
                 "limits"}};
            result.schedule = {};
            result.outcome = Outcome::NoDesign;
            verify(result);
        } else if (result.isWhole()) {
            if (ranOut)
                result.solverIssues.push_back(
                    {Severity::Warning, phrase("The time limit stopped the design, so better sizes may exist.")});
            if (hasLostTrials_)
                result.solverIssues.push_back(
                    {Severity::Warning,
                     phrase("The solver failed on some of the sizes that were tried, so better ones may exist.")});
            record_.sizes = best_.sizes;
            record_.years = operated_.years;
            record_.near = nearTo(best_, trials);
            record_.underRule = rulePenaltyOf(result);
            if (record_.bound)
                record_.bound = std::min(*record_.bound, best_.netPresentCost);
            result.details = detailsOf(record_);
        }
        return result;
    }

    Case site_;
    const SolveOptions& options_;
    const double seconds_;
    const Stopwatch clock_;
    SolveOptions searching_;
    DesignRecord record_;
    PricedSizes best_;
    Operated operated_;
    bool hasAdopted_ = false;
    mutable std::atomic<bool> hasLostTrials_ = false;
};

} // namespace

Values DesignRecord::sizesFor(const Values& own, const std::vector<Dimension>& wanted) const {
    Values found(wanted.size());
    for (size_t at = 0; at < wanted.size(); ++at)
        for (size_t mine = 0; mine < dimensions.size(); ++mine)
            if (dimensions[mine].section == wanted[at].section && dimensions[mine].id == wanted[at].id &&
                dimensions[mine].isPower == wanted[at].isPower)
                found[at] = own.at(mine);
    return found;
}

std::vector<std::string> brokenLimits(const Case& site, const std::vector<YearFigures>& years, double* excess) {
    const DesignLimits& limits = site.limits;
    std::vector<std::string> broken;
    double sum = 0;
    const auto worst = [&](double YearFigures::*figure, double sign) {
        double most = -infinity;
        for (const YearFigures& year : years)
            most = std::max(most, sign * (year.*figure));
        return sign * most;
    };
    // `near` is a miss that is small, even where the limit is 0.
    const auto test = [&](double value, OptionalNumber most, double near, const std::string& words) {
        if (!most || value <= *most + 1e-6 * (std::abs(*most) + near))
            return;
        sum += std::log1p((value - *most) / (std::abs(*most) + near));
        broken.push_back(words);
    };
    const double share = worst(&YearFigures::renewableShare, -1);
    const double unserved = worst(&YearFigures::unservedShare, 1);
    const double kwh = std::max(1.0, years.front().deliveredKwh);
    const double investment = limits.budget ? financeOf(site, years).investment() : 0;
    test(1 - share, limits.minRenewableShare ? OptionalNumber(1 - *limits.minRenewableShare) : std::nullopt, 0.02,
         phrase("a renewable share of {}", formatPercent(share, 2)));
    test(unserved, limits.maxUnservedShare, 0.002, phrase("{} of its load unserved", formatPercent(unserved, 3)));
    test(investment, limits.budget, 1, phrase("an investment of {} {}", formatFixed(investment, 0), site.currency));
    test(worst(&YearFigures::fuel, 1), limits.maxFuelPerYear, 0.005 * kwh,
         phrase("{} {} of fuel a year", formatFixed(worst(&YearFigures::fuel, 1), 0), fuelUnitOf(site)));
    test(worst(&YearFigures::emissionsKg, 1), limits.maxEmissionsKgPerYear, 0.01 * kwh,
         phrase("{} kg of emissions a year", formatFixed(worst(&YearFigures::emissionsKg, 1), 0)));
    const double survived = worst(&YearFigures::survivedShare, -1);
    test(1 - survived, limits.survivalHours ? OptionalNumber(1 - limits.survivalShare) : std::nullopt, 0.05,
         phrase("{} of outages survived, and a mean of {} h", formatPercent(survived),
                formatFixed(worst(&YearFigures::survivedHours, -1), 1)));
    // The share alone is 0 for all that are far off.
    if (limits.survivalHours && survived < limits.survivalShare - 1e-6)
        sum += 1 - worst(&YearFigures::survivedHours, -1) / *limits.survivalHours;
    test(worst(&YearFigures::lossOfLoadHours, 1), limits.maxLossOfLoadHours, 2,
         phrase("{} h of loss of load a year", formatFixed(worst(&YearFigures::lossOfLoadHours, 1), 1)));
    if (excess != nullptr)
        *excess = sum;
    return broken;
}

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

std::optional<DesignRecord> recordOf(const ResultSummary* result) {
    if (result == nullptr || !result->isWhole() || result->details.empty())
        return std::nullopt;
    const Json json = Json::parse(result->details);
    DesignRecord record{{},
                        json.at("sizes"),
                        yearsFromJson(json.at("years")),
                        optionalNumber(json.at("bound")),
                        json.at("why"),
                        json.at("trials")};
    for (const Json& each : json.at("dimensions"))
        record.dimensions.push_back({each.at(0), 0, each.at(1), each.at(2)});
    for (const Json& each : json.at("near"))
        record.near.push_back({each.at(0), each.at(1)});
    if (const auto penalty = json.find("under_rule"); penalty != json.end())
        record.underRule = {penalty->at(0), penalty->at(1), penalty->at(2)};
    return record;
}

} // namespace mgs
