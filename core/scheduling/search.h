#pragma once

#include "core/milp/process_solver.h"
#include "core/scheduling/exact/by_programme.h"
#include "core/scheduling/heuristics/heuristics.h"
#include "core/scheduling/route.h"
#include "core/scheduling/solve.h"

namespace mgs {

/// What the stages of one solve share: the case, the best schedule so far (the incumbent), the best bound, and what
/// earlier stages have learnt.
class Search {
public:
    /// The result's inputs must be set and valid.
    Search(Result& open, const SolveOptions& solveOptions, const Budget& whole);

    double gap() const { return relativeGap(incumbent.value, bound); }
    /// The gap that was asked for is met, or the time is up.
    bool isDone() const { return budget.isSpent() || (incumbent.valid && gap() <= budget.gap); }
    /// The incumbent is too near its bound to be worth a slow stage.
    bool isClose() const;
    bool hasRelaxedSchedule() const { return relaxation.schedule.steps > 0; }

    /// Makes a valid plan the incumbent, unless it is worse.
    void offer(Plan plan, Engine foundBy);
    /// Offers the best dispatch of the whole horizon for these statuses, which also gives its true prices.
    void offerCommitment(const Schedule& statuses, Engine foundBy);
    void raiseBound(double proven);
    void reportProgress() const;
    /// It keeps its refinements from one dispatch to the next.
    Optimiser& dispatcher();
    /// The same budget, with this many nodes of branch and bound for each search.
    Budget withNodes(int nodes) const;

    Result& result;
    const Instance site;
    const Features features;
    const ProblemSize size;
    const Route chosen;
    const SolveOptions& options;
    const Budget& budget;
    /// For a dispatch, whose only integers are the few that keep charging and discharging apart, and for a window.
    const Budget fewNodes;
    ProcessSolver solver;

    Plan incumbent;
    Engine engine = Engine::Milp; ///< What found the incumbent.
    double bound = -infinity;
    bool isSettled = false; ///< A stage has filled in the result, and no other is to run.

    ProgrammePlan byProgramme;
    Plan relaxation;           ///< Or the last search of the whole horizon, if that explains a failure.
    Schedule pooledCommitment; ///< From the programme, with unlike stores taken as one.

private:
    std::optional<Optimiser> dispatcher_;
    std::vector<Statuses> tried_;
    double unservedKwh_ = 0; ///< The incumbent's.
};

/// Takes the case through its route, and fills in the result but for its verification.
void followRoute(Result& result, const SolveOptions& options, const Budget& budget);

} // namespace mgs
