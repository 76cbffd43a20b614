#include "core/scheduling/result.h"

#include "core/base/gaps.h"
#include "core/base/text.h"
#include "core/model/editing.h"
#include "core/model/fields.h"
#include "core/model/sets.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/long/windows.h"
#include "core/verification/ac_check.h"
#include "core/verification/checker.h"

namespace mgs {
namespace {

void measure(Result& result) {
    result.accounts = priceSchedule(result.inputs, result.schedule);
    result.objective = objectiveOf(result.inputs, result.accounts);
    result.lossOfLoadHours = reliabilityOf(result.inputs, result.schedule).lossOfLoadHours;
    result.extremes = extremesOf(result.inputs, result.schedule);
}

} // namespace

std::string labelOf(Method method) {
    return section("solver").field("method").choices[static_cast<size_t>(method)].label;
}

std::string labelOf(Engine engine) {
    switch (engine) {
    case Engine::Milp: return phrase("Mixed-integer programming");
    case Engine::Programme: return phrase("Dynamic programming");
    case Engine::Guided: return phrase("A search guided by the whole horizon");
    case Engine::Windows: return phrase("Rolling windows");
    case Engine::Heuristic: break;
    }
    return phrase("A heuristic");
}

std::string labelOf(Outcome outcome) {
    switch (outcome) {
    case Outcome::Optimal: return phrase("Optimal within the gap");
    case Outcome::Feasible: return phrase("Feasible");
    case Outcome::CutShort: return phrase("Cut short");
    case Outcome::BrokenOff: return phrase("Broken off");
    case Outcome::Infeasible: return phrase("Infeasible");
    case Outcome::Stopped: return phrase("Stopped");
    case Outcome::NotFound: return phrase("No solution");
    case Outcome::SolverFailed: return phrase("Solver failed");
    case Outcome::Rejected: return phrase("Failed the check");
    case Outcome::Simulated: return phrase("Simulated");
    case Outcome::NoDesign: return phrase("Outside the limits");
    case Outcome::Unreadable: break;
    }
    return phrase("Unreadable");
}

Issues ResultSummary::issues() const {
    Issues all = checkerIssues;
    all.insert(all.end(), solverIssues.begin(), solverIssues.end());
    std::stable_sort(all.begin(), all.end(),
                     [](const Issue& left, const Issue& right) { return left.severity < right.severity; });
    return all;
}

void verify(Result& result) {
    if (result.hasSchedule())
        result.inputs = withSetsApart(std::move(result.inputs));
    const Case& site = result.inputs;
    result.method = site.solver.method;
    result.checkerIssues.clear();
    const std::vector<Violation> violations =
        result.hasSchedule() ? checkSchedule(site, result.schedule) : std::vector<Violation>();
    for (const Violation& violation : violations)
        result.checkerIssues.push_back(violation.issue);
    if (!passes(violations) || (result.isVerified() && !result.hasSchedule()))
        result.outcome = Outcome::Rejected;
    if (!violations.empty() && violations.front().rule == Rule::Shape)
        result.schedule = {};
    result.steps = result.schedule.steps;
    if (result.hasSchedule())
        measure(result);
}

Result underAcFlow(const Result& result) {
    AcCheck check = checkUnderAc(result.inputs, result.schedule);
    Result seen;

    seen.inputs = std::move(check.inputs);
    seen.schedule = std::move(check.schedule);
    seen.checkerIssues = std::move(check.findings);
    seen.steps = seen.schedule.steps;
    measure(seen);
    return seen;
}

std::shared_ptr<const Result> relabelled(Result result, const Case& site) {
    const SolverSettings solvedWith = result.inputs.solver;
    result.inputs = withSetsApart(result.isPartial() ? finishedPart(site, result.steps) : site);
    result.inputs.solver = solvedWith;
    return std::make_shared<const Result>(std::move(result));
}

std::string verdictOf(const ResultSummary& result) {
    if (result.outcome == Outcome::Infeasible)
        return phrase("Infeasible: no schedule can meet every rule.");
    if (result.outcome == Outcome::Unreadable)
        return phrase("The stored result cannot be read.");
    if (result.outcome == Outcome::NoDesign)
        return phrase("No design was found.");
    if (result.steps == 0)
        return phrase("No valid schedule was found.");
    if (!result.isVerified())
        return phrase("This schedule failed the independent check. Do not rely on it.");
    const std::string gap = result.gap ? formatGap(*result.gap) : "";
    std::string verdict;
    const std::string way = result.engine == Engine::Windows ? phrase("{} rolling windows", result.windows)
                                                             : lowerCase(labelOf(result.engine));
    if (isRule(result.method))
        verdict = phrase("Operated by the rule of {}, with no foresight, so it is not the least cost.",
                         lowerCase(labelOf(result.method)));
    else if (result.isFirstSchedule())
        verdict =
            phrase("Not optimised: the search ended before it improved on a first schedule, which follows the load.") +
            (result.gap ? " " + phrase("It is at most {} from the optimum.", gap) : "");
    else if (!result.gap)
        verdict = phrase("A valid schedule by {}, with no bound on how much better one could be.",
                         result.method != Method::Milp ? labelOf(result.method) : way);
    else if (result.method != Method::Milp)
        verdict = phrase("{}: {} from the MILP bound.", labelOf(result.method), gap);
    else if (result.outcome != Outcome::Optimal)
        verdict = phrase("At most {} from the optimum, by {}; the gap that was asked for is not proven.", gap, way);
    else if (result.extremes.lowestVoltagePu && result.engine == Engine::Milp)
        verdict = phrase("Optimal within {} in the linearised AC model.", gap);
    else
        verdict = phrase("Optimal within {}, by {}.", gap, way);
    if (result.isPartial())
        verdict = phrase("Not the whole horizon: every figure is for its first {} steps alone.", result.steps) + " " +
                  verdict;
    verdict += " " + phrase("Every rule was checked independently.");
    if (shedsToCutDemand(result))
        verdict = phrase("Load is shed because that costs less than the demand charge.") + " " + verdict;
    return wantsDumpLoad(result)
               ? phrase("Load is shed because a generator cannot run low enough and there is no dump load.") + " " +
                     verdict
               : verdict;
}

bool wantsDumpLoad(const ResultSummary& result) {
    return result.isVerified() && std::any_of(result.solverIssues.begin(), result.solverIssues.end(),
                                              [](const Issue& issue) { return issue.field == "spill_cost_per_kwh"; });
}

bool shedsToCutDemand(const ResultSummary& result) {
    return result.isVerified() && std::any_of(result.solverIssues.begin(), result.solverIssues.end(),
                                              [](const Issue& issue) { return issue.field == "shed_cost_per_kwh"; });
}

bool supersedes(const Result& fresh, const Result& kept) {
    if (!kept.isWhole() || fresh.outcome == Outcome::Optimal || fresh.outcome == Outcome::Infeasible)
        return true;
    if (!fresh.isWhole())
        return false;
    const bool sameSearch =
        (fresh.isFirstSchedule() || fresh.inputs.solver == kept.inputs.solver) && sameInputs(fresh.inputs, kept.inputs);
    return !sameSearch || fresh.objective <= kept.objective;
}

} // namespace mgs
