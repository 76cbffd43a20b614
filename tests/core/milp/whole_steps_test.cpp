#include "core/milp/process_solver.h"
#include "core/milp/whole_steps.h"
#include "tests/core/milp/random_problems.h"

#include <gmock/gmock.h>

namespace mgs {
namespace {

constexpr int steppedColumns = 3;
constexpr int stepsInRange = 3;

/// Its first columns appear in many rows, and each may take four values, none of them its best.
std::pair<Matrix, Values> steppedProblem(unsigned seed) {
    Matrix matrix = plantProblem({.rows = 8, .bandWidth = 4, .isBoxed = true}, seed).matrix;
    Values steps;
    for (int column = 0; column < steppedColumns; ++column) {
        matrix.columnLower[column] -= 1;
        matrix.columnUpper[column] += 1;
        const bool isContinuous = (seed + column) % 4 == 0;
        steps.push_back(isContinuous ? 0 : (matrix.columnUpper[column] - matrix.columnLower[column]) / stepsInRange);
    }
    return {matrix, steps};
}

double leastByEnumeration(Matrix matrix, const Values& steps, Solver& solver, int column = 0) {
    if (column == steppedColumns)
        return solver.solve(Problem(matrix), {}).objective;
    if (steps[column] == 0)
        return leastByEnumeration(matrix, steps, solver, column + 1);
    const double lower = matrix.columnLower[column];
    double least = infinity;
    for (int count = 0; count <= stepsInRange; ++count) {
        matrix.columnLower[column] = matrix.columnUpper[column] = lower + count * steps[column];
        least = std::min(least, leastByEnumeration(matrix, steps, solver, column + 1));
    }
    return least;
}

TEST(WholeSteps, AgreeWithEnumeration) {
    ProcessSolver solver;
    int branched = 0;
    int infeasible = 0;
    for (unsigned seed = 0; seed < 60; ++seed) {
        SCOPED_TRACE(seed);
        const auto [matrix, steps] = steppedProblem(seed);
        const double least = leastByEnumeration(matrix, steps, solver);
        const StepsAnswer answer = solveInWholeSteps(matrix, {steps}, solver);
        ASSERT_EQ(answer.trials.empty(), std::isinf(least));
        infeasible += answer.trials.empty();
        if (answer.trials.empty())
            continue;
        branched += answer.solves > 2;
        EXPECT_NEAR(answer.trials.front().objective, least, 1e-5);
        EXPECT_NEAR(answer.bound, least, 1e-5);

        const StepsAnswer rough = solveInWholeSteps(matrix, {steps, 0.05}, solver);
        EXPECT_LE(rough.bound, least + 1e-6);
        EXPECT_LE(relativeGap(rough.trials.front().objective, rough.bound), 0.05);
    }
    EXPECT_GT(branched, 10);
    EXPECT_GT(infeasible, 0);
}

TEST(WholeSteps, ACancelLeavesABoundThatHolds) {
    ProcessSolver solver;
    for (unsigned seed = 0; seed < 20; ++seed) {
        const auto [matrix, steps] = steppedProblem(seed);
        bool hasBound = false;
        const StepsJob job{steps, 0, [&] { return hasBound; }, [&](double, double) { hasBound = true; }};
        const StepsAnswer answer = solveInWholeSteps(matrix, job, solver);
        EXPECT_LE(answer.solves, 3);
        EXPECT_TRUE(std::isfinite(answer.bound));
        EXPECT_LE(answer.bound, leastByEnumeration(matrix, steps, solver) + 1e-6);
    }
}

} // namespace
} // namespace mgs
