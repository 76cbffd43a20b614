#pragma once

#include "core/milp/interior/sparse_columns.h"

namespace mgs::interior {

struct Variable {
    double lower, upper, value;
    bool isBasic;
};

/// Moves a solution of A × x + s = constant to a vertex, within the variables' limits. The variables are the x and then
/// the s. Those marked as basic go into the basis as far as they are independent, and only they move. Afterwards there
/// is one basic variable for each row, and every other is at a limit, or at zero if it has none.
void pushToVertex(SparseColumns columns, std::vector<Variable>& variables);

} // namespace mgs::interior
