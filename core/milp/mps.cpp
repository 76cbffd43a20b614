#include "core/milp/mps.h"

#include <fmt/format.h>

namespace mgs {
namespace {

std::string nameOf(const Tag& tag, int serial) {
    return fmt::format("{}_{}_{}_{}", tag.kind, tag.asset + 1, tag.step + 1, serial);
}

} // namespace

std::string toMps(const Problem& problem) {
    const Matrix& matrix = problem.matrix();
    std::string rows = " N cost\n";
    // By convention, the objective's right-hand side is minus its constant.
    std::string sides = fmt::format(" rhs cost {}\n", -matrix.constant + 0.0);
    std::string ranges;
    std::vector<std::vector<std::pair<int, double>>> byColumn(matrix.cost.size());
    for (int row = 0; row < countOf(matrix.rowLower); ++row) {
        const double lower = matrix.rowLower[row];
        const double upper = matrix.rowUpper[row];
        const std::string name = nameOf(problem.rowTags()[row], row);
        rows += fmt::format(" {} {}\n", lower == upper ? 'E' : std::isfinite(lower) ? 'G' : 'L', name);
        sides += fmt::format(" rhs {} {}\n", name, std::isfinite(lower) ? lower : upper);
        if (lower != upper && std::isfinite(upper - lower))
            ranges += fmt::format(" range {} {}\n", name, upper - lower);
        for (int entry = matrix.rowStarts[row]; entry < matrix.rowStarts[row + 1]; ++entry)
            byColumn[matrix.entryColumns[entry]].emplace_back(row, matrix.entryValues[entry]);
    }
    std::string columns;
    std::string bounds;
    for (int column = 0; column < countOf(matrix.cost); ++column) {
        const std::string name = nameOf(problem.columnTags()[column], column);
        const bool integer = std::binary_search(matrix.integers.begin(), matrix.integers.end(), column);
        if (integer)
            columns += " marker 'MARKER' 'INTORG'\n";
        columns += fmt::format(" {} cost {}\n", name, matrix.cost[column]);
        for (const auto& [row, value] : byColumn[column])
            columns += fmt::format(" {} {} {}\n", name, nameOf(problem.rowTags()[row], row), value);
        if (integer)
            columns += " marker 'MARKER' 'INTEND'\n";
        const double lower = matrix.columnLower[column];
        bounds +=
            std::isfinite(lower) ? fmt::format(" LO bound {} {}\n", name, lower) : fmt::format(" MI bound {}\n", name);
        if (std::isfinite(matrix.columnUpper[column]))
            bounds += fmt::format(" UP bound {} {}\n", name, matrix.columnUpper[column]);
    }
    return fmt::format("NAME microgrid FREE\nROWS\n{}COLUMNS\n{}RHS\n{}RANGES\n{}BOUNDS\n{}ENDATA\n", rows, columns,
                       sides, ranges, bounds);
}

} // namespace mgs
