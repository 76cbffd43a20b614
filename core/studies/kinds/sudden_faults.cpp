// A fault without warning is solved twice: the horizon is planned with no fault, and planned again from the fault's
// first step, with all that came before held as it was.
#include "core/studies/kinds/sudden_faults.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/asset_kinds.h"
#include "core/model/quantities.h"
#include "core/model/sets.h"
#include "core/scheduling/control/replanning.h"
#include "core/studies/kinds/worst_steps.h"
#include "core/verification/indicators.h"

namespace mgs {

namespace {

/// Of two faults whose costs differ by less than the solver's noise, the first is kept.
constexpr double faultCostNoise = 1e-6;

std::vector<AssetName> assetsOf(const FaultStudy& study) {
    std::vector<AssetName> assets;
    for (const Fault& fault : study.faults)
        for (const AssetName& asset : fault.assets)
            if (!contains(assets, asset))
                assets.push_back(asset);
    return assets;
}

/// The first step of a fault without warning, which its result keeps in its details.
struct FaultOnset {
    int step = 0;         ///< From 0.
    double droppedKw = 0; ///< Beyond what was to be shed anyway.
};

FaultOnset onsetOf(const ResultSummary& result) {
    const Json details = Json::parse(result.details);
    return {details.at("step"), details.at("dropped_kw")};
}

double electricShedKw(const Result& result, int step) {
    const Reliability reliability = reliabilityOf(result.inputs, result.schedule);
    double kw = 0;
    for (const Interruptions& load : reliability.byLoad)
        kw += load.kw[step];
    return kw;
}

Result afterFault(const Result& planned, Case site, const Fault& fault, const SolveOptions& options) {
    const int step = fault.fromStep - 1;
    site = withCyclesOpened(std::move(site), planned.schedule);
    applyFault(site, fault, true);
    Result result = replanFrom(planned, site, step, options);
    // What was planned before the fault may leave too little time to fill the stores again.
    if (result.outcome == Outcome::Infeasible && !site.storage.empty()) {
        for (Storage& store : site.storage)
            store.finalSoc = 0;
        result = replanFrom(planned, std::move(site), step, options);
        result.solverIssues.push_back(
            {Severity::Warning, phrase("The stores cannot regain their final state of charge, so that is not asked of "
                                       "them, and its cost is left out.")});
    }
    if (result.isWhole()) {
        const double extraShedKw = electricShedKw(result, step) - electricShedKw(planned, step);
        result.details = compactJson({{"step", step}, {"dropped_kw", std::max(0.0, extraShedKw)}});
    }
    return result;
}

/// A fault after which there is no schedule is worse than any that has one. Nothing if none of them comes.
std::optional<Result> afterCostliestFault(const Result& planned, const Case& site, const std::vector<Fault>& faults,
                                          const SolveOptions& options) {
    std::optional<Result> costliest;
    for (const Fault& fault : faults) {
        // The trial of an estimate has a shorter horizon, which a fault may lie beyond.
        if (std::max(fault.fromStep, fault.toStep) > site.time.steps)
            continue;
        Result result = afterFault(planned, site, fault, options);
        if (!result.isWhole())
            return result;
        if (!costliest || result.objective > costliest->objective + faultCostNoise)
            costliest = std::move(result);
    }
    return costliest;
}

/// `faultsOf` chooses the faults to try, once it has seen the plan.
Result withoutWarning(const Case& site, const SolveOptions& options,
                      const std::function<std::vector<Fault>(const Result& planned)>& faultsOf) {
    const Stopwatch clock;
    Result planned = solve(site, {options.threads, options.shouldStop, options.onProgress, false});
    std::optional<Result> faulted;
    if (planned.isWhole())
        faulted = afterCostliestFault(planned, site, faultsOf(planned), options);
    Result result = faulted ? std::move(*faulted) : std::move(planned);
    result.seconds = clock.seconds();
    return result;
}

Result solveSudden(const Case& site, const Fault& fault, const SolveOptions& options) {
    return withoutWarning(site, options, [&](const Result&) { return std::vector{fault}; });
}

Result solveAtWorstHour(const Case& site, const AssetName& asset, double hours, const SolveOptions& options) {
    const int steps = site.time.stepsIn(hours);
    return withoutWarning(site, options, [&](const Result& planned) {
        std::vector<Fault> faults;
        for (const int step : worstStepsToLose(planned, asset, steps))
            faults.push_back(
                {.assets = {asset}, .fromStep = step + 1, .toStep = std::min(site.time.steps, step + steps)});
        return faults;
    });
}

/// The forewarned result with another schedule, which keeps its bound. It is not whole if that fails the check.
Result withScheduleOf(Result sudden, Result forewarned) {
    forewarned.schedule = std::move(sudden.schedule);
    forewarned.pricedInWindows = true;
    verify(forewarned);
    if (forewarned.isWhole() && forewarned.bound) {
        const double bound = std::min(*forewarned.bound, forewarned.objective);
        forewarned.bound = bound;
        forewarned.gap = relativeGap(forewarned.objective, bound);
    }
    return forewarned;
}

void addComparisonTable(Summariser& out, const FaultStudy& study) {
    Table table{phrase("With and without warning"),
                {{phrase("Out of service")},
                 out.money(phrase("Forewarned")),
                 out.money(phrase("Sudden")),
                 {phrase("ENS forewarned (kWh)"), 1},
                 {phrase("ENS sudden (kWh)"), 1},
                 {phrase("Shed in the first step (kW)"), 1}}};
    const auto costCell = [](const ResultSummary* of) {
        return of != nullptr ? Cell(of->accounts.fullCost()) : Cell();
    };
    const auto unservedCell = [](const ResultSummary* of) {
        return of != nullptr ? Cell(of->accounts.unservedKwh) : Cell();
    };
    std::vector<int> runs;
    for (int at = 0; at < countOf(study.faults); ++at) {
        const ResultSummary* warned = out.study.good(study.forewarnedRunOf(at));
        const ResultSummary* sudden = out.study.good(study.suddenRunOf(at));
        table.rows.push_back({describeFault(study.faults[at], out.base.time), costCell(warned), costCell(sudden),
                              unservedCell(warned), unservedCell(sudden),
                              sudden != nullptr ? Cell(onsetOf(*sudden).droppedKw) : Cell()});
        runs.push_back(study.suddenRunOf(at));
        if (warned != nullptr && sudden != nullptr && sudden->objective < warned->objective - smallestShownMoney)
            table.note =
                phrase("Where a sudden fault shows as the cheaper, the forewarned run stopped within its gap.");
    }
    out.addTable(table, runs);
}

/// The figure with no fault + Σ probability × its rise after each sudden fault. Nothing until every fault that can
/// happen has a schedule.
OptionalNumber expectedWithoutWarning(const Study& runs, const FaultStudy& study,
                                      const std::function<double(const Accounts&)>& figureOf) {
    const ResultSummary* normal = runs.good(0);
    if (normal == nullptr)
        return std::nullopt;
    double expected = figureOf(normal->accounts);
    for (int at = 0; at < countOf(study.faults); ++at) {
        const double probability = study.faults[at].probability;
        const ResultSummary* sudden = runs.good(study.suddenRunOf(at));
        if (sudden != nullptr)
            expected += probability * (figureOf(sudden->accounts) - figureOf(normal->accounts));
        else if (probability > 0)
            return std::nullopt;
    }
    return expected;
}

void addSuddenExpectations(Summariser& out, const FaultStudy& study) {
    const OptionalNumber cost = expectedWithoutWarning(out.study, study, &Accounts::fullCost);
    const OptionalNumber unservedKwh = expectedWithoutWarning(out.study, study, &Accounts::unservedKwh);
    out.findings.push_back({"expected_sudden_cost", cost});
    out.findings.push_back({"expected_sudden_unserved_kwh", unservedKwh});
    // These follow the forewarned cost and ENS. The chance of any shedding makes room, and leaves loss of load last.
    out.figures.insert(out.figures.begin() + 2,
                       {{phrase("Cost without warning"), fixedOrDash(cost, 2), out.base.currency, phrase("expected")},
                        {phrase("ENS without warning"), fixedOrDash(unservedKwh, 1), "kWh", phrase("expected")}});
    out.figures.pop_back();
    out.figures.back().detail = phrase("of the time, if forewarned");
    if (cost && unservedKwh && !out.headline.empty())
        out.headline += " " + phrase("Without warning, that is {} {} and {} kWh.", formatFixed(*cost, 2),
                                     out.base.currency, formatFixed(*unservedKwh, 1));
}

void addWorstHourTable(Summariser& out, const FaultStudy& study) {
    Table table{phrase("Each asset's worst hour to fail"),
                {{phrase("Asset")},
                 {phrase("Fails at")},
                 {phrase("Shed in the first step (kW)"), 1},
                 {phrase("Extra ENS (kWh)"), 1},
                 out.money(phrase("Extra cost"))}};
    std::vector<int> runs;
    const ResultSummary* normal = out.study.good(0);
    const std::vector<AssetName> assets = assetsOf(study);
    for (int at = 0; at < countOf(assets); ++at) {
        const int run = study.worstHourRunOf(at);
        const ResultSummary* result = out.study.good(run);
        if (result == nullptr || normal == nullptr)
            continue;
        const FaultOnset onset = onsetOf(*result);
        table.rows.push_back({assets[at].id, Calendar(out.base.time).label(onset.step), onset.droppedKw,
                              result->accounts.unservedKwh - normal->accounts.unservedKwh,
                              result->accounts.fullCost() - normal->accounts.fullCost()});
        runs.push_back(run);
        out.runFindings[run].push_back({"worst_step", onset.step + 1});
        out.runFindings[run].push_back({"dropped_kw", onset.droppedKw});
    }
    table.note = phrase("Each fault lasts {} h. The few steps that look worst, by load lost, by peak import or by what "
                        "the asset gives, were solved, and this is the costliest.",
                        formatNumber(study.worstHours));
    out.addTable(table, runs);
}

} // namespace

void applyFault(Case& site, const Fault& fault, bool releasesReserve) {
    site = withSetsApart(std::move(site));
    const Span outage{fault.fromStep - 1, fault.lastStep(site.time)};
    forEachKind([&](FallibleKind auto kind) {
        for (auto& asset : site.*kind.assets)
            if (contains(fault.assets, AssetName{kind.key, asset.id}))
                takeOutOfService(asset, outage, site.time.steps);
    });

    if (!releasesReserve)
        return;
    Values required = site.reserve.required.expand(site.time.steps);
    std::fill(required.begin() + outage.begin, required.begin() + outage.end, 0);
    site.reserve.required = Series(std::move(required));
}

Result solveForewarned(const Case& faulted, Case unfaulted, const Fault& fault, const SolveOptions& options) {
    const Stopwatch clock;
    Result warned = solve(faulted, options);
    const bool isProven = warned.objective - warned.bound.value_or(-infinity) < smallestShownMoney;
    const bool isTrialOfEstimate = faulted.time != unfaulted.time;
    if (!warned.isWhole() || isProven || isTrialOfEstimate)
        return warned;

    unfaulted.solver = faulted.solver;
    Result sudden = solveSudden(unfaulted, fault, options);
    if (sudden.isWhole() && sudden.objective < warned.objective) {
        Result cheaper = withScheduleOf(std::move(sudden), warned);
        if (cheaper.isWhole())
            warned = std::move(cheaper);
    }
    warned.seconds = clock.seconds();
    return warned;
}

std::vector<PlannedRun> planSuddenFaults(const FaultStudy& study) {
    std::vector<PlannedRun> runs;
    for (const Fault& fault : study.faults) {
        const auto method = [fault](const Case& site, const SolveOptions& options) {
            return solveSudden(site, fault, options);
        };
        runs.push_back({.label = phrase("{}, sudden", describeFault(fault)), .method = method});
    }
    for (const AssetName& asset : assetsOf(study)) {
        const auto method = [asset, hours = study.worstHours](const Case& site, const SolveOptions& options) {
            return solveAtWorstHour(site, asset, hours, options);
        };
        runs.push_back({.label = phrase("{}, worst hour", asset.id), .method = method});
    }
    return runs;
}

void summariseSuddenFaults(Summariser& out, const FaultStudy& study) {
    addComparisonTable(out, study);
    addSuddenExpectations(out, study);
    addWorstHourTable(out, study);
}

} // namespace mgs
