#pragma once

#include "core/milp/matrix.h"

#include <OsiClpSolverInterface.hpp>

namespace mgs {

void load(OsiClpSolverInterface& solver, const Matrix& matrix);
/// From nothing.
void solveLinear(ClpSimplex& simplex);
/// `simplex` holds `matrix`, perhaps with other bounds. If that has stages, it starts from a nearly optimal basis.
void solveLinear(ClpSimplex& simplex, const Matrix& matrix);

} // namespace mgs
