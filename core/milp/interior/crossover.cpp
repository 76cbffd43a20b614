// Megiddo's crossover. At an optimum, each variable is at a limit or has no reduced cost. Those with none can move
// without changing the cost, so they are pushed to a vertex. Its basis may need variables that are at a limit and do
// have a reduced cost. Those costs are pushed to zero in the same way, in the dual problem:
//
//     primal:  A × x + s = 0, where s is minus the row's sum
//     dual:    Aᵀ × y + z = cost, where z is the reduced cost of x, and −y that of s
//
// A variable is basic in one problem just when its partner is not basic in the other.
#include "core/milp/interior/crossover.h"

#include "core/milp/interior/pushing.h"

namespace mgs::interior {
namespace {

/// For each column, 1 plus the sizes of the prices that it pays to its rows. Its reduced cost is small or large beside
/// that, which for a peak is hundreds of times what it is for a step's power.
Values priceScalesOf(const Matrix& matrix, const Values& duals) {
    Values scales(matrix.cost.size(), 1);
    for (int row = 0; row < countOf(duals); ++row)
        forEachInRow(matrix, row, [&](int column, double entry) { scales[column] += std::abs(entry * duals[row]); });
    return scales;
}

/// Of the distance to the limit and the reduced cost that presses on it, the smaller is taken to be zero.
Variable primalVariable(double lower, double upper, double value, double reducedCost) {
    const double limit = reducedCost > 0 ? lower : upper;
    const double distance = reducedCost > 0 ? value - lower : upper - value;
    if (lower == upper || distance < std::abs(reducedCost))
        return {lower, upper, limit, false};
    return {lower, upper, std::min(std::max(value, lower), upper), true};
}

/// A reduced cost may be positive only at a lower limit, and negative only at an upper one.
Variable reducedCostOf(const Variable& primal, double reducedCost) {
    const double least = primal.value == primal.upper ? -infinity : 0;
    const double most = primal.value == primal.lower ? infinity : 0;
    return {least, most, std::clamp(reducedCost, least, most), !primal.isBasic};
}

Variable negated(const Variable& variable) {
    return {-variable.upper, -variable.lower, -variable.value, variable.isBasic};
}

Status statusOf(const Variable& primal, const Variable& partner) {
    if (!partner.isBasic)
        return Status::Basic;
    if (primal.value == primal.lower)
        return Status::AtLower;
    return primal.value == primal.upper ? Status::AtUpper : Status::AtZero;
}

} // namespace

Vertex crossOver(const Matrix& matrix, const Point& optimum) {
    const int columnCount = countOf(matrix.cost);
    const int rowCount = countOf(matrix.rowLower);
    Values costs = reducedCosts(matrix, matrix.cost, optimum.duals);
    const Values priceScales = priceScalesOf(matrix, optimum.duals);
    const Values sums = activitiesAt(matrix, optimum.values);

    std::vector<Variable> primal;
    primal.reserve(columnCount + rowCount);
    for (int column = 0; column < columnCount; ++column)
        primal.push_back(primalVariable(matrix.columnLower[column], matrix.columnUpper[column], optimum.values[column],
                                        costs[column] / priceScales[column]));
    for (int row = 0; row < rowCount; ++row)
        primal.push_back(
            negated(primalVariable(matrix.rowLower[row], matrix.rowUpper[row], sums[row], optimum.duals[row])));
    for (const double dual : optimum.duals)
        costs.push_back(-dual);
    for (int index = 0; index < countOf(primal); ++index)
        if (primal[index].isBasic)
            costs[index] = 0;
    pushToVertex(rowsAsColumns(matrix).transposed(), primal);

    std::vector<Variable> dual;
    dual.reserve(primal.size());
    for (int index = columnCount; index < countOf(primal); ++index)
        dual.push_back(negated(reducedCostOf(primal[index], costs[index])));
    for (int column = 0; column < columnCount; ++column)
        dual.push_back(reducedCostOf(primal[column], costs[column]));
    pushToVertex(rowsAsColumns(matrix), dual);

    Vertex vertex;
    for (int column = 0; column < columnCount; ++column) {
        vertex.point.values.push_back(primal[column].value);
        vertex.statuses.push_back(statusOf(primal[column], dual[rowCount + column]));
    }
    for (int row = 0; row < rowCount; ++row) {
        vertex.point.duals.push_back(dual[row].value);
        vertex.statuses.push_back(statusOf(negated(primal[columnCount + row]), dual[row]));
    }
    return vertex;
}

} // namespace mgs::interior
