#pragma once

#include "core/scheduling/budget.h"

#include <map>

namespace mgs {

/// A linear problem's duals by the tags of its rows, so that they can price the same rows in another model of the case.
class RowPrices {
public:
    RowPrices(const Problem& problem, const Values& duals);

    /// Scales down the duals of the rows with this tag, if they add up to more than that either way.
    void limitSum(Tag tag, double most);
    /// One for each row. A row that the first problem lacked has none.
    Values dualsFor(const Problem& problem) const;

private:
    using Key = std::tuple<std::string_view, int, int>;
    std::map<Key, Values> duals_; ///< Of the rows that share a tag, in their order.
};

struct BlockJob {
    std::vector<int> months{}; ///< Their first steps.
    Values duals{};            ///< For each row. Any give a bound.
    double slack = 0;          ///< How much of the objective the blocks may leave unproven between them.
    /// Months that a row of this kind joins are searched as one block.
    std::string_view joiningKind{};
};

struct BlockSearch {
    double bound = -infinity; ///< On the whole problem.
    /// Each block's best columns; empty unless every block has some. Together they may break the rows between blocks.
    Values values{};
};

/// Branches on a long problem's integers one month at a time, so that the months' choices never multiply.
BlockSearch searchByBlocks(const Problem& problem, const BlockJob& job, Solver& solver, const Budget& budget);

} // namespace mgs
