#include "core/studies/runner.h"

#include "core/scheduling/horizons.h"

#include <atomic>
#include <mutex>
#include <thread>

namespace mgs {
namespace {

/// Twice what the pace of the last attempt suggests, and at least four times as long as that had.
OptionalNumber timeLimitOf(const Case& site, const Batch& batch, const Brief* last) {
    const OptionalNumber limit = site.solver.timeLimitSeconds;
    if (batch.timeLimitSeconds || !limit)
        return batch.timeLimitSeconds;
    if (!batch.extendsTime || last == nullptr ||
        (last->outcome != Outcome::CutShort && last->outcome != Outcome::Stopped))
        return limit;
    const double pace = last->steps > 0 ? last->seconds * site.time.steps / last->steps : 0;
    return std::max({10.0, 4 * *limit, 4 * last->seconds, 2 * pace});
}

Result attemptRun(const Study& study, const PlannedRun& run, const Batch& batch, const Brief* last,
                  const SolveOptions& options) {
    Result failed;
    failed.inputs = study.base();
    try {
        failed.inputs = caseOfRun(study, run);
        failed.inputs.solver.timeLimitSeconds = timeLimitOf(failed.inputs, batch, last);
        return (run.closedLoop ? operateClosedLoop : solve)(failed.inputs, options);
    } catch (const std::exception& error) {
        failed.solverIssues = {{Severity::Error, error.what()}};
        return failed;
    }
}

} // namespace

std::vector<int> pendingRuns(const Study& study, Shard shard) {
    std::vector<int> pending;
    const int total = study.defect.empty() ? countOf(planRuns(study)) : 0;
    for (int run = shard.index - 1; run < total; run += shard.count)
        if (const Brief* last = study.ended(run);
            last == nullptr || (!last->isWhole() && last->outcome != Outcome::Infeasible))
            pending.push_back(run);
    return pending;
}

void runStudy(const Study& study, const Batch& batch, const SolveOptions& options,
              const std::function<void(int, std::shared_ptr<const Result>)>& onRun) {
    const std::vector<PlannedRun> plan = planRuns(study);
    const std::vector<int> pending = pendingRuns(study, batch.shard);
    const Budget clock;
    std::atomic<int> next = 0;
    std::atomic<bool> broken = false;
    std::exception_ptr fault;
    std::mutex mutex;
    Values fractions(pending.size());
    const auto stop = [&] { return broken || (options.shouldStop && options.shouldStop()); };
    const auto report = [&](int at, double fraction) {
        const std::lock_guard lock(mutex);
        fractions[at] = fraction;
        if (options.onProgress)
            options.onProgress(progressAt(sumOf(fractions) / countOf(fractions), clock));
    };
    const auto work = [&] {
        for (int at = next++; at < countOf(pending) && !stop(); at = next++) {
            // The last runs may use the cores that the others leave.
            const int threads = std::max(1, options.threadCount() / (countOf(pending) - at));
            Result result = attemptRun(
                study, plan[pending[at]], batch, study.ended(pending[at]),
                {threads, stop, [&](const Progress& progress) { report(at, progress.fraction.value_or(0)); }});
            if (stop())
                return;
            report(at, 1);
            const std::lock_guard lock(mutex);
            try {
                onRun(pending[at], std::make_shared<const Result>(std::move(result)));
            } catch (...) {
                fault = std::current_exception();
                broken = true;
            }
        }
    };
    {
        std::vector<std::jthread> workers(std::min(options.threadCount(), countOf(pending)));
        for (std::jthread& worker : workers)
            worker = std::jthread(work);
    }
    if (fault)
        std::rethrow_exception(fault);
}

void mergeRuns(Study& study, const Study& other) {
    for (const auto& [run, result] : other.runs)
        if (const Brief* own = study.ended(run);
            own == nullptr || (!own->isWhole() && (result.brief().isWhole() || own->isUnfinished())))
            study.runs[run] = result;
}

} // namespace mgs
