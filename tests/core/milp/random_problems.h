#pragma once

#include "core/milp/matrix.h"

namespace mgs {

/// What to make a random linear problem like.
struct ProblemRecipe {
    int rows = 100;
    int bandWidth = 6;       ///< A row's columns lie this near to each other.
    int borderSize = 0;      ///< This many rows, and as many columns, reach across long stretches.
    double degeneracy = 0;   ///< The share of limits that hold with no price, and of rows that repeat others.
    double scaleDecades = 0; ///< Rows and columns are scaled by up to this many powers of ten, either way.
    bool isBoxed = false;    ///< Every column has two limits.
    enum class Kind { Solvable, Infeasible, Unbounded } kind = Kind::Solvable;
};

struct PlantedProblem {
    Matrix matrix;
    double optimum = 0; ///< Of a solvable one.
};

/// It is written around an optimal point and its duals, so its optimum is known.
PlantedProblem plantProblem(const ProblemRecipe& recipe, unsigned seed);

} // namespace mgs
