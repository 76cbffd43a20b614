#include "app/solver/stages.h"

namespace mgs {

void tuneForTies(ClpSimplex& simplex) {
    simplex.scaling(0);
    simplex.setPerturbation(50);
}

/// A simplex iteration takes time in proportion to the horizon, and so does their number. Solving each stage alone,
/// with the earlier ones as they came out, therefore costs a fraction of the whole. Their bases together are
/// block-triangular, and so are a basis of the whole.
void crashByStages(ClpSimplex& whole, const Matrix& matrix) {
    const int count = *std::max_element(matrix.columnStages.begin(), matrix.columnStages.end()) + 1;
    std::vector<std::vector<int>> columns(count);
    std::vector<std::vector<int>> rows(count);
    for (int column = 0; column < countOf(matrix.cost); ++column)
        columns[matrix.columnStages[column]].push_back(column);
    for (int row = 0; row < countOf(matrix.rowLower); ++row)
        if (const int stage = std::min(matrix.rowStages[row], count - 1);
            std::all_of(matrix.entryColumns.begin() + matrix.rowStarts[row],
                        matrix.entryColumns.begin() + matrix.rowStarts[row + 1],
                        [&](int column) { return matrix.columnStages[column] <= stage; }))
            rows[stage].push_back(row);
    whole.allSlackBasis(true);
    double* values = whole.primalColumnSolution();
    for (int stage = 0; stage < count; ++stage) {
        if (rows[stage].empty() || columns[stage].empty())
            continue;
        ClpSimplex part(&whole, countOf(rows[stage]), rows[stage].data(), countOf(columns[stage]),
                        columns[stage].data());
        for (int at = 0; at < countOf(rows[stage]); ++at) {
            double earlier = 0;
            for (int entry = matrix.rowStarts[rows[stage][at]]; entry < matrix.rowStarts[rows[stage][at] + 1]; ++entry)
                if (const int column = matrix.entryColumns[entry]; matrix.columnStages[column] < stage)
                    earlier += matrix.entryValues[entry] * values[column];
            part.setRowBounds(at, part.getRowLower()[at] - earlier, part.getRowUpper()[at] - earlier);
        }
        part.setLogLevel(0);
        tuneForTies(part);
        part.dual();
        if (!part.isProvenOptimal())
            continue;
        for (int at = 0; at < countOf(columns[stage]); ++at) {
            values[columns[stage][at]] = part.getColSolution()[at];
            whole.setColumnStatus(columns[stage][at], part.getColumnStatus(at));
        }
        for (int at = 0; at < countOf(rows[stage]); ++at)
            whole.setRowStatus(rows[stage][at], part.getRowStatus(at));
    }
}

} // namespace mgs
