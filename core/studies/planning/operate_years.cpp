// The sample years are solved first. Interpolation between two of them is then tested by solving the year halfway. If
// it misses that year, both halves are in doubt and are tested in their turn, the one with the most at stake first.
#include "core/base/text.h"
#include "core/model/sets.h"
#include "core/model/units.h"
#include "core/studies/kinds/survival.h"
#include "core/studies/planning/demands.h"
#include "core/studies/planning/repeated_rule.h"
#include "core/studies/reliability/running_years.h"

namespace mgs {

namespace {

/// Interpolation may miss a year's running cost by this share. With that year solved, about a quarter of it is left.
constexpr double allowedCostMiss = 0.002;
/// Running hours and cycles only date replacements, and schedules that cost the same may differ this much in them.
constexpr double allowedWearMiss = 0.03;
/// Less than this share of the load is a solver's noise, and not shedding.
constexpr double leastShedShare = 1e-7;

Operated operateOnce(Case site, int year, const SolveOptions& options, const YearMethod& method) {
    Operated operated{method(std::move(site), options), {}};
    if (operated.result.isWhole())
        operated.years = {figuresOf(operated.result.inputs, operated.result.accounts, year)};
    return operated;
}

/// A store may be unable to end as full as it was entered to begin, as when it loses charge and the horizon ends in the
/// dark. If it was allowed to end lower, it can begin and end halfway between the two. Returns whether any was.
bool lowerCycles(Case& repeated, const Case& entered) {
    bool isLowered = false;
    for (size_t index = 0; index < entered.storage.size(); ++index) {
        Storage& store = repeated.storage[index];
        const double finalSoc = std::max(store.minSoc, entered.storage[index].finalSoc.value_or(infinity));
        if (finalSoc < store.initialSoc && !store.cyclic && canRecharge(entered, store)) {
            store.initialSoc = (store.initialSoc + finalSoc) / 2;
            isLowered = true;
        }
    }
    return isLowered;
}

Operated operateRepeated(const Case& entered, int year, const SolveOptions& options, const YearMethod& method) {
    Case repeated = asRepeatedHorizon(entered);
    if (isRule(repeated.solver.method) && !repeated.storage.empty())
        return operateUntilRepeating(std::move(repeated), year, options, method);
    Operated operated = operateOnce(repeated, year, options, method);
    if (operated.result.outcome != Outcome::Infeasible || !lowerCycles(repeated, entered))
        return operated;
    operated = operateOnce(std::move(repeated), year, options, method);
    operated.result.solverIssues.push_back(
        {Severity::Warning, phrase("The stores cannot end the horizon as full as they begin it, so they begin and end "
                                   "halfway between their initial and final states of charge.")});
    return operated;
}

double shareMissed(double guessed, double solved) {
    return guessed == solved ? 0 : std::abs(guessed - solved) / std::max(std::abs(guessed), std::abs(solved));
}

/// The greater of what it misses in the running cost and in the energy delivered, as a share of each. Penalties count
/// apart from money paid, since some figures leave them out.
double missOfInterpolation(const YearFigures& guessed, const YearFigures& solved) {
    double paidMiss = 0;
    double unpaidMiss = 0;
    for (size_t at = 0; at < solved.lines.size(); ++at)
        (isPaid(solved.lines[at].kind) ? paidMiss : unpaidMiss) += guessed.lines[at].amount - solved.lines[at].amount;
    const double cost = std::max(guessed.grossRunningCost(), solved.grossRunningCost());
    const double costMiss = cost > 0 ? (std::abs(paidMiss) + std::abs(unpaidMiss)) / cost : 0;
    return std::max(costMiss, shareMissed(guessed.deliveredKwh, solved.deliveredKwh));
}

/// Only of the assets that wear out by use. `site` has its sets apart.
bool missesWear(const Case& site, const YearFigures& guessed, const YearFigures& solved) {
    const std::vector<Generator> units = unitsOf(site);
    for (size_t at = 0; at < units.size(); ++at)
        if (units[at].lifetimeHours && shareMissed(guessed.runningHours[at], solved.runningHours[at]) > allowedWearMiss)
            return true;
    for (size_t at = 0; at < site.storage.size(); ++at)
        if (site.storage[at].lifetimeCycles && shareMissed(guessed.cycles[at], solved.cycles[at]) > allowedWearMiss)
            return true;
    return false;
}

class YearOperator {
public:
    YearOperator(const Case& site, const SolveOptions& options, const YearMethod& method)
        : site_(withSetsApart(site)), options_(options), method_(method) {}

    Operated run(int mostYears) {
        for (const int year : sampleYearsOf(site_))
            if (!solveYear(year, countOf(all_.years)))
                return std::move(all_);
        while (countOf(all_.years) < mostYears) {
            const std::optional<int> later = endOfMostDoubtfulSpan();
            if (!later || !testSpanBefore(*later))
                break;
        }
        return std::move(all_);
    }

private:
    /// Puts its figures at this position. Returns false if it has no schedule, and then leaves no figures at all.
    bool solveYear(int year, int position) {
        // Only the first year's result is shown, so only that one needs its explanations.
        SolveOptions options = options_;
        options.explains = options_.explains && year == 1;
        Operated one = operateYear(site_, year, options, method_);
        if (one.years.empty()) {
            all_ = std::move(one);
            return false;
        }
        measureReliability(one.result, site_.fuels, one.years.front());
        all_.years.insert(all_.years.begin() + position, std::move(one.years.front()));
        if (year == 1)
            all_.result = std::move(one.result);
        return true;
    }

    /// Where shedding begins or ends, the cost has a sharp corner that a year halfway may happen not to show.
    bool isInDoubt(const YearFigures& earlier, const YearFigures& later) const {
        if (later.year - earlier.year < 2)
            return false;
        const auto sheddingChanges = [&](Carrier form) {
            return (earlier.unservedShareOf(form) > leastShedShare) != (later.unservedShareOf(form) > leastShedShare);
        };
        const std::vector<Carrier> forms = demandedFormsOf(site_);
        return std::any_of(forms.begin(), forms.end(), sheddingChanges) || !confirmedEnds_.contains(later.year);
    }

    /// At stake are the present cost of the years within it, times the share that may be missed.
    std::optional<int> endOfMostDoubtfulSpan() const {
        if (!yearsDiffer(site_))
            return std::nullopt;
        std::optional<int> found;
        double mostAtStake = -1;
        for (int at = 1; at < countOf(all_.years); ++at) {
            const YearFigures& earlier = all_.years[at - 1];
            const YearFigures& later = all_.years[at];
            const double atStake = (later.year - earlier.year - 1) * later.interpolationMiss.value_or(1) *
                                   (earlier.grossRunningCost() + later.grossRunningCost()) *
                                   std::pow(1 + site_.economics.discountRate, -earlier.year);
            if (isInDoubt(earlier, later) && atStake > mostAtStake) {
                mostAtStake = atStake;
                found = at;
            }
        }
        return found;
    }

    /// Returns false if the year halfway has no schedule.
    bool testSpanBefore(int position) {
        const int middleYear = (all_.years[position - 1].year + all_.years[position].year) / 2;
        const YearFigures guessed = figuresInYear(all_.years, site_.economics, middleYear);
        if (!solveYear(middleYear, position))
            return false;
        YearFigures& middle = all_.years[position];
        YearFigures& later = all_.years[position + 1];
        const double miss = missOfInterpolation(guessed, middle);
        middle.interpolationMiss = miss;
        later.interpolationMiss = miss;
        // A miss within the gap that was asked for may be the schedules' own.
        const double allowed = std::max(allowedCostMiss, isRule(site_.solver.method) ? 0 : site_.solver.gap);
        if (miss <= allowed && !missesWear(site_, guessed, middle))
            confirmedEnds_.insert({middle.year, later.year});
        else
            confirmedEnds_.erase(later.year);
        return true;
    }

    const Case site_;
    const SolveOptions& options_;
    const YearMethod& method_;
    Operated all_;
    std::set<int> confirmedEnds_; ///< The years that end a span whose interpolation has passed its test.
};

} // namespace

void measureReliability(const Result& result, const std::vector<Fuel>& fuels, YearFigures& figures) {
    const DesignLimits& limits = result.inputs.limits;
    if (!limits.survivalHours && !limits.maxLossOfLoadHours)
        return;
    Result withRealTanks = result;
    withRealTanks.inputs.fuels = fuels;
    const Case& site = withRealTanks.inputs;
    if (limits.survivalHours) {
        const Survival survival = survivalOf(withRealTanks, usualLosses(site), *limits.survivalHours);
        figures.survivedShare = survival.share(*limits.survivalHours);
        figures.survivedHours = sumOf(survival.meanHours()) / site.time.steps;
    }
    if (limits.maxLossOfLoadHours) {
        // A store that earns its keep by cycling cannot also stand by full.
        const StoreRule rule = usualStoreRule(site) == StoreRule::Standby ? StoreRule::Scheduled : usualStoreRule(site);
        const Interval95 hours = yearlyLossOfLoadHours(site, rule, designSampleYears, &result.schedule);
        figures.lossOfLoadHours = hours.mean;
        figures.lossOfLoadError = hours.error;
    }
}

Operated operateYear(const Case& site, int year, const SolveOptions& options, const YearMethod& method) {
    Operated operated = operateRepeated(caseInYear(withSetsApart(site), year), year, options, method);
    Result& result = operated.result;
    if (!operated.years.empty()) {
        operated.years.front().gap = result.gap.value_or(infinity);
        operated.years.front().repeats = true;
    } else if (year > 1) {
        result.solverIssues.insert(result.solverIssues.begin(),
                                   {Severity::Error, phrase("This is year {}, which has no schedule.", year)});
    }
    return operated;
}

Operated operateYears(const Case& site, const SolveOptions& options, const YearMethod& method, int mostYears) {
    return YearOperator(site, options, method).run(mostYears);
}

} // namespace mgs
