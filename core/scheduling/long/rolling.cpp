// Windows depend on each other, so only one thread, the leader, decides. Other threads work ahead from guessed
// states. A system soon forgets where it started, and once the leader's state equals a guess, that work is its own.
// A window's answer depends on its state alone, so the schedule is the same on any number of cores.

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
constexpr int leastLead = 6;
/// How many finished windows are reopened, at most, when the next one has no schedule.
constexpr int mostReopened = 8;

struct Piece {
    Carry from;
    Plan plan; ///< Its schedule is cut to the steps that are kept.
};

class RollingSolve {
public:
    RollingSolve(const Case& site, const Plan& guide, const SolveOptions& options, const Budget& budget)
        : site_(site), options_(options), budget_(budget), windows_(site, guide, !isRanked(site)),
          stride_(site.time.stepsIn(site.solver.windowHours)),
          ahead_(site.solver.lookAheadHours > 0 ? site.time.stepsIn(site.solver.lookAheadHours) : 0),
          count_((site.time.steps + stride_ - 1) / stride_), guesses_(count_), claimed_(count_) {}

    Rolled run() {
        Rolled result;
        std::vector<Piece> pieces;
        {
            // A running total of renewable energy never forgets, so no guess could come true.
            std::vector<std::jthread> helpers(site_.settings.minRenewableShare > 0 ? 0 : options_.threadCount() - 1);
            for (std::jthread& helper : helpers)
                helper = std::jthread([this](const std::stop_token& stop) { workAhead(stop); });
            pieces = lead(result);
        }
        for (const Piece& piece : pieces)
            appendSchedule(result.schedule, piece.plan.schedule);
        result.windows = countOf(pieces);
        return result;
    }

private:
    /// Decides the steps from the carry's up to the end of window `last`.
    Piece solve(const Carry& from, int last, Solver& solver, const std::function<bool()>& stop) const {
        const int keptEnd = std::min(site_.time.steps, (last + 1) * stride_);
        const Instance part = windows_.window(from, keptEnd + ahead_);
        Plan plan;
        // Under a time limit, a window first gets a fair share of what is left.
        for (const double seconds : {budget_.secondsLeft() / std::max(1, count_ - solved_), budget_.secondsLeft()}) {
            plan = planHorizon(part, solver,
                               {.gap = budget_.gap,
                                .seconds = std::min(seconds, budget_.secondsLeft()),
                                .shouldStop = stop,
                                .mostNodes = budget_.mostNodes});
            if (plan.valid || plan.ending != Ending::Stopped || !std::isfinite(seconds))
                break;
        }
        // What a solver had found when it died is no answer to build on.
        if (plan.valid && plan.ending == Ending::Crashed)
            plan.valid = false;
        if (plan.valid)
            plan.schedule = sliceSchedule(plan.schedule, {0, keptEnd - from.step});
        return {from, std::move(plan)};
    }

    /// Returns whether nobody had claimed the window before.
    bool claim(int window) {
        const std::lock_guard lock(mutex_);
        const bool fresh = !claimed_[window];
        claimed_[window] = true;
        solved_ += fresh ? 1 : 0;
        if (options_.onProgress)
            options_.onProgress(progressAt(std::max(0, solved_ - 1) / static_cast<double>(count_), budget_));
        return fresh;
    }

    std::optional<Piece> takeGuess(int window, const Carry& from) {
        const std::lock_guard lock(mutex_);
        std::optional<Piece> guess = std::exchange(guesses_[window], std::nullopt);
        return guess && guess->from == from ? guess : std::nullopt;
    }

    std::vector<Piece> lead(Rolled& result) {
        std::vector<Piece> pieces;
        Carry carry = windows_.initial(0);
        for (int window = 0; window < count_; ++window) {
            claim(window);
            std::optional<Piece> guess = takeGuess(window, carry);
            Piece piece = guess ? std::move(*guess) : solve(carry, window, solver_, budget_.shouldStop);
            // Earlier windows may have left too little for this one, so they are solved again together with it.
            int kept = countOf(pieces);
            for (int reopened = 1; piece.plan.ending == Ending::Infeasible && kept > 0 && reopened <= mostReopened;
                 reopened *= 2) {
                kept = std::max(0, countOf(pieces) - reopened);
                piece = solve(pieces[kept].from, window, solver_, budget_.shouldStop);
            }
            if (!piece.plan.valid) {
                result.stuckAt = windows_.window(piece.from, (window + 1) * stride_ + ahead_);
                result.failure = std::move(piece.plan);
                break;
            }
            carry = windows_.advance(piece.from, piece.plan.schedule);
            pieces.resize(kept);
            pieces.push_back(std::move(piece));
        }
        return pieces;
    }

    /// Claims the middle of the longest stretch that nobody has begun.
    std::optional<int> pickStart() {
        const std::lock_guard lock(mutex_);
        std::vector<int> open;
        for (int window = 0; window < count_; ++window)
            if (!claimed_[window])
                open.push_back(window);
        Span longest;
        for (const Span span : spansOf(open))
            if (span.size() > longest.size())
                longest = span;
        if (longest.size() < leastLead)
            return std::nullopt;
        const int start = longest.begin + longest.size() / 2;
        claimed_[start] = true;
        ++solved_;
        return start;
    }

    void workAhead(const std::stop_token& token) try {
        ProcessSolver solver;
        const auto stop = [&] { return token.stop_requested() || budget_.isCancelled(); };
        for (std::optional<int> start = pickStart(); start && !stop(); start = pickStart()) {
            Carry carry = windows_.initial(*start * stride_);
            for (int window = *start; window == *start || (window < count_ && claim(window)); ++window) {
                Piece piece = solve(carry, window, solver, stop);
                if (!piece.plan.valid || stop())
                    break;
                carry = windows_.advance(carry, piece.plan.schedule);
                const std::lock_guard lock(mutex_);
                guesses_[window] = std::move(piece);
            }
        }
    } catch (const std::exception&) {
        // Work ahead is optional: the leader meets the same fault, and reports it.
    }

    const Case& site_;
    const SolveOptions& options_;
    const Budget& budget_;
    ProcessSolver solver_;
    const Windows windows_;
    const int stride_;
    const int ahead_;
    const int count_;
    std::mutex mutex_;
    std::vector<std::optional<Piece>> guesses_;
    std::vector<bool> claimed_;
    std::atomic<int> solved_ = 0;
};

} // namespace

Rolled roll(const Case& site, const Plan& guide, const SolveOptions& options, const Budget& budget) {
    return RollingSolve(site, guide, options, budget).run();
}

} // namespace mgs
