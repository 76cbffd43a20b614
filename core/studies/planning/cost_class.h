#pragma once

#include <string>
#include <vector>

namespace mgs {

/// The columns of a project's cash flow. Projects store each by its key, so a new one may go anywhere.
enum class CostClass { Capital, Grant, Replacement, Upkeep, Fuel, Operation, Grid, Salvage, Penalty, UnservedBids };

/// Whether money changes hands. Penalties, and the value of bids that are not served, are paid to nobody.
inline bool isPaid(CostClass kind) {
    return kind != CostClass::Penalty && kind != CostClass::UnservedBids;
}

struct CostClassName {
    CostClass kind;
    const char* key; ///< In projects and in `--json`.
    std::string label;
};
/// Every class, in the order in which tables show them.
const std::vector<CostClassName>& costClasses();

} // namespace mgs
