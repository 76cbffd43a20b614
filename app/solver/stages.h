#pragma once

#include "core/milp/matrix.h"

#include <ClpSimplex.hpp>

namespace mgs {

/// A store makes many steps tie, which perturbation breaks. These rows are well scaled as they are.
void tuneForTies(ClpSimplex& simplex);

/// Gives `whole`, which holds a matrix that has stages, a basis that is nearly optimal unless much ties them together.
void crashByStages(ClpSimplex& whole, const Matrix& matrix);

} // namespace mgs
