#pragma once

#include "app/solver/cbc_engine.h"

#include <OsiClpSolverInterface.hpp>

namespace mgs {

void load(OsiClpSolverInterface& solver, const Matrix& matrix);
/// `simplex` holds `matrix`, perhaps with other limits on its columns. It is left with an optimal basis, or a verdict.
void solveLinear(ClpSimplex& simplex, const Matrix& matrix);
/// Solves a problem with no integers, and sends exactly one reply.
void answerLinear(const Matrix& matrix, const wire::Request& request, const ReplySink& send);

} // namespace mgs
