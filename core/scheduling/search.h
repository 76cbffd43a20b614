#pragma once

#include "core/milp/process_solver.h"
#include "core/scheduling/exact/by_programme.h"
#include "core/scheduling/heuristics/heuristics.h"
#include "core/scheduling/long/rations.h"
#include "core/scheduling/route.h"
#include "core/scheduling/solve.h"

#include <mutex>

namespace mgs {

/// The solver process of one solve. It remembers a failure, which a stage that merely finds nothing would not tell of.
class WatchedSolver : public Solver {
public:
    Solution solve(const Problem& problem, const SolverJob& job) override;
    void noteFailure(const std::string& failure);
    /// The first; empty if there has been none.
    const std::string& failure() const { return failure_; }

private:
    ProcessSolver process_;
    std::string failure_;
};

/// What the stages of one solve share: the case, the best schedule so far (the incumbent), the best bound, and what
/// earlier stages have learnt.
class Search {
public:
    /// The result's inputs must be set and valid.
    Search(Result& open, const SolveOptions& solveOptions, const Budget& whole);

    double gap() const { return relativeGap(incumbent.value, bound); }
    /// The gap that was asked for is met, or the time is up.
    bool isDone() const { return hasHadItsSay || budget.isSpent() || (incumbent.valid && gap() <= budget.gap); }
    /// The incumbent is too near its bound to be worth a slow stage.
    bool isClose() const;
    bool hasRelaxedSchedule() const { return relaxation.schedule.steps > 0; }

    /// Makes a valid plan the incumbent, unless it is worse.
    void offer(Plan plan, Engine foundBy);
    /// Offers the best dispatch of the whole horizon for these statuses, which also gives its true prices.
    void offerCommitment(const Schedule& statuses, Engine foundBy);
    void raiseBound(double proven);
    void reportProgress() const;
    /// The schedule that a solve ends with if it finds no better. It is made when it is first asked for. No stage
    /// starts from it, so that when that is has no bearing on the result.
    const Plan& firstSchedule();
    /// It keeps its refinements from one dispatch to the next.
    Optimiser& dispatcher();
    /// The same budget, with this many nodes of branch and bound for each search.
    Budget withNodes(int nodes) const;

    Result& result;
    const Instance site;
    const Features features;
    const ProblemSize size;
    const Route chosen;
    const SolveOptions options; ///< The progress that stages report through these never goes back.
    const Budget& budget;
    /// For a dispatch, whose only integers are the few that keep charging and discharging apart, and for a window.
    const Budget fewNodes;
    WatchedSolver solver;

    Plan incumbent;
    Engine engine = Engine::Milp; ///< What found the incumbent.
    double bound = -infinity;
    bool isSettled = false;    ///< A stage has filled in the result, and no other is to run.
    bool hasHadItsSay = false; ///< No later stage could improve on the incumbent.

    ProgrammePlan byProgramme;
    Plan relaxation;             ///< Or the last search of the whole horizon, if that explains a failure.
    ShadowPrices prices;         ///< The best that are known for the rules that tie steps together.
    std::vector<Ration> rations; ///< Of fuel, at those prices. None until the prices have been searched.
    std::set<int> limitedLines;  ///< Those that have been seen at their limits.

private:
    SolveOptions withBestSoFar(SolveOptions given);

    std::once_flag makesFirstSchedule_;
    Plan firstSchedule_;
    std::optional<Optimiser> dispatcher_;
    std::vector<Statuses> tried_;
    double unservedKwh_ = 0; ///< The incumbent's.
};

/// What its solver process died of, if it did.
std::string solverFailureOf(const Result& result);

/// Takes the case through its route, and fills in the result but for its verification.
void followRoute(Result& result, const SolveOptions& options, const Budget& budget);

} // namespace mgs
