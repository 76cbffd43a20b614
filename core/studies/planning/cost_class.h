#pragma once

#include <string>
#include <vector>

namespace mgs {

/// The columns of a project's cash flow. Projects store each by its key, so a new one may go anywhere.
enum class CostClass { Capital, Grant, Replacement, Upkeep, Fuel, Operation, Grid, Salvage, Penalty };

struct CostClassName {
    CostClass kind;
    const char* key; ///< In projects and in `--json`.
    std::string label;
};
/// Every class, in the order in which tables show them.
const std::vector<CostClassName>& costClasses();

} // namespace mgs
