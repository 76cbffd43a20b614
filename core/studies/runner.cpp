#include "core/studies/runner.h"

#include "core/scheduling/horizons.h"

#include <atomic>
#include <deque>
#include <mutex>
#include <thread>

namespace mgs {
namespace {

/// Twice what the pace of the last attempt suggests, and at least four times as long as that had.
OptionalNumber timeLimitOf(const Case& site, const Batch& batch, const ResultSummary* last) {
    const OptionalNumber limit = site.solver.timeLimitSeconds;
    if (batch.timeLimitSeconds || !limit)
        return batch.timeLimitSeconds;
    if (!batch.extendsTime || last == nullptr ||
        (last->outcome != Outcome::CutShort && last->outcome != Outcome::Stopped))
        return limit;
    const double pace = last->steps > 0 ? last->seconds * site.time.steps / last->steps : 0;
    return std::max({10.0, 4 * *limit, 4 * last->seconds, 2 * pace});
}

Result attemptRun(const Study& study, const PlannedRun& run, const Batch& batch, const ResultSummary* last,
                  const SolveOptions& options) {
    Result failed;
    failed.inputs = study.base();
    try {
        failed.inputs = caseOfRun(study, run);
        failed.inputs.solver.timeLimitSeconds = timeLimitOf(failed.inputs, batch, last);
        return run.method(failed.inputs, options);
    } catch (const std::exception& error) {
        failed.solverIssues = {{Severity::Error, error.what()}};
        return failed;
    }
}

class Runner {
public:
    using Listener = std::function<void(int, std::shared_ptr<const Result>)>;

    Runner(const Study& study, const Batch& batch, const SolveOptions& options, const Listener& onRun)
        : study_(study), batch_(batch), options_(options), onRun_(onRun), plan_(planRuns(study)),
          patience_(batch.patienceSeconds) {
        for (const int run : pendingRuns(study, batch.shard)) {
            waiting_.push_back({run, false});
            fractions_[run] = 0;
        }
        untried_ = countOf(waiting_);
        if (batch.expectedSeconds && untried_ > 0)
            patience_ = std::max(patience_.load(), 3 * *batch.expectedSeconds *
                                                       std::min(options.threadCount(), untried_.load()) / untried_);
    }

    void run() {
        {
            std::vector<std::jthread> workers(std::min(options_.threadCount(), countOf(waiting_)));
            for (std::jthread& worker : workers)
                worker = std::jthread([this] { work(); });
        }
        if (fault_)
            std::rethrow_exception(fault_);
    }

private:
    struct Turn {
        int run;
        bool wasPutBack;
        int threads = 1;
    };

    bool isStopped() const { return broken_ || (options_.shouldStop && options_.shouldStop()); }

    std::optional<Turn> next() {
        const std::lock_guard lock(mutex_);
        if (waiting_.empty() || isStopped())
            return std::nullopt;
        Turn turn = waiting_.front();
        // The last runs may use the cores that the others leave.
        turn.threads =
            plan_[turn.run].isSearch ? options_.threadCount() : std::max(1, options_.threadCount() / countOf(waiting_));
        waiting_.pop_front();
        untried_ -= turn.wasPutBack ? 0 : 1;
        return turn;
    }

    void report(int run, double fraction) {
        const std::lock_guard lock(mutex_);
        done_ += fraction - std::exchange(fractions_[run], fraction);
        Progress progress = progressAt(done_ / countOf(fractions_), clock_);
        if (batch_.expectedSeconds && seconds_.empty() && *batch_.expectedSeconds > clock_.clock.seconds())
            progress.secondsLeft = *batch_.expectedSeconds - clock_.clock.seconds();
        if (options_.onProgress)
            options_.onProgress(progress);
    }

    void work() {
        while (const std::optional<Turn> turn = next()) {
            const Stopwatch clock;
            std::atomic<bool> yielded = false;
            std::atomic<double> reached = 0;
            const auto stop = [&] {
                if (!turn->wasPutBack && !plan_[turn->run].isSearch && untried_ > 0 && reached < 0.5 &&
                    clock.seconds() > patience_)
                    yielded = true;
                return yielded || isStopped();
            };
            const auto onProgress = [&](const Progress& progress) {
                report(turn->run, reached = progress.fraction.value_or(0));
            };
            Result result = attemptRun(study_, plan_[turn->run], batch_, study_.ended(turn->run),
                                       {turn->threads, stop, onProgress});
            // A simulation that was stopped keeps what it had sampled, and goes on from there when it is resumed.
            const bool isWorthKeeping = result.outcome == Outcome::Stopped && !result.details.empty() && !broken_;
            if (isStopped() && !isWorthKeeping)
                return;
            if (yielded && !isStopped())
                putBack(turn->run, clock.seconds());
            else
                finish(turn->run, std::move(result));
        }
    }

    void putBack(int run, double seconds) {
        report(run, 0);
        const std::lock_guard lock(mutex_);
        waiting_.push_back({run, true});
        // If every run is as hard, few are put back before one is let finish.
        if (seconds_.empty())
            patience_ = std::max(patience_.load(), 3 * seconds);
    }

    void dropNeedlessRuns(int run, const std::shared_ptr<const Result>& result) {
        soFar_.runs[run] = result;
        const int needed = countOf(planRuns(soFar_));
        const std::lock_guard lock(mutex_);
        std::erase_if(waiting_, [&](const Turn& turn) { return turn.run >= needed; });
    }

    void finish(int run, Result result) {
        {
            const std::lock_guard lock(mutex_);
            seconds_.insert(std::upper_bound(seconds_.begin(), seconds_.end(), result.seconds), result.seconds);
            patience_ = std::max(batch_.patienceSeconds, 5 * seconds_[seconds_.size() / 2]);
        }
        report(run, 1);
        const std::lock_guard lock(telling_);
        try {
            const auto shared = std::make_shared<const Result>(std::move(result));
            onRun_(run, shared);
            if (study_.kind().stopsEarly)
                dropNeedlessRuns(run, shared);
        } catch (...) {
            fault_ = std::current_exception();
            broken_ = true;
        }
    }

    const Study& study_;
    Study soFar_ = study_;
    const Batch& batch_;
    const SolveOptions& options_;
    const Listener& onRun_;
    const std::vector<PlannedRun> plan_;
    const Budget clock_;
    std::atomic<double> patience_;
    std::atomic<int> untried_ = 0;
    std::atomic<bool> broken_ = false;

    std::mutex mutex_;
    std::deque<Turn> waiting_;
    std::map<int, double> fractions_;
    double done_ = 0;
    Values seconds_; ///< Of the runs that have ended, in order of size.

    std::mutex telling_;
    std::exception_ptr fault_;
};

} // namespace

std::vector<int> pendingRuns(const Study& study, Shard shard) {
    std::vector<int> pending;
    const int total = study.defect.empty() ? countOf(planRuns(study)) : 0;
    for (int run = shard.index - 1; run < total; run += shard.count)
        if (const ResultSummary* last = study.ended(run);
            last == nullptr || (!last->isWhole() && last->outcome != Outcome::Infeasible &&
                                last->outcome != Outcome::NoDesign && last->outcome != Outcome::Simulated))
            pending.push_back(run);
    return pending;
}

void runStudy(const Study& study, const Batch& batch, const SolveOptions& options,
              const std::function<void(int, std::shared_ptr<const Result>)>& onRun) {
    Runner(study, batch, options, onRun).run();
}

void mergeRuns(Study& study, const Study& other) {
    for (const auto& [run, result] : other.runs)
        if (const ResultSummary* own = study.ended(run);
            own == nullptr || (!own->isWhole() && (result.summary().isWhole() || own->isUnfinished())))
            study.runs[run] = result;
}

} // namespace mgs
