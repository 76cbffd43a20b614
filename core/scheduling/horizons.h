#pragma once

// What every way through a horizon needs in order to fill in a Result. solve() then verifies it.

#include "core/scheduling/exact/optimiser.h"
#include "core/scheduling/route.h"
#include "core/scheduling/solve.h"

namespace mgs {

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
