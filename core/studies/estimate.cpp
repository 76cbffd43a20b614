#include "core/studies/estimate.h"

#include "core/base/text.h"
#include "core/model/editing.h"
#include "core/studies/design/likely_time.h"
#include "core/studies/planning/design.h"

namespace mgs {

namespace {

/// A trial is the first two weeks of a run, and at least so many steps.
constexpr double trialHours = 14 * 24;
constexpr int leastTrialSteps = 240;
/// A trial is worth its time if the study is at least so many times as much work.
constexpr double leastTrialsInStudy = 16;

int trialStepsOf(const Case& site) {
    return std::min(site.time.steps, std::max(leastTrialSteps, site.time.stepsIn(trialHours)));
}

/// Designs count their work, so only this machine's pace is measured. The longest may end after all the others.
Estimate estimateSearches(const Study& study, const std::vector<int>& pending, const SolveOptions& options) {
    const std::vector<PlannedRun> plan = planRuns(study);
    Values seconds;
    for (const int run : pending) {
        const auto* method = plan[run].method.target<Result (*)(Case, const SolveOptions&)>();
        const bool isRecommendation = method != nullptr && *method == design;
        seconds.push_back(likelySecondsOf(caseOfRun(study, plan[run]),
                                          isRecommendation ? Purpose::Recommendation : Purpose::Comparison));
    }
    return {.runs = countOf(pending),
            .seconds = paceOfMachine() * std::max(maxOf(seconds), sumOf(seconds) / options.threadCount())};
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
        if (std::any_of(pending.begin(), pending.end(), [&](int run) { return plan[run].isSearch; }))
            return estimateSearches(study, pending, options);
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
