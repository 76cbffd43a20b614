#include "core/milp/interior/dual_bound.h"

namespace mgs::interior {
namespace {

/// A limit that one pass infers may imply others in earlier rows.
constexpr int mostInferencePasses = 4;
/// A sum is moved to the safe side by this share of the sizes of its terms, for what rounding may have done to it.
constexpr double roundingShare = 1e-13;
/// Rows that can be met to within this are left to the simplex method, which has a tolerance of its own.
constexpr double leastProvenViolation = 1e-7;

/// The least or the most that a row's terms can add up to, with the infinite ones counted apart.
struct ExtremeSum {
    double finitePart = 0, size = 0;
    int infiniteCount = 0;

    void add(double term) {
        if (std::isfinite(term)) {
            finitePart += term;
            size += std::abs(term);
        } else {
            ++infiniteCount;
        }
    }
    /// The sum of all but one of the terms. `direction` is −1 for the least, and 1 for the most.
    double without(double term, double direction) const {
        if (infiniteCount > (std::isfinite(term) ? 0 : 1))
            return direction * infinity;
        return finitePart - (std::isfinite(term) ? term : 0) + direction * roundingShare * size;
    }
};

} // namespace

DualBound::DualBound(const Matrix& matrix) : matrix_(matrix), lower_(matrix.columnLower), upper_(matrix.columnUpper) {
    bool hasInferred = true;
    for (int pass = 0; pass < mostInferencePasses && hasInferred; ++pass) {
        hasInferred = false;
        for (int row = 0; row < countOf(matrix.rowLower); ++row)
            hasInferred |= inferLimits(row);
    }
}

/// A term lies between the row's lower limit less the most of the others, and its upper limit less their least.
bool DualBound::inferLimits(int row) {
    const auto leastTerm = [&](int column, double entry) { return entry * (entry > 0 ? lower_ : upper_)[column]; };
    const auto mostTerm = [&](int column, double entry) { return entry * (entry > 0 ? upper_ : lower_)[column]; };
    ExtremeSum least;
    ExtremeSum most;
    forEachInRow(matrix_, row, [&](int column, double entry) {
        least.add(leastTerm(column, entry));
        most.add(mostTerm(column, entry));
    });
    if (least.infiniteCount + most.infiniteCount == 0)
        return false;

    bool hasInferred = false;
    const auto offer = [&](double& limit, double implied) {
        if (!std::isfinite(limit) && std::isfinite(implied)) {
            limit = implied;
            hasInferred = true;
        }
    };
    forEachInRow(matrix_, row, [&](int column, double entry) {
        const double from = matrix_.rowLower[row] - most.without(mostTerm(column, entry), 1);
        const double to = matrix_.rowUpper[row] - least.without(leastTerm(column, entry), -1);
        offer(lower_[column], (entry > 0 ? from : to) / entry);
        offer(upper_[column], (entry > 0 ? to : from) / entry);
    });
    return hasInferred;
}

double DualBound::leastCost(const Values& cost, Values duals) const {
    ExtremeSum least;
    const auto addLeast = [&](double price, double lower, double upper) {
        if (price != 0)
            least.add(price * (price > 0 ? lower : upper));
    };
    for (int row = 0; row < countOf(duals); ++row) {
        // Any duals will do, so one that leans on a limit which its row lacks is dropped.
        if (!std::isfinite((duals[row] > 0 ? matrix_.rowLower : matrix_.rowUpper)[row]))
            duals[row] = 0;
        addLeast(duals[row], matrix_.rowLower[row], matrix_.rowUpper[row]);
    }
    const Values prices = reducedCosts(matrix_, cost, duals);
    for (int column = 0; column < countOf(prices); ++column)
        addLeast(prices[column], lower_[column], upper_[column]);
    return least.without(0, -1);
}

double DualBound::at(const Values& duals) const {
    return leastCost(matrix_.cost, duals);
}

bool DualBound::provesInfeasible(const Values& duals) const {
    double size = 0;
    for (const double dual : duals)
        size += std::abs(dual);
    return leastCost(Values(matrix_.cost.size()), duals) > leastProvenViolation * size;
}

} // namespace mgs::interior
