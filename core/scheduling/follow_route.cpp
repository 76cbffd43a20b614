// Runs a route's stages in order. The route says which stages could help a case; this decides, from what has been found
// so far, whether each is still worth its time.

#include "core/model/tariff_calendar.h"
#include "core/scheduling/ac/ac_stages.h"
#include "core/scheduling/control/rules.h"
#include "core/scheduling/exact/exact_stages.h"
#include "core/scheduling/horizons.h"
#include "core/scheduling/long/long_stages.h"
#include "core/scheduling/long/peak_search.h"
#include "core/scheduling/long/ranked_stages.h"
#include "core/scheduling/long/tariff_stages.h"

namespace mgs {
namespace {

bool isWorthRunning(Stage stage, const Search& search) {
    const Case& site = search.site;
    const bool isOpen = !search.isDone();
    const bool isWide = isOpen && !search.isClose();
    const bool isRelaxed = search.hasRelaxedSchedule();
    switch (stage) {
    case Stage::Rule:
    case Stage::Programme:
    case Stage::RankedByCost:
    case Stage::PricedLosses:
    case Stage::WholeHorizon: return true;
    case Stage::Redispatch: return !search.byProgramme.valid && search.byProgramme.schedule.steps > 0;
    // Where the programme has come close, it has bounded the case more tightly than a relaxation would.
    case Stage::Relaxation: return isWide || (isOpen && isSmall(search.size));
    case Stage::RelaxedTariff: return isOpen && isRelaxed && hasTariff(site);
    case Stage::PricedCommitment:
    case Stage::Recommitment: return isOpen && isRelaxed;
    case Stage::FuelRationing: return isOpen && isRelaxed && hasTankInUse(site);
    case Stage::LagrangianBound: return isOpen && pricesGiveBound(search);
    case Stage::Rounding:
    case Stage::PeakShaving: return isWide && isRelaxed;
    case Stage::PeakSearch: return isWide && isRelaxed && search.incumbent.valid && canSearchPeaks(site);
    case Stage::LimitedMilp:
        return isOpen && (isSmall(search.size) || (isRelaxed && !(hasTariff(site) && search.isClose())));
    case Stage::Windows: return isWide && search.relaxation.ending != Ending::Infeasible;
    case Stage::EmissionsBound: break;
    }
    return search.incumbent.valid && site.settings.objective == Objective::Emissions && !std::isfinite(search.bound);
}

void runStage(Stage stage, Search& search) {
    switch (stage) {
    case Stage::Rule: search.isSettled = true; return operateByRule(search.result, search.features);
    case Stage::Programme: return runProgramme(search);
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
    case Stage::PeakShaving: return commitAtHighestPeaks(search);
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

} // namespace

void followRoute(Result& result, const SolveOptions& options, const Budget& budget) {
    Search search(result, options, budget);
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
}

} // namespace mgs
