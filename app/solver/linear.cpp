#include "app/solver/linear.h"

#include <ClpSolve.hpp>
#include <CoinPackedMatrix.hpp>

namespace mgs {

namespace {

using Basis = std::vector<unsigned char>;

/// An earlier basis that is not optimal within this many iterations is mended stage by stage.
constexpr int mostWarmIterations = 150;

Basis basisOf(const ClpSimplex& simplex) {
    return {simplex.statusArray(), simplex.statusArray() + simplex.numberColumns() + simplex.numberRows()};
}

/// A store makes many steps tie, which perturbation breaks. These rows are well scaled as they are.
void tuneForTies(ClpSimplex& simplex) {
    simplex.scaling(0);
    simplex.setPerturbation(50);
}

/// A simplex iteration takes time in proportion to the horizon, and so does their number. Solving each stage alone,
/// with the earlier ones as they came out, therefore costs a fraction of the whole. Their bases together are
/// block-triangular, and so are a basis of the whole.
/// Each stage starts from its basis in `bases`, if it has one, and leaves its new one there.
void crashByStages(ClpSimplex& whole, const Matrix& matrix, std::vector<Basis>& bases) {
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
    bases.resize(count);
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
        if (countOf(bases[stage]) == part.numberColumns() + part.numberRows())
            part.copyinStatus(bases[stage].data());
        part.dual();
        bases[stage] = basisOf(part);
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

void mendVerdict(ClpSimplex& simplex) {
    // Presolve and scaling can each leave a verdict that does not hold for the problem as given.
    if (!simplex.isProvenOptimal() || simplex.secondaryStatus() != 0) {
        simplex.scaling(0);
        simplex.primal(1);
    }
}

} // namespace

void load(OsiClpSolverInterface& solver, const Matrix& matrix) {
    const auto finite = [](Values values) {
        for (double& value : values)
            value = std::clamp(value, -COIN_DBL_MAX, COIN_DBL_MAX);
        return values;
    };
    const int rows = countOf(matrix.rowLower);
    std::vector<int> lengths(rows);
    for (int row = 0; row < rows; ++row)
        lengths[row] = matrix.rowStarts[row + 1] - matrix.rowStarts[row];
    const CoinPackedMatrix entries(false, countOf(matrix.cost), rows, countOf(matrix.entryValues),
                                   matrix.entryValues.data(), matrix.entryColumns.data(), matrix.rowStarts.data(),
                                   lengths.data());
    solver.messageHandler()->setLogLevel(0);
    solver.getModelPtr()->setLogLevel(0);
    solver.loadProblem(entries, finite(matrix.columnLower).data(), finite(matrix.columnUpper).data(),
                       matrix.cost.data(), finite(matrix.rowLower).data(), finite(matrix.rowUpper).data());
}

void solveLinear(ClpSimplex& simplex) {
    ClpSolve options;
    options.setSolveType(ClpSolve::useDual);
    options.setSpecialOption(2, 1); // no interrupt handler
    simplex.initialSolve(options);
    mendVerdict(simplex);
}

void solveLinear(ClpSimplex& simplex, const Matrix& matrix) {
    static Basis lastBasis;
    static std::vector<Basis> stageBases;
    static std::vector<int> lastStarts;
    if (matrix.columnStages.empty())
        return solveLinear(simplex);
    tuneForTies(simplex);
    const bool isAlike =
        countOf(lastBasis) == simplex.numberColumns() + simplex.numberRows() && lastStarts == matrix.rowStarts;
    if (isAlike) {
        simplex.copyinStatus(lastBasis.data());
        simplex.setMaximumIterations(mostWarmIterations);
        simplex.dual();
        simplex.setMaximumIterations(COIN_INT_MAX);
    } else {
        stageBases.clear();
    }
    if (!isAlike || !simplex.isProvenOptimal()) {
        crashByStages(simplex, matrix, stageBases);
        tuneForTies(simplex);
        simplex.primal();
    }
    if (simplex.isProvenPrimalInfeasible())
        simplex.dual();
    mendVerdict(simplex);
    if (simplex.isProvenOptimal()) {
        lastBasis = basisOf(simplex);
        lastStarts = matrix.rowStarts;
    }
}

void answerLinear(const Matrix& matrix, const ReplySink& send) {
    using wire::Event;
    OsiClpSolverInterface solver;
    load(solver, matrix);
    ClpSimplex& simplex = *solver.getModelPtr();
    solveLinear(simplex, matrix);
    if (!simplex.isProvenOptimal())
        return send({simplex.isProvenPrimalInfeasible() ? Event::Infeasible : Event::Failed}, {}, {});
    send({Event::Solved, simplex.objectiveValue(), simplex.objectiveValue()},
         Values(simplex.getColSolution(), simplex.getColSolution() + simplex.numberColumns()),
         Values(simplex.getRowPrice(), simplex.getRowPrice() + simplex.numberRows()));
}

} // namespace mgs
