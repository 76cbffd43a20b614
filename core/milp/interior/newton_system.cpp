#include "core/milp/interior/newton_system.h"

namespace mgs::interior {
namespace {

/// A column of k entries puts k² into the normal equations. Beyond this length, it is left to the ordering.
constexpr int longestShortColumn = 4;

bool isLongColumn(const SparseColumns& columns, int column) {
    return columns.lengthOf(column) > longestShortColumn;
}

/// Its nodes are the rows, and then the long columns.
Graph graphOf(const SparseColumns& columns) {
    Graph graph(columns.rowCount);
    for (int column = 0; column < columns.columnCount(); ++column) {
        const auto first = columns.rows.begin() + columns.starts[column];
        const auto end = first + columns.lengthOf(column);
        if (isLongColumn(columns, column)) {
            std::for_each(first, end, [&](int row) { graph[row].push_back(countOf(graph)); });
            graph.emplace_back(first, end);
        } else if (end - first > 1) {
            std::for_each(first, end, [&](int row) { graph[row].insert(graph[row].end(), first, end); });
        }
    }
    return graph;
}

} // namespace

std::optional<NewtonSystem> NewtonSystem::of(const SparseColumns& columns, double mostWork) {
    std::optional<Elimination> elimination = orderByLeastDegree(graphOf(columns), mostWork);
    if (!elimination)
        return std::nullopt;
    return NewtonSystem(columns, std::move(*elimination));
}

NewtonSystem::NewtonSystem(const SparseColumns& columns, Elimination elimination)
    : factor_(std::move(elimination.factor)),
      placeOfRow_(elimination.placeOf.begin(), elimination.placeOf.begin() + columns.rowCount),
      longEntries_(factor_.below().size()), unknowns_(elimination.placeOf.size()) {
    const auto positionOf = [&](int one, int other) {
        return factor_.positionOf(std::max(one, other), std::min(one, other));
    };
    for (int column = 0; column < columns.columnCount(); ++column) {
        if (isLongColumn(columns, column)) {
            const int place = elimination.placeOf[columns.rowCount + longColumns_.size()];
            longColumns_.push_back({column, place});
            columns.forEach(column,
                            [&](int row, double entry) { longEntries_[positionOf(placeOfRow_[row], place)] = entry; });
        } else {
            columns.forEach(column, [&](int row, double entry) {
                for (int at = shortColumns_.starts.back(); at < countOf(shortColumns_.rows); ++at)
                    products_.push_back({column, positionOf(placeOfRow_[row], shortColumns_.rows[at]),
                                         entry * shortColumns_.entries[at]});
                shortColumns_.add(placeOfRow_[row], entry);
            });
        }
        shortColumns_.endColumn();
    }
}

void NewtonSystem::factorise(const Values& weights, double regularisation) {
    weights_ = weights;
    Values& diagonal = factor_.diagonal();
    std::fill(diagonal.begin(), diagonal.end(), regularisation);
    for (int column = 0; column < countOf(weights); ++column) {
        const double weight = weights[column];
        shortColumns_.forEach(column, [&](int place, double entry) { diagonal[place] += weight * entry * entry; });
    }
    for (const auto& [column, place] : longColumns_)
        diagonal[place] = -1 / weights[column];

    Values& below = factor_.below() = longEntries_;
    for (const auto& [column, position, entries] : products_)
        below[position] += weights[column] * entries;
    factor_.factorise();
}

void NewtonSystem::solve(const Values& dualSide, const Values& primalSide, Point& change) {
    for (int row = 0; row < countOf(placeOfRow_); ++row)
        unknowns_[placeOfRow_[row]] = primalSide[row];
    for (const auto& [column, place] : longColumns_)
        unknowns_[place] = dualSide[column];
    for (int column = 0; column < countOf(weights_); ++column) {
        const double weighted = weights_[column] * dualSide[column];
        shortColumns_.forEach(column, [&](int place, double entry) { unknowns_[place] += entry * weighted; });
    }

    factor_.solve(unknowns_);

    change.values.resize(weights_.size());
    change.duals.resize(placeOfRow_.size());
    for (int row = 0; row < countOf(placeOfRow_); ++row)
        change.duals[row] = unknowns_[placeOfRow_[row]];
    for (int column = 0; column < countOf(weights_); ++column) {
        double sum = -dualSide[column];
        shortColumns_.forEach(column, [&](int place, double entry) { sum += entry * unknowns_[place]; });
        change.values[column] = weights_[column] * sum;
    }
    for (const auto& [column, place] : longColumns_)
        change.values[column] = unknowns_[place];
}

} // namespace mgs::interior
