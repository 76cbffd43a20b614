// A variable that is neither basic nor at a limit is pushed towards one, while the basic variables change so that the
// rows still hold. Either it arrives, or a basic variable reaches a limit first and gives up its place to it.
#include "core/milp/interior/pushing.h"

#include "core/milp/interior/basis_inverse.h"
#include "core/milp/interior/triangle.h"

#include <utility>

namespace mgs::interior {
namespace {

/// A smaller entry is not pivoted on, as it may be rounding error.
constexpr double leastPivot = 1e-7;
/// A basic variable may pass its limit by this much, which allows a choice of the largest pivot (Harris's ratio test).
constexpr double allowedOvershoot = 1e-10;
/// Solving grows dearer with each pivot. The inverse is built afresh once solves have visited this many times the
/// entries of the matrix and of its last building.
constexpr int workPerRebuild = 6;

/// The limit nearest to zero, since a schedule should not do what gains nothing.
double restingValueOf(const Variable& variable) {
    if (variable.value == variable.lower || variable.value == variable.upper)
        return variable.value;
    const double limit = std::abs(variable.lower) <= std::abs(variable.upper) ? variable.lower : variable.upper;
    return std::isfinite(limit) ? limit : 0;
}

SparseColumns withIdentity(SparseColumns columns) {
    for (int row = 0; row < columns.rowCount; ++row) {
        columns.add(row, 1);
        columns.endColumn();
    }
    return columns;
}

class Pusher {
public:
    Pusher(SparseColumns columns, std::vector<Variable>& variables)
        : firstSlack_(columns.columnCount()), columns_(withIdentity(std::move(columns))), rows_(columns_.transposed()),
          variables_(variables), inverse_(0), basis_(columns_.rowCount) {}

    void run() {
        std::vector<int> loose;
        for (int index = 0; index < countOf(variables_); ++index)
            if (variables_[index].isBasic || variables_[index].value != restingValueOf(variables_[index]))
                loose.push_back(index);
        buildBasis();
        std::erase_if(loose, [&](int index) { return variables_[index].isBasic; });
        sortShortestFirst(loose);
        for (const int index : loose) {
            if (inverse_.work() > workBeforeRebuild_)
                buildBasis();
            if (!variables_[index].isBasic)
                push(index);
        }
    }

private:
    /// Long columns go last, so that few solves pass through them.
    void sortShortestFirst(std::vector<int>& indices) const {
        std::stable_sort(indices.begin(), indices.end(),
                         [&](int one, int other) { return columns_.lengthOf(one) < columns_.lengthOf(other); });
    }

    void load(int index) {
        column_.clear();
        columns_.forEach(index, [&](int row, double entry) { column_.push_back({row, entry}); });
    }

    /// The variable's column must be loaded and solved.
    void enter(int index, Entry pivot) {
        inverse_.replace(column_, pivot);
        variables_[std::exchange(basis_[pivot.row], index)].isBasic = false;
        variables_[index].isBasic = true;
    }

    /// Starts from the slacks, and brings in the variables that are marked as basic.
    void buildBasis() {
        std::vector<char> isWanted(variables_.size());
        for (int index = 0; index < countOf(variables_); ++index)
            isWanted[index] = std::exchange(variables_[index].isBasic, index >= firstSlack_) ? 1 : 0;
        std::iota(basis_.begin(), basis_.end(), firstSlack_);
        inverse_ = BasisInverse(columns_.rowCount);
        for (const Pivot& pivot : findTriangle(columns_, rows_, isWanted)) {
            load(pivot.column);
            enter(pivot.column, {pivot.row, pivot.entry});
        }

        std::vector<int> rest;
        for (int index = 0; index < countOf(variables_); ++index)
            if (isWanted[index] != 0 && !variables_[index].isBasic)
                rest.push_back(index);
        sortShortestFirst(rest);
        for (const int index : rest) {
            load(index);
            inverse_.solve(column_);
            Entry pivot{-1, leastPivot};
            for (const Entry& entry : column_)
                if (isWanted[basis_[entry.row]] == 0 && std::abs(entry.value) > std::abs(pivot.value))
                    pivot = entry;
            if (pivot.row >= 0)
                enter(index, pivot);
        }
        workBeforeRebuild_ = inverse_.work() + workPerRebuild * (inverse_.work() + countOf(columns_.entries));
    }

    /// The limit that a row's basic variable nears while the pushed one moves in this direction.
    double limitAhead(const Entry& entry, double direction) const {
        const Variable& basic = variables_[basis_[entry.row]];
        return direction * entry.value > 0 ? basic.lower : basic.upper;
    }

    /// How far the pushed variable can move until that basic one is `overshoot` beyond its limit.
    double roomAt(const Entry& entry, double direction, double overshoot) const {
        const double room =
            (variables_[basis_[entry.row]].value - limitAhead(entry, direction)) / (direction * entry.value);
        return std::max(0.0, room) + overshoot / std::abs(entry.value);
    }

    /// Of the basic variables that reach a limit first, the one with the largest pivot. Nothing if none is in the way.
    std::optional<Entry> blocker(double direction, double distance) const {
        double reach = distance;
        for (const Entry& entry : column_)
            if (std::abs(entry.value) > leastPivot)
                reach = std::min(reach, roomAt(entry, direction, allowedOvershoot));
        if (reach == distance)
            return std::nullopt;
        std::optional<Entry> pivot;
        for (const Entry& entry : column_)
            if (std::abs(entry.value) > (pivot ? std::abs(pivot->value) : leastPivot) &&
                roomAt(entry, direction, 0) <= reach)
                pivot = entry;
        return pivot;
    }

    void push(int index) {
        Variable& pushed = variables_[index];
        const double goal = restingValueOf(pushed);
        const double direction = goal > pushed.value ? 1 : -1;
        load(index);
        inverse_.solve(column_);
        const std::optional<Entry> pivot = blocker(direction, std::abs(goal - pushed.value));
        const double change = pivot ? direction * roomAt(*pivot, direction, 0) : goal - pushed.value;
        for (const auto& [row, entry] : column_)
            variables_[basis_[row]].value -= change * entry;
        if (!pivot) {
            pushed.value = goal;
            return;
        }
        pushed.value += change;
        variables_[basis_[pivot->row]].value = limitAhead(*pivot, direction);
        enter(index, *pivot);
    }

    const int firstSlack_;
    const SparseColumns columns_, rows_;
    std::vector<Variable>& variables_;
    BasisInverse inverse_;
    std::vector<int> basis_; ///< The basic variable of each row.
    SparseVector column_;
    std::int64_t workBeforeRebuild_ = 0;
};

} // namespace

void pushToVertex(SparseColumns columns, std::vector<Variable>& variables) {
    Pusher(std::move(columns), variables).run();
}

} // namespace mgs::interior
