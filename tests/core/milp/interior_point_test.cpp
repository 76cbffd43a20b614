#include "core/milp/interior/dual_bound.h"
#include "core/milp/interior/interior_point.h"
#include "core/milp/interior/ordering.h"
#include "core/milp/process_solver.h"
#include "tests/core/milp/random_problems.h"

#include <gmock/gmock.h>

namespace mgs {
namespace {

using interior::Status;
using interior::Verdict;
using ProblemKind = ProblemRecipe::Kind;

/// The solver process leaves such a problem to Clp alone.
ProblemRecipe shortRecipe(int seed) {
    return {.rows = 2 + seed * 37 % 150, .bandWidth = 3 + seed % 20, .borderSize = seed % 5};
}

ProblemRecipe longRecipe(int seed) {
    return {.rows = 1000, .borderSize = seed % 4, .degeneracy = 0.2 * (seed % 3), .scaleDecades = 1.0 * (seed % 2)};
}

/// The solver process takes a problem with stages to the interior-point method.
Matrix inTwoStages(Matrix matrix) {
    for (int column = 0; column < countOf(matrix.cost); ++column)
        matrix.columnStages.push_back(2 * column / countOf(matrix.cost));
    for (int row = 0; row < countOf(matrix.rowLower); ++row)
        matrix.rowStages.push_back(2 * row / countOf(matrix.rowLower));
    return matrix;
}

double objectiveAt(const Matrix& matrix, const Values& values) {
    return std::inner_product(values.begin(), values.end(), matrix.cost.begin(), 0.0);
}

/// The most by which a limit or a row is missed, as a share of the sizes in it.
double worstViolation(const Matrix& matrix, const Values& values) {
    double worst = 0;
    for (int column = 0; column < countOf(values); ++column) {
        const double miss =
            std::max(matrix.columnLower[column] - values[column], values[column] - matrix.columnUpper[column]);
        worst = std::max(worst, miss / (1 + std::abs(values[column])));
    }
    for (int row = 0; row < countOf(matrix.rowLower); ++row) {
        double sum = 0;
        double size = 1;
        for (int at = matrix.rowStarts[row]; at < matrix.rowStarts[row + 1]; ++at) {
            sum += matrix.entryValues[at] * values[matrix.entryColumns[at]];
            size += std::abs(matrix.entryValues[at]) * (1 + std::abs(values[matrix.entryColumns[at]]));
        }
        worst = std::max({worst, (matrix.rowLower[row] - sum) / size, (sum - matrix.rowUpper[row]) / size});
    }
    return worst;
}

/// What is left when every column and row that a vertex puts at a limit is held there. Clp then has only the basis to
/// solve for, so it finds the optimum only if the statuses are right.
Matrix heldAtStatuses(Matrix matrix, const std::vector<Status>& statuses) {
    const int columns = countOf(matrix.cost);
    for (int variable = 0; variable < countOf(statuses); ++variable) {
        double& lower = variable < columns ? matrix.columnLower[variable] : matrix.rowLower[variable - columns];
        double& upper = variable < columns ? matrix.columnUpper[variable] : matrix.rowUpper[variable - columns];
        if (statuses[variable] != Status::Basic)
            lower = upper = statuses[variable] == Status::AtLower   ? lower
                            : statuses[variable] == Status::AtUpper ? upper
                                                                    : 0;
    }
    return matrix;
}

/// What is left when only those limits hold, and every other is dropped. Its optimum is the problem's only if the basis
/// has duals of the right signs.
Matrix limitedByStatuses(Matrix matrix, const std::vector<Status>& statuses) {
    const int columns = countOf(matrix.cost);
    for (int variable = 0; variable < countOf(statuses); ++variable) {
        double& lower = variable < columns ? matrix.columnLower[variable] : matrix.rowLower[variable - columns];
        double& upper = variable < columns ? matrix.columnUpper[variable] : matrix.rowUpper[variable - columns];
        if (statuses[variable] == Status::Basic) {
            lower = -infinity;
            upper = infinity;
        }
    }
    return matrix;
}

class InteriorPoint : public testing::Test {
protected:
    static constexpr int problemsOfEachKind = 100;
    static constexpr int mostInexact = 3;

    static bool isNear(double objective, double optimum) {
        return std::abs(objective - optimum) <= 1e-6 * (1 + std::abs(optimum));
    }
    Solution byProcess(const Matrix& matrix, const SolverJob& job = {}) { return solver_.solve(Problem(matrix), job); }

    /// A vertex is only a start for Clp, so a few may be inexact. None of these problems may be called infeasible.
    void expectOptimalBases(const std::function<void(ProblemRecipe&, int seed)>& vary) {
        int exact = 0;
        for (int seed = 0; seed < problemsOfEachKind; ++seed) {
            SCOPED_TRACE(seed);
            ProblemRecipe recipe = shortRecipe(seed);
            vary(recipe, seed);
            const auto [matrix, optimum] = plantProblem(recipe, seed);
            EXPECT_TRUE(isNear(byProcess(matrix).objective, optimum));

            const interior::Answer answer = interior::solve(matrix);
            ASSERT_THAT(answer.verdict, testing::AnyOf(Verdict::Vertex, Verdict::Undecided));
            if (answer.verdict == Verdict::Undecided)
                continue;
            EXPECT_EQ(std::count(answer.statuses.begin(), answer.statuses.end(), Status::Basic),
                      countOf(matrix.rowLower));
            exact += isNear(objectiveAt(matrix, answer.point.values), optimum) &&
                     worstViolation(matrix, answer.point.values) < 1e-5 &&
                     isNear(byProcess(heldAtStatuses(matrix, answer.statuses)).objective, optimum) &&
                     isNear(byProcess(limitedByStatuses(matrix, answer.statuses)).objective, optimum);
        }
        EXPECT_GE(exact, problemsOfEachKind - mostInexact);
    }

private:
    ProcessSolver solver_;
};

TEST_F(InteriorPoint, FindsAnOptimalBasisOfBandsWithBorders) {
    expectOptimalBases([](ProblemRecipe&, int) {});
}

TEST_F(InteriorPoint, FindsAnOptimalBasisOfDegenerateProblems) {
    expectOptimalBases([](ProblemRecipe& recipe, int seed) { recipe.degeneracy = 0.25 * (1 + seed % 4); });
}

TEST_F(InteriorPoint, FindsAnOptimalBasisOfBadlyScaledProblems) {
    const auto vary = [](ProblemRecipe& recipe, int seed) {
        recipe.scaleDecades = 1 + seed % 3;
        recipe.degeneracy = 0.4 * (seed % 2);
    };
    expectOptimalBases(vary);
}

TEST_F(InteriorPoint, StopsSoonerWithinAGapAndItsBoundHolds) {
    int stoppedSooner = 0;
    for (int seed = 0; seed < problemsOfEachKind; ++seed) {
        SCOPED_TRACE(seed);
        ProblemRecipe recipe = shortRecipe(seed);
        recipe.isBoxed = true;
        recipe.degeneracy = 0.3 * (seed % 3);
        recipe.scaleDecades = seed % 4;
        auto [matrix, optimum] = plantProblem(recipe, seed);
        matrix.constant = 100.0 * (seed % 3 - 1);
        const double gap = std::pow(10, -2 - seed % 3);
        const interior::Answer answer = interior::solve(matrix, gap);
        if (answer.verdict != Verdict::WithinGap)
            continue;
        const double objective = objectiveAt(matrix, answer.point.values);
        EXPECT_LE(answer.bound, optimum + 1e-10 * std::abs(optimum));
        EXPECT_LE(objective - answer.bound, gap * std::abs(objective + matrix.constant));
        EXPECT_LT(worstViolation(matrix, answer.point.values), 1e-3);
        stoppedSooner += answer.steps < interior::solve(matrix).steps;
    }
    EXPECT_GE(stoppedSooner, problemsOfEachKind - mostInexact);
}

TEST_F(InteriorPoint, NoDualsGiveABoundAboveTheOptimum) {
    int finite = 0;
    for (int seed = 0; seed < problemsOfEachKind; ++seed) {
        SCOPED_TRACE(seed);
        ProblemRecipe recipe = shortRecipe(seed);
        recipe.isBoxed = seed % 2 == 0;
        recipe.rows = recipe.isBoxed ? recipe.rows : 3;
        const auto [matrix, optimum] = plantProblem(recipe, seed);
        const interior::DualBound bound(matrix);
        Values duals = byProcess(matrix).duals;
        if (recipe.isBoxed) {
            EXPECT_TRUE(isNear(bound.at(duals), optimum));
        }
        for (const double noise : {1e-6, 1e-2, 10.0}) {
            for (int row = 0; row < countOf(duals); ++row)
                duals[row] += noise * std::sin(seed + row * row);
            EXPECT_LE(bound.at(duals), optimum + 1e-10 * std::abs(optimum));
            EXPECT_FALSE(bound.provesInfeasible(duals));
            finite += !recipe.isBoxed && std::isfinite(bound.at(duals));
        }
    }
    EXPECT_GT(finite, 10);
}

TEST_F(InteriorPoint, ARowGivesAColumnTheLimitThatItLacks) {
    // Minimise x − y, where x is free, y ≥ 0, x − 2z ≥ −1, 4y + z ≤ 9, and z is from 1 to 2.
    Problem problem;
    const Expression x = problem.addColumn({"x"}, -infinity, infinity);
    const Expression y = problem.addColumn({"y"}, 0, infinity);
    const Expression z = problem.addColumn({"z"}, 1, 2);
    problem.addRow({"least_x"}, x - 2 * z, -1, infinity);
    problem.addRow({"most_y"}, 4 * y + z, -infinity, 9);
    problem.minimise(x - y);
    EXPECT_NEAR(interior::DualBound(problem.matrix()).at({0, 0}), 1 - 2, 1e-9);
}

TEST_F(InteriorPoint, ProvesInfeasibilityWhereColumnsHaveLimitsAndNeverSolvesWhatHasNoOptimum) {
    int proven = 0;
    for (int seed = 0; seed < problemsOfEachKind; ++seed) {
        SCOPED_TRACE(seed);
        ProblemRecipe recipe = shortRecipe(seed);
        recipe.rows = 20 + seed % 40;
        recipe.degeneracy = 0.2 * (seed % 3);
        recipe.isBoxed = seed % 4 != 0;
        recipe.kind = ProblemKind::Infeasible;
        const Matrix infeasible = plantProblem(recipe, seed).matrix;
        EXPECT_EQ(byProcess(infeasible).ending, Ending::Infeasible);
        const Verdict verdict = interior::solve(infeasible, 0.01 * (seed % 2)).verdict;
        EXPECT_THAT(verdict, testing::AnyOf(Verdict::Infeasible, Verdict::Undecided));
        proven += recipe.isBoxed && verdict == Verdict::Infeasible;

        recipe.kind = ProblemKind::Unbounded;
        EXPECT_EQ(interior::solve(plantProblem(recipe, seed).matrix, 0.01 * (seed % 2)).verdict, Verdict::Undecided);
    }
    EXPECT_GE(proven, 70);
}

TEST_F(InteriorPoint, SolvesProblemsThatReduceToNothing) {
    // Minimise x + 3y, where 2x = 4 and then x + y ≥ 5. Each row is a limit, and its dual is still found.
    Problem problem;
    const Expression x = problem.addColumn({"x"}, 0, 10);
    const Expression y = problem.addColumn({"y"}, 0, 10);
    problem.addRow({"sum"}, x + y, 5, infinity);
    problem.addRow({"fixed"}, 2 * x, 4, 4);
    problem.minimise(x + 3 * y);
    const interior::Answer answer = interior::solve(problem.matrix());
    ASSERT_EQ(answer.verdict, Verdict::Vertex);
    EXPECT_THAT(answer.point.values, testing::Pointwise(testing::DoubleNear(1e-7), Values{2, 3}));
    EXPECT_THAT(answer.point.duals, testing::Pointwise(testing::DoubleNear(1e-7), Values{3, -1}));
}

TEST_F(InteriorPoint, TheSolverProcessGivesALongProblemAnExactOptimumOrABound) {
    for (int seed = 0; seed < 12; ++seed) {
        SCOPED_TRACE(seed);
        ProblemRecipe recipe = longRecipe(seed);
        recipe.isBoxed = seed >= 6;
        const auto [matrix, optimum] = plantProblem(recipe, seed);
        const Solution exact = byProcess(inTwoStages(matrix));
        ASSERT_EQ(exact.ending, Ending::Solved);
        EXPECT_NEAR(exact.objective, optimum, 1e-8 * std::abs(optimum));
        EXPECT_LT(worstViolation(matrix, exact.values), 1e-6);

        const Solution rough = byProcess(inTwoStages(matrix), {.gap = 1e-3, .acceptsInterior = true});
        ASSERT_EQ(rough.ending, Ending::Solved);
        EXPECT_LE(rough.bound, optimum + 1e-8 * std::abs(optimum));
        EXPECT_LE(relativeGap(rough.objective, rough.bound), 1e-3);
        if (recipe.isBoxed) {
            EXPECT_LT(rough.bound, rough.objective) << "It went on to the optimum";
            EXPECT_NEAR(interior::DualBound(matrix).at(rough.duals), rough.bound, 1e-8 * std::abs(optimum));
        }
    }
}

TEST_F(InteriorPoint, TheSolverProcessRefusesALongProblemWithNoOptimum) {
    for (const bool isBoxed : {true, false}) {
        ProblemRecipe recipe = longRecipe(0);
        recipe.isBoxed = isBoxed;
        recipe.kind = ProblemKind::Infeasible;
        EXPECT_EQ(byProcess(inTwoStages(plantProblem(recipe, 1).matrix)).ending, Ending::Infeasible);
    }
    ProblemRecipe recipe = longRecipe(0);
    recipe.kind = ProblemKind::Unbounded;
    EXPECT_EQ(byProcess(inTwoStages(plantProblem(recipe, 1).matrix)).ending, Ending::Crashed);
}

TEST_F(InteriorPoint, LeavesAWideBandToTheSimplexMethod) {
    const auto [matrix, optimum] = plantProblem({.rows = 1500, .bandWidth = 1000, .isBoxed = true}, 1);
    const interior::Answer declined = interior::solve(inTwoStages(matrix));
    ASSERT_EQ(declined.verdict, Verdict::Undecided);
    EXPECT_EQ(declined.steps, 0);
    EXPECT_TRUE(isNear(byProcess(inTwoStages(matrix), {.gap = 0.01, .acceptsInterior = true}).objective, optimum));
}

TEST_F(InteriorPoint, ATieBreakChoosesAmongOptimaAndNeverChangesTheObjective) {
    for (const int shunned : {0, 1})
        for (const double extraCostOfOther : {0.0, 1e-4}) {
            Problem problem;
            const Expressions ways{problem.addColumn({"way"}, 0, 9), problem.addColumn({"way"}, 0, 9)};
            problem.addRow({"demand"}, ways[0] + ways[1], 5, 5);
            problem.minimise(ways[shunned] + (1 + extraCostOfOther) * ways[1 - shunned]);
            problem.prefer(1e-3 * ways[shunned]);
            const Solution solution = ProcessSolver().solve(Problem(inTwoStages(problem.matrix())), {});
            EXPECT_NEAR(solution.objective, 5, 1e-9);
            EXPECT_NEAR(solution.values.at(shunned), extraCostOfOther == 0 ? 0 : 5, 1e-9);
        }
}

/// A chain of steps, each joined to its month's node, and all to one node for the whole horizon.
interior::Graph horizonGraph(int months) {
    constexpr int stepsInMonth = 200;
    const int steps = months * stepsInMonth;
    interior::Graph graph(steps + months + 1);
    for (int step = 0; step < steps; ++step)
        for (const int other : {std::max(0, step - 1), steps + step / stepsInMonth, steps + months}) {
            graph[step].push_back(other);
            graph[other].push_back(step);
        }
    return graph;
}

TEST(LeastDegreeOrder, KeepsTheFactorInProportionToTheHorizon) {
    const auto entriesFor = [](int months) {
        return countOf(interior::orderByLeastDegree(horizonGraph(months), infinity).value().factor.rows);
    };
    EXPECT_LT(entriesFor(12), 4.1 * 12 * 200);
    EXPECT_LT(entriesFor(120), 10.5 * entriesFor(12));
    EXPECT_FALSE(interior::orderByLeastDegree(horizonGraph(12), 1000));
}

} // namespace
} // namespace mgs
