#include "core/studies/estimate.h"

#include "core/base/text.h"
#include "core/model/editing.h"
#include "core/studies/planning/linear_design.h"

namespace mgs {

namespace {

constexpr double trialHours = 14 * 24;
constexpr int leastTrialSteps = 240;

int trialStepsOf(const Case& site) {
    return std::min(site.time.steps, std::max(leastTrialSteps, site.time.stepsIn(trialHours)));
}

/// A search makes about 40 solves of each sample year for each size that it chooses.
Estimate estimateSearches(const Study& study, const Case& site, const std::vector<int>& pending,
                          const SolveOptions& options, double trialSeconds) {
    Case trial = sliceCase(study.base(), {0, trialStepsOf(site)});
    trial.solver.timeLimitSeconds = trialSeconds;
    const Result result = solve(trial, {1, options.shouldStop, {}, false});
    const std::vector<PlannedRun> plan = planRuns(study);
    double solves = 0;
    for (const int run : pending) {
        const Case each = caseOfRun(study, plan[run]);
        solves += countOf(sampleYearsOf(each)) *
                  (1 + (whyNotLinear(each).empty() ? 2.0 : 40.0) * countOf(dimensionsOf(each)));
    }
    return {countOf(pending), solves * result.seconds * site.time.steps / trial.time.steps / options.threadCount(),
            result.seconds >= trialSeconds};
}

} // namespace

bool isWorthEstimating(const Study& study, Shard shard) {
    const Case& site = study.base();
    return !study.kind().stopsEarly &&
           countOf(pendingRuns(study, shard)) * (1.0 * site.time.steps / trialStepsOf(site)) >= 16;
}

Estimate estimateStudy(const Study& study, Shard shard, const SolveOptions& options, double trialSeconds) {
    const std::vector<int> pending = pendingRuns(study, shard);
    Estimate estimate{countOf(pending)};
    if (pending.empty())
        return estimate;
    const double turns = std::ceil(1.0 * countOf(pending) / options.threadCount());
    Values known;
    for (const auto& [run, result] : study.runs)
        if (result.summary().isWhole())
            known.push_back(result.summary().seconds);
    if (!known.empty() && !planRuns(study)[pending.front()].isSearch)
        return {estimate.runs, turns * sumOf(known) / countOf(known)};
    try {
        const PlannedRun run = planRuns(study)[pending[pending.size() / 2]];
        const Case site = caseOfRun(study, run);
        if (run.isSearch)
            return estimateSearches(study, site, pending, options, trialSeconds);
        Case trial = sliceCase(site, {0, trialStepsOf(site)});
        trial.solver.timeLimitSeconds = trialSeconds;
        const Result result = run.method(trial, {1, options.shouldStop});
        const int steps = result.isPartial() ? result.steps : trial.time.steps;
        estimate.seconds =
            turns * std::min(result.seconds * site.time.steps / steps, site.solver.timeLimitSeconds.value_or(infinity));
        // Only the programme takes time in proportion to the horizon.
        estimate.isLeast = result.seconds >= trialSeconds
                               ? !result.isPartial()
                               : result.engine != Engine::Programme && result.outcome != Outcome::Simulated &&
                                     trial.time.steps < site.time.steps;
    } catch (const InputError&) {
        // That run will fail, and say why.
        estimate.isLeast = true;
    }
    return estimate;
}

std::string describe(const Estimate& estimate) {
    const std::string runs = estimate.runs == 1 ? phrase("1 run") : phrase("{} runs", estimate.runs);
    return estimate.isLeast ? phrase("{}, probably over {}", runs, describeSeconds(estimate.seconds))
                            : phrase("{}, about {}", runs, describeSeconds(estimate.seconds));
}

} // namespace mgs
