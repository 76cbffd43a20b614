// Runs a route's stages in order. The route says which stages could help a case; this decides, from what has been found
// so far, whether each is still worth its time.

#include "core/base/text.h"
#include "core/model/tariff_calendar.h"
#include "core/scheduling/ac/ac_stages.h"
#include "core/scheduling/control/rules.h"
#include "core/scheduling/exact/exact_stages.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/exact/separate_parts.h"
#include "core/scheduling/horizons.h"
#include "core/scheduling/long/long_stages.h"
#include "core/scheduling/long/ranked_stages.h"
#include "core/scheduling/long/store_market.h"
#include "core/scheduling/long/tariff_stages.h"

namespace mgs {
namespace {

/// Marks the warning of a failed solver process.
constexpr const char* solverProcessField = "process";

/// Windows take minutes for a year. They seldom improve on units that were committed with the whole horizon in view, so
/// they wait for a gap this wide, unless ramps were left out of that view.
constexpr double gapWorthWindows = 0.05;

bool wantsWindows(const Search& search) {
    if (search.isDone() || search.isClose())
        return false;
    const bool hasRamps = uses(search.features, Feature::RampUp) || uses(search.features, Feature::RampDown);
    const bool sawWholeHorizon = search.chosen.programmeHelps || uses(search.features, Feature::AcNetwork);
    return hasRamps || !sawWholeHorizon || search.gap() > gapWorthWindows;
}

/// Where the programme had nothing to leave out, or has come close, it has bounded the case more tightly than a
/// relaxation would.
bool wantsRelaxation(const Search& search) {
    if (search.isDone())
        return false;
    if (uses(search.features, Feature::AcNetwork))
        return wantsWindows(search);
    if (isSmall(search.size))
        return true;
    if (search.byProgramme.valid)
        return wantsWindows(search);
    return search.byProgramme.schedule.steps == 0 || !search.isClose();
}

bool isWorthRunning(Stage stage, const Search& search) {
    const Case& site = search.site;
    const bool isOpen = !search.isDone();
    const bool isWide = isOpen && !search.isClose();
    const bool isRelaxed = search.hasRelaxedSchedule();
    switch (stage) {
    case Stage::FirstSchedule: return false;
    case Stage::Rule:
    case Stage::SeparateParts:
    case Stage::RankedByCost:
    case Stage::PricedLosses: return true;
    case Stage::Programme:
    case Stage::WholeHorizon: return isOpen || !search.incumbent.valid;
    case Stage::PooledStores: return isOpen && canPoolStores(site);
    // Units that were committed with no thought of the tank are a poor start.
    case Stage::Redispatch:
        return isOpen && !search.byProgramme.valid && search.byProgramme.schedule.steps > 0 &&
               !search.byProgramme.runsTankDry;
    case Stage::Relaxation: return wantsRelaxation(search);
    case Stage::RelaxedTariff: return isOpen && isRelaxed && hasTariff(site);
    case Stage::PricedCommitment:
        // Whole converters cannot follow what a seasonal store does in the relaxation.
        return isOpen && isRelaxed && !isShortOfFuel(search) && seasonalStoresOf(search).empty();
    case Stage::Recommitment: return isOpen && (isRelaxed || search.incumbent.valid) && !isShortOfFuel(search);
    case Stage::FuelRationing: return isOpen && isRelaxed && hasTankInUse(site);
    case Stage::LagrangianBound: return isOpen && pricesGiveBound(search);
    case Stage::Rounding: return isWide && isRelaxed;
    case Stage::PeakSearch: return isOpen && isRelaxed;
    case Stage::LimitedMilp:
        return isOpen && (isSmall(search.size) || (isRelaxed && !(hasTariff(site) && search.isClose())));
    case Stage::Windows: return wantsWindows(search) && search.relaxation.ending != Ending::Infeasible;
    case Stage::EmissionsBound: break;
    }
    return search.incumbent.valid && site.settings.objective == Objective::Emissions && !std::isfinite(search.bound);
}

void runStage(Stage stage, Search& search) {
    switch (stage) {
    case Stage::Rule: search.isSettled = true; return operateByRule(search.result, search.features);
    case Stage::FirstSchedule: return;
    case Stage::SeparateParts: return solvePartsAlone(search);
    case Stage::Programme: return runProgramme(search);
    case Stage::PooledStores: return commitWithPooledStores(search);
    case Stage::WholeHorizon: return solveWholeHorizon(search);
    case Stage::Redispatch: return search.offerCommitment(search.byProgramme.schedule, Engine::Guided);
    case Stage::RankedByCost: return solveRanksAsCosts(search);
    case Stage::PricedLosses: return solveWithPricedLosses(search);
    case Stage::Relaxation: return relaxHorizon(search);
    case Stage::RelaxedTariff: return dispatchInRelaxedTiers(search);
    case Stage::PricedCommitment: return commitAtPrices(search);
    case Stage::FuelRationing: return commitOnRations(search);
    case Stage::LagrangianBound: return raiseLagrangianBound(search);
    case Stage::Recommitment: return commitAroundIncumbent(search);
    case Stage::Rounding: return search.offerCommitment(roundedRelaxation(search), Engine::Guided);
    case Stage::PeakSearch: return commitUnderBestPeaks(search);
    case Stage::LimitedMilp: return searchWithLimitedEffort(search);
    case Stage::Windows: return rollWindows(search);
    case Stage::EmissionsBound: return boundEmissions(search);
    }
}

OptionalNumber ifFinite(double number) {
    return std::isfinite(number) ? OptionalNumber(number) : std::nullopt;
}

/// Makes a result of the incumbent and the bound, or says why there is none.
void settle(Search& search) {
    if (!search.incumbent.valid)
        return explainFailure(search.result, search.site, search.relaxation, search.solver, search.budget);
    search.incumbent.bound = search.bound;
    search.incumbent.ending = Ending::Stopped;
    adoptPlan(search.result, std::move(search.incumbent), search.engine);
}

/// Finished windows that were asked for are kept, though they do not reach the horizon's end.
bool needsFirstSchedule(Search& search) {
    const Result& result = search.result;
    const bool keepsWindows = search.chosen.mustRoll && result.hasSchedule();
    if (result.outcome == Outcome::Optimal || result.outcome == Outcome::Infeasible || keepsWindows)
        return false;
    const Plan& first = search.firstSchedule();
    if (!first.valid || !result.isWhole())
        return first.valid;
    return !isRanked(search.site) &&
           first.value < objectiveOf(search.site, priceSchedule(search.site, result.schedule));
}

/// Whatever the search had to say of its failure no longer holds.
void fallBackOnFirstSchedule(Search& search, Issues issuesOfCase) {
    Result& result = search.result;
    result.inputs = search.site;
    result.solverIssues = std::move(issuesOfCase);
    result.windows = 1;
    Plan first = search.firstSchedule();
    first.bound = isRanked(search.site) ? -infinity : search.bound;
    result.route.push_back({Stage::FirstSchedule, 0, first.value, ifFinite(std::min(first.bound, first.value))});
    adoptPlan(result, std::move(first), Engine::Heuristic);
}

/// Says why a schedule that is not proven is the last word.
void tellWhySearchEnded(const Search& search) {
    Result& result = search.result;
    Issues& issues = result.solverIssues;
    if (!result.isWhole() || isRule(search.site.solver.method))
        return;
    if (!search.solver.failure().empty())
        issues.push_back({Severity::Warning, search.solver.failure(), "solver", "", solverProcessField});
    if (result.outcome == Outcome::Optimal)
        return;
    if (search.budget.isCancelled())
        issues.push_back({Severity::Note, phrase("The solve was stopped. This is the best schedule found by then.")});
    else if (search.budget.isSpent())
        issues.push_back({Severity::Note,
                          phrase("The time limit was reached. This is the best schedule found by then."), "solver", "",
                          "time_limit_seconds"});
    else if (!search.solver.failure().empty())
        issues.push_back({Severity::Note, phrase("This is the best schedule that was found in spite of that.")});
}

} // namespace

std::string solverFailureOf(const Result& result) {
    for (const Issue& issue : result.solverIssues)
        if (issue.field == solverProcessField)
            return issue.message;
    return {};
}

void followRoute(Result& result, const SolveOptions& options, const Budget& budget) {
    Search search(result, options, budget);
    const Issues issuesOfCase = result.solverIssues;
    result.whyNotProgramme = search.chosen.whyNotProgramme;
    for (const Stage stage : search.chosen.stages) {
        if (search.isSettled || !isWorthRunning(stage, search))
            continue;
        const Stopwatch clock;
        runStage(stage, search);
        const double best = search.incumbent.value;
        result.route.push_back({stage, clock.seconds(), ifFinite(best), ifFinite(std::min(search.bound, best))});
    }
    if (!search.isSettled)
        settle(search);
    if (needsFirstSchedule(search))
        fallBackOnFirstSchedule(search, issuesOfCase);
    tellWhySearchEnded(search);
}

} // namespace mgs
