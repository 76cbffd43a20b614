#pragma once

// The three ways through a horizon. Each fills in a Result whose inputs are set and valid; solve() then verifies it.

#include "core/scheduling/optimiser.h"
#include "core/scheduling/solve.h"

namespace mgs {

bool usesRollingHorizon(const Case& site);

void solveWhole(Result& result, const SolveOptions& options, const Budget& budget);
void solveRolling(Result& result, const SolveOptions& options, const Budget& budget);
void solveClosedLoop(Result& result, const SolveOptions& options, const Budget& budget);

/// Sets the outcome and the issues for a plan of `part` that has no valid schedule.
void explainFailure(Result& result, const Instance& part, const Plan& plan, Solver& solver, const Budget& budget);

/// Makes a result of the steps that were finished, in whole days if loads shift within them.
void keepFinishedSteps(Result& result, Schedule finished);

/// Time left, from the pace so far.
Progress progressAt(double fraction, const Budget& budget);

} // namespace mgs
