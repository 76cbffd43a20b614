#include "core/programme/price_conditions.h"

namespace mgs {

namespace {

/// A difference of coefficients that is a smaller share than this of its terms is what rounding leaves of zero.
constexpr double cancelledCoefficientShare = 1e-12;

} // namespace

/// sign × form + soughtCoefficient × the quantity sought ≤ bound
PriceConditions::Inequality PriceConditions::inequalityOf(double sign, const PriceForm& form, double soughtCoefficient,
                                                          double bound) const {
    Inequality row{{}, bound};
    row.coefficients[Balance] = sign * form.balance;
    row.coefficients[PowerLimit] = powerLimitBinds_ ? sign * form.powerLimit : 0;
    row.coefficients[EnergyLimit] = energyLimitBinds_ ? sign * form.energyLimit : 0;
    row.coefficients[StoredEnergy] = sign * form.storedEnergy;
    row.coefficients[Sought] = soughtCoefficient;
    return row;
}

/// A row without variables says nothing, and of two with the same coefficients only the tighter is kept.
void PriceConditions::add(Inequalities& rows, const Inequality& row) {
    if (std::all_of(row.coefficients.begin(), row.coefficients.end(), [](double each) { return each == 0; }))
        return;
    const auto same = std::find_if(rows.begin(), rows.end(),
                                   [&](const Inequality& other) { return other.coefficients == row.coefficients; });
    if (same == rows.end())
        rows.push_back(row);
    else
        same->bound = std::min(same->bound, row.bound);
}

void PriceConditions::require(const PriceForm& form, Interval range) {
    if (std::isfinite(range.high))
        add(rows_, inequalityOf(1, form, 0, range.high));
    if (std::isfinite(range.low))
        add(rows_, inequalityOf(-1, form, 0, -range.low));
}

/// Adds a row that bounds a variable from above to one that bounds it from below, each scaled so that it cancels.
PriceConditions::Inequality PriceConditions::cancel(const Inequality& upper, const Inequality& lower,
                                                    Variable variable) {
    const double upperPivot = upper.coefficients[variable];
    const double lowerPivot = lower.coefficients[variable];
    Inequality sum{{}, upper.bound / upperPivot - lower.bound / lowerPivot};
    for (int each = 0; each < VariableCount; ++each) {
        const double fromUpper = upper.coefficients[each] / upperPivot;
        const double coefficient = fromUpper - lower.coefficients[each] / lowerPivot;
        const bool cancels = std::abs(coefficient) < cancelledCoefficientShare * std::abs(fromUpper);
        sum.coefficients[each] = cancels ? 0 : coefficient;
    }
    return sum;
}

/// Fourier–Motzkin elimination: a variable has a possible value exactly if each of its lower bounds lies below each of
/// its upper bounds. So those pairs, and the rows without it, say all that there is to say about the other variables.
void PriceConditions::eliminate(const Inequalities& rows, Variable variable, Inequalities& out) {
    out.clear();
    for (const Inequality& row : rows) {
        if (row.coefficients[variable] == 0) {
            out.push_back(row);
        } else if (row.coefficients[variable] > 0) {
            for (const Inequality& lower : rows)
                if (lower.coefficients[variable] < 0)
                    add(out, cancel(row, lower, variable));
        }
    }
}

/// It ties a fifth variable to the form and eliminates the four prices, which leaves only bounds on the fifth.
Interval PriceConditions::rangeOf(const PriceForm& form) const {
    Inequalities rows = rows_;
    add(rows, inequalityOf(1, form, -1, 0));
    add(rows, inequalityOf(-1, form, 1, 0));
    Inequalities remaining;
    remaining.reserve(rows.size());
    for (const Variable price : {PowerLimit, EnergyLimit, Balance, StoredEnergy}) {
        eliminate(rows, price, remaining);
        rows.swap(remaining);
    }
    Interval range;
    for (const Inequality& row : rows) {
        const double limit = row.bound / row.coefficients[Sought];
        if (row.coefficients[Sought] > 0)
            range.high = std::min(range.high, limit);
        else
            range.low = std::max(range.low, limit);
    }
    if (range.low > range.high)
        std::swap(range.low, range.high);
    return range;
}

} // namespace mgs
