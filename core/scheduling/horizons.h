#pragma once

// The ways through a horizon. Each fills in a Result whose inputs are set and valid; solve() then verifies it.

#include "core/scheduling/exact/optimiser.h"
#include "core/scheduling/solve.h"

namespace mgs {

/// Too long to give to the MILP without a limit.
bool isLong(const Case& site);
/// By the dynamic programme where that will do, and otherwise as the case's length and settings suggest.
void solveBestWay(Result& result, const SolveOptions& options, const Budget& budget);
/// `known` is what the dynamic programme found, if anything: a bound, and a commitment to start from.
void solveWhole(Result& result, const Plan& known, const SolveOptions& options, const Budget& budget);
void solveLong(Result& result, const Plan& known, bool programmeHelps, const SolveOptions& options,
               const Budget& budget);
enum class Forecast { Persistence, True };
void solveClosedLoop(Result& result, Forecast forecast, const SolveOptions& options, const Budget& budget);

/// Takes a valid plan of the whole horizon.
void adoptPlan(Result& result, Plan plan, Engine engine);
/// Sets the outcome and the issues for a plan of `part` that has no valid schedule.
void explainFailure(Result& result, const Instance& part, const Plan& plan, Solver& solver, const Budget& budget);

/// Makes a result of the steps that were finished, in whole days if loads shift within them.
void keepFinishedSteps(Result& result, Schedule finished);

/// Time left, from the pace so far.
Progress progressAt(double fraction, const Budget& budget);

} // namespace mgs
