// Worker threads take a study's runs from one queue. One hard run must not hold up many easy ones, so a run that
// outlasts the runner's patience is stopped and put at the back, once, and starts afresh when its turn comes again.
#include "core/studies/runner.h"

#include "core/scheduling/horizons.h"

#include <atomic>
#include <deque>
#include <mutex>
#include <thread>

namespace mgs {
namespace {

/// Patience lasts so many times as long as a run is expected to take, or once some have ended, as their median took.
constexpr double patienceOverExpected = 3;
constexpr double patienceOverMedian = 5;
/// A run that has got this far is let finish.
constexpr double fractionTooFarToPutBack = 0.5;

/// Twice what the pace of the last attempt suggests, at least four times as long as that had, and at least 10 s.
double extendedLimitSeconds(const Case& site, double limitSeconds, const ResultSummary& last) {
    const double secondsAtItsPace = last.steps > 0 ? last.seconds * site.time.steps / last.steps : 0;
    return std::max({10.0, 4 * limitSeconds, 4 * last.seconds, 2 * secondsAtItsPace});
}

OptionalNumber timeLimitOf(const Case& site, const Batch& batch, const ResultSummary* last) {
    if (batch.timeLimitSeconds)
        return batch.timeLimitSeconds;
    const OptionalNumber limit = site.solver.timeLimitSeconds;
    const bool ranOut = last != nullptr &&
                        (last->outcome == Outcome::CutShort || last->outcome == Outcome::Stopped || isBestSoFar(*last));
    if (limit && batch.extendsTime && ranOut)
        return extendedLimitSeconds(site, *limit, *last);
    return limit;
}

/// Whether another attempt could add nothing.
bool isSettledRun(const ResultSummary& result) {
    return (result.isWhole() && !isBestSoFar(result)) || result.outcome == Outcome::Infeasible ||
           result.outcome == Outcome::NoDesign || result.outcome == Outcome::Simulated;
}

/// An exception becomes the run's error, so that the other runs go on.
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
        if (batch.expectedSeconds && untried_ > 0) {
            const int runsAtOnce = std::min(options.threadCount(), untried_.load());
            const double secondsPerRun = *batch.expectedSeconds * runsAtOnce / untried_;
            patience_ = std::max(patience_.load(), patienceOverExpected * secondsPerRun);
        }
    }

    void run() {
        {
            // They are joined at the end of this block.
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
        if (!turn.wasPutBack)
            --untried_;
        return turn;
    }

    /// The first run is a study's main one, so its best design is shown with the progress of all.
    void showBestDesign(const Progress& progress) {
        const std::lock_guard lock(mutex_);
        bestDesign_ = progress;
    }

    void report(int run, double fraction) {
        const std::lock_guard lock(mutex_);
        done_ += fraction - fractions_[run];
        fractions_[run] = fraction;
        Progress progress = progressAt(done_ / countOf(fractions_), clock_);
        progress.best = bestDesign_.best;
        progress.bound = bestDesign_.bound;
        progress.bestDesign = bestDesign_.bestDesign;
        // Until a run has ended, the estimate is a better guide than the pace so far.
        const double elapsedSeconds = clock_.clock.seconds();
        if (batch_.expectedSeconds && seconds_.empty() && *batch_.expectedSeconds > elapsedSeconds)
            progress.secondsLeft = *batch_.expectedSeconds - elapsedSeconds;
        if (options_.onProgress)
            options_.onProgress(progress);
    }

    void work() {
        while (const std::optional<Turn> turn = next()) {
            const bool goesOn = take(*turn);
            if (!goesOn)
                return;
        }
    }

    /// Returns false if the study was stopped meanwhile. The run is then reported only if it keeps what it has found.
    bool take(const Turn& turn) {
        const Stopwatch clock;
        const bool mayBePutBack = !turn.wasPutBack && !plan_[turn.run].isSearch;
        std::atomic<bool> yielded = false;
        std::atomic<double> reached = 0;
        const auto shouldStop = [&] {
            const bool othersWait = untried_ > 0;
            if (mayBePutBack && othersWait && reached < fractionTooFarToPutBack && clock.seconds() > patience_)
                yielded = true;
            return yielded || isStopped();
        };
        const auto onProgress = [&](const Progress& progress) {
            const double fraction = progress.fraction.value_or(0);
            reached = fraction;
            if (turn.run == 0 && !progress.bestDesign.empty())
                showBestDesign(progress);
            report(turn.run, fraction);
        };
        Result result =
            attemptRun(study_, plan_[turn.run], batch_, study_.ended(turn.run), {turn.threads, shouldStop, onProgress});
        if (isStopped()) {
            if ((keepsSamples(result) || (plan_[turn.run].isSearch && result.isWhole())) && !broken_)
                finish(turn.run, std::move(result));
            return false;
        }
        if (yielded)
            putBack(turn.run, clock.seconds());
        else
            finish(turn.run, std::move(result));
        return true;
    }

    void putBack(int run, double seconds) {
        report(run, 0);
        const std::lock_guard lock(mutex_);
        waiting_.push_back({run, true});
        // If every run is as hard, few are put back before one is let finish.
        if (seconds_.empty())
            patience_ = std::max(patience_.load(), patienceOverExpected * seconds);
    }

    /// A study that stops early plans fewer runs once those that have ended are enough.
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
            patience_ = std::max(batch_.patienceSeconds, patienceOverMedian * seconds_[seconds_.size() / 2]);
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
    std::atomic<double> patience_;     ///< In seconds.
    std::atomic<int> untried_ = 0;     ///< The waiting runs that have not had a turn.
    std::atomic<bool> broken_ = false; ///< The listener has thrown, which stops every run.

    std::mutex mutex_; ///< Guards the five below.
    Progress bestDesign_;
    std::deque<Turn> waiting_;
    std::map<int, double> fractions_; ///< How far each pending run has got.
    double done_ = 0;                 ///< The sum of those.
    Values seconds_;                  ///< Of the runs that have ended, in order of size.

    std::mutex telling_; ///< Held while the listener is called. It also guards soFar_ and fault_.
    std::exception_ptr fault_;
};

} // namespace

std::vector<int> pendingRuns(const Study& study, Shard shard) {
    std::vector<int> pending;
    const int total = study.defect.empty() ? countOf(planRuns(study)) : 0;
    for (int run = shard.index - 1; run < total; run += shard.count) {
        const ResultSummary* last = study.ended(run);
        if (last == nullptr || !isSettledRun(*last))
            pending.push_back(run);
    }
    return pending;
}

void runStudy(const Study& study, const Batch& batch, const SolveOptions& options,
              const std::function<void(int, std::shared_ptr<const Result>)>& onRun) {
    Runner(study, batch, options, onRun).run();
}

void mergeRuns(Study& study, const Study& other) {
    for (const auto& [run, result] : other.runs) {
        const ResultSummary* own = study.ended(run);
        const bool ownHasHadItsSay = own != nullptr && !own->isUnfinished() && !isBestSoFar(*own);
        const bool isImprovement = !ownHasHadItsSay || (!own->isWhole() && result.summary().isWhole());
        if (isImprovement)
            study.runs[run] = result;
    }
}

} // namespace mgs
