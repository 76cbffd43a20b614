// A short linear problem goes to Clp's simplex method. A long one goes to the interior-point method first, and Clp goes
// on from the vertex that it finds, which takes few pivots or none. Where that method declines a problem as too dense,
// Clp starts stage by stage.
#include "app/solver/linear.h"

#include "app/solver/stages.h"
#include "core/milp/interior/interior_point.h"

#include <ClpSolve.hpp>
#include <CoinPackedMatrix.hpp>

namespace mgs {

namespace {

/// From this many rows, the interior-point method is the quicker even on a short horizon.
constexpr int leastRowsOfLargeProblem = 20000;
/// An earlier basis that is not optimal within this many iterations is given up.
constexpr int mostWarmIterations = 150;

/// The last long problem that was solved to a vertex. The next is often the same but for a few limits or costs.
struct LastSolved {
    std::vector<int> rowStarts;
    std::vector<unsigned char> basis;
};
LastSolved lastSolved;

/// On a short horizon, the root is a small part of a search among integers.
bool suitsInteriorPoint(const Matrix& matrix) {
    return !matrix.columnStages.empty() ||
           (matrix.integers.empty() && countOf(matrix.rowLower) >= leastRowsOfLargeProblem);
}

void mendVerdict(ClpSimplex& simplex) {
    // Presolve and scaling can each leave a verdict that does not hold for the problem as given.
    if (!simplex.isProvenOptimal() || simplex.secondaryStatus() != 0) {
        simplex.scaling(0);
        simplex.primal(1);
    }
    // The primal method may give up on a problem that has no solution.
    if (simplex.isAbandoned()) {
        simplex.allSlackBasis(true);
        simplex.dual();
    }
}

void solveFromNothing(ClpSimplex& simplex) {
    ClpSolve options;
    options.setSolveType(ClpSolve::useDual);
    options.setSpecialOption(2, 1); // no interrupt handler
    simplex.initialSolve(options);
    mendVerdict(simplex);
}

bool solvesFromLastBasis(ClpSimplex& simplex, const Matrix& matrix) {
    if (countOf(lastSolved.basis) != simplex.numberColumns() + simplex.numberRows() ||
        lastSolved.rowStarts != matrix.rowStarts)
        return false;
    simplex.copyinStatus(lastSolved.basis.data());
    simplex.setMaximumIterations(mostWarmIterations);
    simplex.dual();
    simplex.setMaximumIterations(COIN_INT_MAX);
    return simplex.isProvenOptimal() && simplex.secondaryStatus() == 0;
}

ClpSimplex::Status clpStatusOf(interior::Status status) {
    switch (status) {
    case interior::Status::Basic: return ClpSimplex::basic;
    case interior::Status::AtLower: return ClpSimplex::atLowerBound;
    case interior::Status::AtUpper: return ClpSimplex::atUpperBound;
    case interior::Status::AtZero: break;
    }
    return ClpSimplex::isFree;
}

void startAtVertex(ClpSimplex& simplex, const Matrix& matrix, const interior::Answer& vertex) {
    simplex.createStatus();
    for (int variable = 0; variable < countOf(vertex.statuses); ++variable)
        simplex.setStatus(variable, clpStatusOf(vertex.statuses[variable]));
    const Values sums = interior::activitiesAt(matrix, vertex.point.values);
    std::copy(vertex.point.values.begin(), vertex.point.values.end(), simplex.primalColumnSolution());
    std::copy(sums.begin(), sums.end(), simplex.primalRowSolution());
}

bool reachesVerdictFromStart(ClpSimplex& simplex) {
    simplex.primal();
    if (simplex.isProvenPrimalInfeasible())
        simplex.dual();
    mendVerdict(simplex);
    return simplex.isProvenOptimal() || simplex.isProvenPrimalInfeasible();
}

/// The simplex method leaves at zero whatever gains nothing, but an interior point has some of everything that is free.
/// Clp then judges the vertex by the true costs.
Matrix withTieBreaks(Matrix matrix) {
    for (int at = 0; at < countOf(matrix.tieBreakColumns); ++at)
        matrix.cost[matrix.tieBreakColumns[at]] += matrix.tieBreakCosts[at];
    return matrix;
}

Matrix withLimitsOf(const ClpSimplex& simplex, Matrix matrix) {
    const auto unclamped = [](double limit) { return std::abs(limit) < COIN_DBL_MAX ? limit : limit * infinity; };
    const int count = simplex.numberColumns();
    std::transform(simplex.getColLower(), simplex.getColLower() + count, matrix.columnLower.begin(), unclamped);
    std::transform(simplex.getColUpper(), simplex.getColUpper() + count, matrix.columnUpper.begin(), unclamped);
    return matrix;
}

/// Leaves the simplex with the verdict that the interior-point method's answer leads to.
void finishFrom(const interior::Answer& answer, ClpSimplex& simplex, const Matrix& matrix) {
    constexpr int clpInfeasible = 1;
    constexpr int clpAutomaticScaling = 3;
    if (answer.verdict == interior::Verdict::Infeasible)
        return simplex.setProblemStatus(clpInfeasible);
    const bool hasVertex = !answer.statuses.empty();
    const bool hasStages = !matrix.rowStages.empty();
    if (hasVertex)
        startAtVertex(simplex, matrix, answer);
    else if (hasStages)
        crashByStages(simplex, matrix);
    if (!(hasVertex || hasStages) || !reachesVerdictFromStart(simplex)) {
        simplex.allSlackBasis(true);
        simplex.scaling(clpAutomaticScaling);
        solveFromNothing(simplex);
    }
}

/// Windows are not remembered, since their answers must not depend on which process solved the one before.
void remember(const ClpSimplex& simplex, const Matrix& matrix) {
    if (simplex.isProvenOptimal() && !matrix.columnStages.empty())
        lastSolved = {matrix.rowStarts,
                      {simplex.statusArray(), simplex.statusArray() + simplex.numberColumns() + simplex.numberRows()}};
}

void sendVerdict(const ClpSimplex& simplex, const ReplySink& send) {
    if (!simplex.isProvenOptimal())
        return send({simplex.isProvenPrimalInfeasible() ? wire::Event::Infeasible : wire::Event::Failed}, {}, {});
    send({wire::Event::Solved, simplex.objectiveValue(), simplex.objectiveValue()},
         Values(simplex.getColSolution(), simplex.getColSolution() + simplex.numberColumns()),
         Values(simplex.getRowPrice(), simplex.getRowPrice() + simplex.numberRows()));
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

void solveLinear(ClpSimplex& simplex, const Matrix& matrix) {
    if (!suitsInteriorPoint(matrix))
        return solveFromNothing(simplex);
    tuneForTies(simplex);
    if (!solvesFromLastBasis(simplex, matrix))
        finishFrom(interior::solve(withTieBreaks(withLimitsOf(simplex, matrix))), simplex, matrix);
    remember(simplex, matrix);
}

void answerLinear(const Matrix& matrix, const wire::Request& request, const ReplySink& send) {
    OsiClpSolverInterface solver;
    load(solver, matrix);
    ClpSimplex& simplex = *solver.getModelPtr();
    if (request.acceptsInterior == 0 || !suitsInteriorPoint(matrix)) {
        solveLinear(simplex, matrix);
        return sendVerdict(simplex, send);
    }

    const interior::Answer answer = interior::solve(matrix, request.gap);
    if (answer.verdict == interior::Verdict::WithinGap) {
        const Values& values = answer.point.values;
        const double objective = std::inner_product(values.begin(), values.end(), matrix.cost.begin(), 0.0);
        return send({wire::Event::Solved, objective, answer.bound}, values, answer.point.duals);
    }
    tuneForTies(simplex);
    finishFrom(answer, simplex, matrix);
    sendVerdict(simplex, send);
}

} // namespace mgs
