// The rolling horizon. Each window is solved with a look-ahead, which is then thrown away, and the next begins in the
// state that it leaves.
//
// Windows depend on each other, so only one thread, the leader, decides. Other threads work ahead speculatively, from
// guessed states. A system soon forgets where it started, and once the leader's state equals a guess, that work is its
// own. A window's answer depends on its state alone, so the schedule is the same on any number of cores.

#include "core/scheduling/long/rolling.h"

#include "core/milp/process_solver.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/heuristics/heuristics.h"
#include "core/scheduling/horizons.h"
#include "core/scheduling/long/windows.h"

#include <atomic>
#include <mutex>
#include <thread>
#include <utility>

namespace mgs {
namespace {

/// A stretch shorter than this many windows is not worth a guess.
constexpr int leastWindowsToGuess = 6;
/// How many finished windows are reopened, at most, when the next one has no schedule.
constexpr int mostReopened = 8;

/// One window's answer, or that of several that were solved together.
struct SolvedWindow {
    Carry from;
    Plan plan; ///< Its schedule is cut to the steps that are kept.
};

class RollingSolve {
public:
    RollingSolve(const Case& site, const Plan& relaxation, const SolveOptions& options, const Budget& budget)
        : site_(site), options_(options), budget_(budget), windows_(site, relaxation, !isRanked(site)),
          windowSteps_(site.time.stepsIn(site.solver.windowHours)),
          lookAheadSteps_(site.solver.lookAheadHours > 0 ? site.time.stepsIn(site.solver.lookAheadHours) : 0),
          windowCount_((site.time.steps + windowSteps_ - 1) / windowSteps_), guesses_(windowCount_),
          claimed_(windowCount_) {}

    Rolled run() {
        // A running total of renewable energy never forgets, so no guess could come true.
        const bool canGuess = site_.settings.minRenewableShare <= 0;
        // They are stopped and joined when the leader returns.
        std::vector<std::jthread> guessers(canGuess ? options_.threadCount() - 1 : 0);
        for (std::jthread& guesser : guessers)
            guesser = std::jthread([this](const std::stop_token& token) { workAhead(token); });
        return lead();
    }

private:
    /// Under a time limit, a window first gets a fair share of what is left, and all of it only if that finds nothing.
    Plan planWindow(const Instance& part, Solver& solver, const std::function<bool()>& shouldStop) const {
        const auto planWithin = [&](double seconds) {
            return planHorizon(
                part, solver,
                {.gap = budget_.gap, .seconds = seconds, .shouldStop = shouldStop, .mostNodes = budget_.mostNodes});
        };
        const int windowsLeft = std::max(1, windowCount_ - claimedCount_);
        const double secondsLeft = budget_.secondsLeft();
        // Once the limit has passed, what is left is negative and less than any share of it.
        Plan plan = planWithin(std::min(secondsLeft / windowsLeft, secondsLeft));
        const bool ranOutOfShare = !plan.valid && plan.ending == Ending::Stopped && std::isfinite(secondsLeft);
        if (ranOutOfShare)
            return planWithin(budget_.secondsLeft());
        return plan;
    }

    /// Decides the steps from the carry's up to the end of `lastWindow`.
    SolvedWindow solve(const Carry& from, int lastWindow, Solver& solver,
                       const std::function<bool()>& shouldStop) const {
        const int keptEnd = std::min(site_.time.steps, (lastWindow + 1) * windowSteps_);
        Plan plan = planWindow(windows_.window(from, keptEnd + lookAheadSteps_), solver, shouldStop);
        // What a solver had found when it died is no answer to build on.
        if (plan.ending == Ending::Crashed)
            plan.valid = false;
        if (plan.valid)
            plan.schedule = sliceSchedule(plan.schedule, {0, keptEnd - from.step});
        return {from, std::move(plan)};
    }

    /// Returns whether nobody had claimed the window before.
    bool claim(int window) {
        const std::lock_guard lock(mutex_);
        const bool wasFree = !claimed_[window];
        if (wasFree) {
            claimed_[window] = true;
            ++claimedCount_;
        }
        if (options_.onProgress) {
            const int finished = std::max(0, claimedCount_ - 1);
            options_.onProgress(progressAt(finished / static_cast<double>(windowCount_), budget_));
        }
        return wasFree;
    }

    /// What another thread has found for this window, if it guessed this very state.
    std::optional<SolvedWindow> takeGuess(int window, const Carry& from) {
        const std::lock_guard lock(mutex_);
        std::optional<SolvedWindow> guess = std::exchange(guesses_[window], std::nullopt);
        if (guess && guess->from == from)
            return guess;
        return std::nullopt;
    }

    /// Backtracking. Earlier windows may have left too little for this one, so the last 1, 2, 4… pieces are solved
    /// again together with it. If that finds a schedule, the pieces that it replaces are removed.
    SolvedWindow reopen(std::vector<SolvedWindow>& pieces, int window) {
        SolvedWindow piece;
        for (int reopened = 1; reopened <= mostReopened; reopened *= 2) {
            const int kept = std::max(0, countOf(pieces) - reopened);
            piece = solve(pieces[kept].from, window, solver_, budget_.shouldStop);
            if (piece.plan.valid)
                pieces.resize(kept);
            if (piece.plan.ending != Ending::Infeasible || kept == 0)
                break;
        }
        return piece;
    }

    Rolled lead() {
        Rolled rolled;
        std::vector<SolvedWindow> pieces;
        Carry carry = windows_.initial(0);
        for (int window = 0; window < windowCount_; ++window) {
            claim(window);
            std::optional<SolvedWindow> guess = takeGuess(window, carry);
            SolvedWindow piece = guess ? std::move(*guess) : solve(carry, window, solver_, budget_.shouldStop);
            if (piece.plan.ending == Ending::Infeasible && !pieces.empty())
                piece = reopen(pieces, window);
            if (!piece.plan.valid) {
                rolled.stuckAt = windows_.window(piece.from, (window + 1) * windowSteps_ + lookAheadSteps_);
                rolled.failure = std::move(piece.plan);
                break;
            }
            carry = windows_.advance(piece.from, piece.plan.schedule);
            pieces.push_back(std::move(piece));
        }
        for (const SolvedWindow& piece : pieces)
            appendSchedule(rolled.schedule, piece.plan.schedule);
        rolled.windows = countOf(pieces);
        return rolled;
    }

    /// Claims the middle of the longest stretch that nobody has begun.
    std::optional<int> claimStart() {
        const std::lock_guard lock(mutex_);
        std::vector<int> unclaimed;
        for (int window = 0; window < windowCount_; ++window)
            if (!claimed_[window])
                unclaimed.push_back(window);
        Span longest;
        for (const Span span : spansOf(unclaimed))
            if (span.size() > longest.size())
                longest = span;
        if (longest.size() < leastWindowsToGuess)
            return std::nullopt;
        const int start = longest.begin + longest.size() / 2;
        claimed_[start] = true;
        ++claimedCount_;
        return start;
    }

    /// Guesses that a claimed window begins in the case's initial state, and rolls on until it meets another's work.
    void guessFrom(int start, Solver& solver, const std::function<bool()>& shouldStop) {
        Carry carry = windows_.initial(start * windowSteps_);
        for (int window = start; window < windowCount_; ++window) {
            if (window > start && !claim(window))
                return;
            SolvedWindow piece = solve(carry, window, solver, shouldStop);
            if (!piece.plan.valid || shouldStop())
                return;
            carry = windows_.advance(carry, piece.plan.schedule);
            const std::lock_guard lock(mutex_);
            guesses_[window] = std::move(piece);
        }
    }

    void workAhead(const std::stop_token& token) try {
        ProcessSolver solver;
        const auto shouldStop = [&] { return token.stop_requested() || budget_.isCancelled(); };
        while (!shouldStop()) {
            const std::optional<int> start = claimStart();
            if (!start)
                return;
            guessFrom(*start, solver, shouldStop);
        }
    } catch (const std::exception&) {
        // Work ahead is optional: the leader meets the same fault, and reports it.
    }

    const Case& site_;
    const SolveOptions& options_;
    const Budget& budget_;
    ProcessSolver solver_; ///< The leader's.
    const Windows windows_;
    const int windowSteps_;
    const int lookAheadSteps_;
    const int windowCount_;

    std::mutex mutex_; ///< Guards the guesses and the claims.
    std::vector<std::optional<SolvedWindow>> guesses_;
    std::vector<bool> claimed_;
    std::atomic<int> claimedCount_ = 0;
};

} // namespace

Rolled roll(const Case& site, const Plan& relaxation, const SolveOptions& options, const Budget& budget) {
    return RollingSolve(site, relaxation, options, budget).run();
}

} // namespace mgs
