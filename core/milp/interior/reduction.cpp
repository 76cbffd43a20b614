#include "core/milp/interior/reduction.h"

namespace mgs::interior {
namespace {

/// Limits of a scaled problem that are this close differ only by rounding.
constexpr double limitRoundOff = 1e-11;
/// A smaller contradiction is left to the simplex method, which has a tolerance of its own.
constexpr double plainContradiction = 1e-6;
/// A pass can fix columns that leave other rows with one. Later passes find too little to be worth their time.
constexpr int mostReductionPasses = 4;

bool plainlyExceeds(double value, double limit) {
    return value > limit + plainContradiction * (1 + std::abs(limit));
}

} // namespace

Reduction::Reduction(const Matrix& matrix)
    : matrix_(matrix), lower_(matrix.columnLower), upper_(matrix.columnUpper), keptRows_(matrix.rowLower.size()) {
    lower_.insert(lower_.end(), matrix.rowLower.begin(), matrix.rowLower.end());
    upper_.insert(upper_.end(), matrix.rowUpper.begin(), matrix.rowUpper.end());
    for (int variable = 0; variable < countOf(lower_); ++variable) {
        isInfeasible_ |= plainlyExceeds(lower_[variable], upper_[variable]);
        upper_[variable] = std::max(lower_[variable], upper_[variable]);
    }
    std::iota(keptRows_.begin(), keptRows_.end(), 0);
    for (int pass = 0; pass < mostReductionPasses; ++pass)
        if (std::erase_if(keptRows_, [&](int row) { return dropsRow(row); }) == 0)
            break;
    if (isInfeasible_)
        return;
    chooseColumns();
    writeForm();
}

bool Reduction::dropsRow(int row) {
    double fixedPart = 0;
    double least = 0;
    double most = 0;
    int openCount = 0;
    int openColumn = 0;
    double openEntry = 0;
    forEachInRow(matrix_, row, [&](int column, double entry) {
        if (entry == 0)
            return;
        least += entry * (entry > 0 ? lower_ : upper_)[column];
        most += entry * (entry > 0 ? upper_ : lower_)[column];
        if (isFixed(column)) {
            fixedPart += entry * lower_[column];
        } else {
            ++openCount;
            openColumn = column;
            openEntry = entry;
        }
    });
    isInfeasible_ |= plainlyExceeds(least, matrix_.rowUpper[row]) || plainlyExceeds(matrix_.rowLower[row], most);
    if (openCount == 0 || (least >= matrix_.rowLower[row] && most <= matrix_.rowUpper[row]))
        return true;
    if (openCount == 1)
        tighten(row, openColumn, openEntry, fixedPart);
    return openCount == 1;
}

void Reduction::tighten(int row, int column, double entry, double fixedPart) {
    const double least = ((entry > 0 ? matrix_.rowLower : matrix_.rowUpper)[row] - fixedPart) / entry;
    const double most = ((entry > 0 ? matrix_.rowUpper : matrix_.rowLower)[row] - fixedPart) / entry;
    double& lower = lower_[column];
    double& upper = upper_[column];
    singletons_.push_back({row, column, entry, least > lower, most < upper});
    lower = std::clamp(least, lower, upper);
    upper = std::clamp(most, lower, upper);
    if (upper - lower < limitRoundOff)
        upper = lower;
}

void Reduction::chooseColumns() {
    const int columnCount = countOf(matrix_.cost);
    std::vector<int> variables(columnCount);
    std::iota(variables.begin(), variables.end(), 0);
    for (const int row : keptRows_)
        variables.push_back(columnCount + row);
    for (const int limitCount : {2, 1, 0})
        for (const int variable : variables) {
            const bool hasLower = std::isfinite(lower_[variable]);
            const bool hasUpper = std::isfinite(upper_[variable]);
            if (!isFixed(variable) && int{hasLower} + int{hasUpper} == limitCount)
                origins_.push_back({variable, hasUpper && !hasLower ? -1.0 : 1.0});
        }
}

/// Each row reads Σ entry × column − its sum = 0, and whatever is fixed goes to the right-hand side.
void Reduction::writeForm() {
    const int columnCount = countOf(matrix_.cost);
    std::vector<int> placeOf(lower_.size());
    for (const auto& [variable, sign] : origins_) {
        placeOf[variable] = countOf(form_.cost);
        form_.cost.push_back(variable < columnCount ? sign * matrix_.cost[variable] : 0);
        if (const double lower = sign > 0 ? lower_[variable] : -upper_[variable]; std::isfinite(lower))
            form_.lower.push_back(lower);
        if (std::isfinite(upper_[variable] - lower_[variable]))
            form_.upper.push_back(upper_[variable]);
    }
    form_.constant = matrix_.constant;
    for (int column = 0; column < columnCount; ++column)
        if (isFixed(column))
            form_.constant += matrix_.cost[column] * lower_[column];

    SparseColumns rows{countOf(origins_)};
    for (const int row : keptRows_) {
        double& target = form_.target.emplace_back(0);
        const auto write = [&](int variable, double entry) {
            if (isFixed(variable))
                target -= entry * lower_[variable];
            else
                rows.add(placeOf[variable], entry * origins_[placeOf[variable]].sign);
        };
        forEachInRow(matrix_, row, write);
        write(columnCount + row, -1);
        rows.endColumn();
    }
    form_.columns = rows.transposed();
}

Point Reduction::restore(const Point& reduced) const {
    Point whole{lower_, Values(matrix_.rowLower.size())};
    for (int place = 0; place < countOf(origins_); ++place) {
        const auto [variable, sign] = origins_[place];
        whole.values[variable] = std::clamp(sign * reduced.values[place], lower_[variable], upper_[variable]);
    }
    whole.values.resize(matrix_.cost.size());
    for (int place = 0; place < countOf(keptRows_); ++place)
        whole.duals[keptRows_[place]] = reduced.duals[place];

    // A column's reduced cost is the price of the limit that it presses on, so it goes to the row that set that limit.
    Values prices = reducedCosts(matrix_, matrix_.cost, whole.duals);
    for (auto each = singletons_.rbegin(); each != singletons_.rend(); ++each) {
        if (!(prices[each->column] > 0 ? each->setsLower : each->setsUpper))
            continue;
        const double dual = whole.duals[each->row] = prices[each->column] / each->entry;
        forEachInRow(matrix_, each->row, [&](int column, double entry) { prices[column] -= entry * dual; });
        prices[each->column] = 0;
    }
    return whole;
}

} // namespace mgs::interior
