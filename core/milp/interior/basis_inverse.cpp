#include "core/milp/interior/basis_inverse.h"

#include <utility>

namespace mgs::interior {
namespace {

/// What is left of entries of about 1 that cancel.
constexpr double cancelledEntry = 1e-12;

} // namespace

BasisInverse::BasisInverse(int rowCount)
    : firstStepOfRow_(rowCount, -1), lastStepOfRow_(rowCount, -1), sums_(rowCount), isReached_(rowCount) {}

void BasisInverse::add(int row, double amount, int afterStep) {
    ++work_;
    sums_[row] += amount;
    if (std::exchange(isReached_[row], 1) != 0)
        return;
    reachedRows_.push_back(row);
    if (lastStepOfRow_[row] <= afterStep)
        return;
    int step = firstStepOfRow_[row];
    for (; step <= afterStep; step = nextStepOfSameRow_[step])
        ++work_;
    dueSteps_.push(step);
}

void BasisInverse::solve(SparseVector& column) {
    for (const auto& [row, value] : column)
        add(row, value, -1);
    while (!dueSteps_.empty()) {
        const int step = dueSteps_.top();
        dueSteps_.pop();
        if (nextStepOfSameRow_[step] >= 0)
            dueSteps_.push(nextStepOfSameRow_[step]);
        const double multiple = sums_[pivots_[step].row] /= pivots_[step].value;
        if (std::abs(multiple) > cancelledEntry)
            steps_.forEach(step, [&](int row, double entry) { add(row, -multiple * entry, step); });
    }
    column.clear();
    for (const int row : reachedRows_) {
        isReached_[row] = 0;
        if (const double sum = std::exchange(sums_[row], 0); std::abs(sum) > cancelledEntry)
            column.push_back({row, sum});
    }
    reachedRows_.clear();
}

void BasisInverse::replace(const SparseVector& column, Entry pivot) {
    if (column.size() == 1 && pivot.value == 1)
        return;
    const int step = countOf(pivots_);
    for (const auto& [row, value] : column)
        if (row != pivot.row)
            steps_.add(row, value);
    steps_.endColumn();
    pivots_.push_back(pivot);
    nextStepOfSameRow_.push_back(-1);
    const int last = std::exchange(lastStepOfRow_[pivot.row], step);
    (last < 0 ? firstStepOfRow_[pivot.row] : nextStepOfSameRow_[last]) = step;
}

} // namespace mgs::interior
