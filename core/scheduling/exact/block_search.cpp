// Lagrangian decomposition in time. Few rows join one month to another: a store's energy at midnight, a ratchet, a
// yearly limit. Each is dropped, and paid for at its dual y:
//
//     min c·x  ≥  Σ y × the row's limit  +  Σ over blocks of min (c − yA)·x
//
// That holds for any duals. Those of a good solution make it tight, unless some block has a better choice of integers,
// which that block's own search then finds.

#include "core/scheduling/exact/block_search.h"

#include <numeric>
#include <span>

namespace mgs {
namespace {

constexpr int mostBlockNodes = 200;
/// The solver's gap is relative, but a block's priced cost may be anything. A constant that dwarfs it makes the gap an
/// absolute one.
constexpr double dwarfingConstant = 1e9;

struct MonthBlock {
    std::vector<int> columns, rows;
};

std::span<const int> columnsInRow(const Matrix& matrix, int row) {
    return {matrix.entryColumns.begin() + matrix.rowStarts[row],
            matrix.entryColumns.begin() + matrix.rowStarts[row + 1]};
}

class BlockSplitter {
public:
    BlockSplitter(const Problem& problem, const BlockJob& job)
        : whole_(problem.matrix()), blockOfMonth_(job.months.size()), blocks_(job.months.size()),
          pricedCost_(whole_.cost), constant_(whole_.constant) {
        const std::vector<int>& months = job.months;
        for (const Tag& tag : problem.columnTags()) {
            const auto next = tag.step < 0 ? months.end() : std::upper_bound(months.begin(), months.end(), tag.step);
            monthOfColumn_.push_back(static_cast<int>(next - months.begin()) - 1);
        }
        std::iota(blockOfMonth_.begin(), blockOfMonth_.end(), 0);
        for (int row = 0; row < countOf(whole_.rowLower); ++row)
            if (problem.rowTags()[row].kind == job.joiningKind)
                joinMonthsOf(row);
        for (int column = 0; column < countOf(whole_.cost); ++column) {
            std::vector<int>& columns = blocks_[blockOf(column)].columns;
            placeInBlock_.push_back(countOf(columns));
            columns.push_back(column);
        }
        for (int row = 0; row < countOf(whole_.rowLower); ++row)
            keepOrPrice(row, job.duals[row]);
        std::erase_if(blocks_, [](const MonthBlock& block) { return block.columns.empty(); });
    }

    const std::vector<MonthBlock>& blocks() const { return blocks_; }
    /// The problem's own, and that of the priced rows.
    double constant() const { return constant_; }

    Matrix matrixOf(const MonthBlock& block) const {
        Matrix part;
        for (const int column : block.columns) {
            part.columnLower.push_back(whole_.columnLower[column]);
            part.columnUpper.push_back(whole_.columnUpper[column]);
            part.cost.push_back(pricedCost_[column]);
            // Stages tell the solver that its few integers are not worth cuts.
            part.columnStages.push_back(monthOfColumn_[column]);
        }
        for (size_t at = 0; at < whole_.integers.size(); ++at)
            if (blockOf(whole_.integers[at]) == blockOf(block.columns.front())) {
                part.integers.push_back(placeInBlock_[whole_.integers[at]]);
                part.hints.push_back(whole_.hints[at]);
            }
        for (const int row : block.rows) {
            for (int entry = whole_.rowStarts[row]; entry < whole_.rowStarts[row + 1]; ++entry) {
                const int column = whole_.entryColumns[entry];
                part.entryColumns.push_back(placeInBlock_[column]);
                part.entryValues.push_back(whole_.entryValues[entry]);
            }
            part.rowStarts.push_back(countOf(part.entryColumns));
            part.rowLower.push_back(whole_.rowLower[row]);
            part.rowUpper.push_back(whole_.rowUpper[row]);
        }
        return part;
    }

private:
    int blockOf(int column) const { return blockOfMonth_[monthOfColumn_[column]]; }

    void joinMonthsOf(int row) {
        const std::span<const int> columns = columnsInRow(whole_, row);
        for (const int column : columns)
            std::replace(blockOfMonth_.begin(), blockOfMonth_.end(), blockOf(column), blockOf(columns.front()));
    }

    void keepOrPrice(int row, double dual) {
        const std::span<const int> columns = columnsInRow(whole_, row);
        if (columns.empty())
            return;
        const int block = blockOf(columns.front());
        if (std::all_of(columns.begin(), columns.end(), [&](int column) { return blockOf(column) == block; }))
            return blocks_[block].rows.push_back(row);
        const double limit = dual > 0 ? whole_.rowLower[row] : whole_.rowUpper[row];
        // A dual of the wrong sign is the solver's noise.
        if (!std::isfinite(limit))
            return;
        constant_ += dual * limit;
        for (int entry = whole_.rowStarts[row]; entry < whole_.rowStarts[row + 1]; ++entry)
            pricedCost_[whole_.entryColumns[entry]] -= dual * whole_.entryValues[entry];
    }

    const Matrix& whole_;
    std::vector<int> monthOfColumn_, blockOfMonth_, placeInBlock_;
    std::vector<MonthBlock> blocks_;
    Values pricedCost_;
    double constant_;
};

} // namespace

RowPrices::RowPrices(const Problem& problem, const Values& duals) {
    for (size_t row = 0; row < duals.size(); ++row) {
        const Tag& tag = problem.rowTags()[row];
        duals_[{tag.kind, tag.asset, tag.step}].push_back(duals[row]);
    }
}

void RowPrices::limitSum(Tag tag, double most) {
    Values& duals = duals_[{tag.kind, tag.asset, tag.step}];
    const double sum = std::abs(sumOf(duals));
    for (double& dual : duals)
        dual *= sum > most ? most / sum : 1;
}

Values RowPrices::dualsFor(const Problem& problem) const {
    Values duals;
    std::map<Key, size_t> rowsSeen;
    for (const Tag& tag : problem.rowTags()) {
        const Key key{tag.kind, tag.asset, tag.step};
        const auto known = duals_.find(key);
        const size_t place = rowsSeen[key]++;
        duals.push_back(known != duals_.end() && place < known->second.size() ? known->second[place] : 0);
    }
    return duals;
}

BlockSearch searchByBlocks(const Problem& problem, const BlockJob& job, Solver& solver, const Budget& budget) {
    const BlockSplitter splitter(problem, job);
    BlockSearch found{splitter.constant(), Values(problem.matrix().cost.size())};
    for (const MonthBlock& block : splitter.blocks()) {
        Matrix part = splitter.matrixOf(block);
        part.constant = dwarfingConstant;
        SolverJob search =
            budget.job(job.slack * countOf(block.columns) / countOf(problem.matrix().cost) / dwarfingConstant);
        search.mostNodes = mostBlockNodes;
        search.startFromHints = true;
        const Solution solution = solver.solve(Problem(std::move(part)), search);
        found.bound += solution.bound - dwarfingConstant;
        if (!solution.exists())
            found.values.clear();
        if (!std::isfinite(found.bound))
            return {};
        for (int at = 0; at < countOf(block.columns) && !found.values.empty(); ++at)
            found.values[block.columns[at]] = solution.values[at];
    }
    return found;
}

} // namespace mgs
