#include "core/studies/estimate.h"

#include "core/base/text.h"
#include "core/model/editing.h"
#include "core/studies/planning/linear_design.h"

namespace mgs {

namespace {

/// A trial is the first two weeks of a run, and at least so many steps.
constexpr double trialHours = 14 * 24;
constexpr int leastTrialSteps = 240;
/// A trial is worth its time if the study is at least so many times as much work.
constexpr double leastTrialsInStudy = 16;
/// For each size that a design chooses, it takes about as long as so many solves of each sample year.
constexpr double solvesPerLinearSize = 2;
constexpr double solvesPerSearchedSize = 40;

int trialStepsOf(const Case& site) {
    return std::min(site.time.steps, std::max(leastTrialSteps, site.time.stepsIn(trialHours)));
}

/// Each design has all the cores, so their solves are simply added up.
Estimate estimateSearches(const Study& study, const Case& site, const std::vector<int>& pending,
                          const SolveOptions& options, double trialSeconds) {
    Case trial = sliceCase(study.base(), {0, trialStepsOf(site)});
    trial.solver.timeLimitSeconds = trialSeconds;
    const Result result = solve(trial, {1, options.shouldStop, {}, false});
    const std::vector<PlannedRun> plan = planRuns(study);
    double solves = 0;
    for (const int run : pending) {
        const Case each = caseOfRun(study, plan[run]);
        const double solvesPerSize = whyNotLinear(each).empty() ? solvesPerLinearSize : solvesPerSearchedSize;
        solves += countOf(sampleYearsOf(each)) * (1 + solvesPerSize * countOf(dimensionsOf(each)));
    }
    return {.runs = countOf(pending),
            .seconds = solves * result.seconds * site.time.steps / trial.time.steps / options.threadCount(),
            .isLeast = result.seconds >= trialSeconds};
}

/// One run's time, from a trial of its first days scaled to its horizon.
Estimate estimateOneRun(const PlannedRun& run, const Case& site, const SolveOptions& options, double trialSeconds) {
    Case trial = sliceCase(site, {0, trialStepsOf(site)});
    trial.solver.timeLimitSeconds = trialSeconds;
    const Result result = run.method(trial, {1, options.shouldStop});
    const int stepsSolved = result.isPartial() ? result.steps : trial.time.steps;
    const double scaledSeconds = result.seconds * site.time.steps / stepsSolved;
    Estimate estimate{.runs = 1, .seconds = std::min(scaledSeconds, site.solver.timeLimitSeconds.value_or(infinity))};
    if (result.seconds >= trialSeconds) {
        // A trial that ran out of time shows a pace only if it got through some of its steps.
        estimate.isLeast = !result.isPartial();
    } else {
        const bool isInProportionToHorizon = result.engine == Engine::Programme || result.outcome == Outcome::Simulated;
        estimate.isLeast = !isInProportionToHorizon && trial.time.steps < site.time.steps;
    }
    return estimate;
}

Values secondsOfGoodRuns(const Study& study) {
    Values seconds;
    for (const auto& [run, result] : study.runs)
        if (result.summary().isWhole())
            seconds.push_back(result.summary().seconds);
    return seconds;
}

} // namespace

bool isWorthEstimating(const Study& study, Shard shard) {
    if (study.kind().stopsEarly)
        return false;
    const double trialsInRun = 1.0 * study.base().time.steps / trialStepsOf(study.base());
    return countOf(pendingRuns(study, shard)) * trialsInRun >= leastTrialsInStudy;
}

Estimate estimateStudy(const Study& study, Shard shard, const SolveOptions& options, double trialSeconds) {
    const std::vector<int> pending = pendingRuns(study, shard);
    const int runs = countOf(pending);
    if (pending.empty())
        return {};
    const std::vector<PlannedRun> plan = planRuns(study);
    const double runsPerThread = std::ceil(1.0 * runs / options.threadCount());
    const Values knownSeconds = secondsOfGoodRuns(study);
    if (!knownSeconds.empty() && !plan[pending.front()].isSearch)
        return {runs, runsPerThread * sumOf(knownSeconds) / countOf(knownSeconds)};
    try {
        const PlannedRun& middle = plan[pending[pending.size() / 2]];
        const Case site = caseOfRun(study, middle);
        if (middle.isSearch)
            return estimateSearches(study, site, pending, options, trialSeconds);
        const Estimate one = estimateOneRun(middle, site, options, trialSeconds);
        return {runs, runsPerThread * one.seconds, one.isLeast};
    } catch (const InputError&) {
        // That run will fail, and say why.
        return {.runs = runs, .isLeast = true};
    }
}

std::string describe(const Estimate& estimate) {
    const std::string runs = estimate.runs == 1 ? phrase("1 run") : phrase("{} runs", estimate.runs);
    return estimate.isLeast ? phrase("{}, probably over {}", runs, describeSeconds(estimate.seconds))
                            : phrase("{}, about {}", runs, describeSeconds(estimate.seconds));
}

} // namespace mgs
