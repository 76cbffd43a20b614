#pragma once

#include "app/solver/cbc_engine.h"

#include <OsiClpSolverInterface.hpp>

namespace mgs {

void load(OsiClpSolverInterface& solver, const Matrix& matrix);
/// From nothing.
void solveLinear(ClpSimplex& simplex);
/// `simplex` holds `matrix`, perhaps with other bounds. If that has stages, it starts from a nearly optimal basis.
void solveLinear(ClpSimplex& simplex, const Matrix& matrix);
/// Solves a problem with no integers, and sends exactly one reply.
void answerLinear(const Matrix& matrix, const ReplySink& send);

} // namespace mgs
