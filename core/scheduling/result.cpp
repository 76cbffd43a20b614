#include "core/scheduling/result.h"

#include "core/base/text.h"
#include "core/model/fields.h"
#include "core/verification/ac_check.h"
#include "core/verification/checker.h"

namespace mgs {

std::string labelOf(Method method) {
    return section("solver").field("method").choices[static_cast<size_t>(method)].label;
}

double Result::objective() const {
    const Settings& settings = inputs.settings;
    if (settings.objective == Objective::Emissions)
        return accounts.emissionsKg;
    return settings.objective == Objective::Losses && settings.network == NetworkModel::Ac ? accounts.lossesKwh
                                                                                           : accounts.netCost();
}

Issues Result::issues() const {
    Issues all = checkerIssues;
    all.insert(all.end(), solverIssues.begin(), solverIssues.end());
    std::stable_sort(all.begin(), all.end(),
                     [](const Issue& left, const Issue& right) { return left.severity < right.severity; });
    return all;
}

void verify(Result& result) {
    result.verified = false;
    result.checkerIssues.clear();
    if (result.hasSchedule()) {
        const std::vector<Violation> violations = checkSchedule(result.inputs, result.schedule);
        for (const Violation& violation : violations)
            result.checkerIssues.push_back(violation.issue);
        result.verified = passes(violations);
        if (!violations.empty() && violations.front().rule == Rule::Shape)
            result.schedule = {};
        else
            result.accounts = priceSchedule(result.inputs, result.schedule);
    }
    if (!result.verified && result.status != Status::Infeasible)
        result.status = Status::NoSolution;
}

Result underAcFlow(const Result& result) {
    AcCheck check = checkUnderAc(result.inputs, result.schedule);
    Result seen;
    seen.accounts = priceSchedule(check.inputs, check.schedule);
    seen.inputs = std::move(check.inputs);
    seen.schedule = std::move(check.schedule);
    seen.checkerIssues = std::move(check.findings);
    return seen;
}

std::shared_ptr<const Result> relabelled(Result result, const Case& site) {
    result.inputs.name = site.name;
    result.inputs.notes = site.notes;
    result.inputs.buses = site.buses;
    return std::make_shared<const Result>(std::move(result));
}

std::string verdictOf(const Result& result) {
    if (result.status == Status::Infeasible)
        return phrase("Infeasible: no schedule can meet every rule.");
    if (!result.hasSchedule())
        return phrase("No valid schedule was found.");
    if (!result.verified)
        return phrase("This schedule failed the independent check. Do not rely on it.");
    const std::string gap = result.gap ? formatPercent(*result.gap, 2) : "";
    std::string verdict;
    if (result.windows > 1)
        verdict =
            result.gap
                ? phrase("Solved in {} windows, each within {} of its best; not a proven optimum of the whole horizon.",
                         result.windows, gap)
                : phrase("Solved in {} windows; not a proven optimum of the whole horizon.", result.windows);
    else if (!result.gap)
        verdict = phrase("A valid schedule, with no bound on how much better one could be.");
    else if (const Method method = result.inputs.solver.method; method != Method::Milp)
        verdict = phrase("{}: {} from the MILP bound.", labelOf(method), gap);
    else if (result.status != Status::Optimal)
        verdict = phrase("Stopped early, at most {} from the optimum.", gap);
    else if (result.inputs.settings.network == NetworkModel::Ac)
        verdict = phrase("Optimal within {} in the linearised AC model.", gap);
    else
        verdict = phrase("Optimal within {}.", gap);
    if (!result.complete)
        verdict = phrase("Stopped after {} steps.", result.schedule.steps) + " " + verdict;
    return verdict + " " + phrase("Every rule was checked independently.");
}

} // namespace mgs
