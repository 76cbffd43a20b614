#include "core/milp/interior/scaling.h"

#include <numbers>

namespace mgs::interior {
namespace {

/// Each pass halves the logarithm of what is left to even out.
constexpr int equilibrationPasses = 5;

double nearestPowerOfTwo(double number) {
    return std::ldexp(1.0, std::ilogb(number * std::numbers::sqrt2));
}

/// The median size of those that are neither zero nor infinite. A mean would follow penalties and token limits.
double typicalSizeOf(std::initializer_list<const Values*> lists) {
    Values sizes;
    for (const Values* list : lists)
        for (const double number : *list)
            if (number != 0 && std::isfinite(number))
                sizes.push_back(std::abs(number));
    if (sizes.empty())
        return 1;
    const auto middle = sizes.begin() + countOf(sizes) / 2;
    std::nth_element(sizes.begin(), middle, sizes.end());
    return nearestPowerOfTwo(*middle);
}

void divideAll(std::initializer_list<Values*> lists, double divisor) {
    for (Values* list : lists)
        for (double& number : *list)
            number /= divisor;
}

} // namespace

Scaling::Scaling(Matrix matrix)
    : scaled_(std::move(matrix)), columnUnits_(scaled_.cost.size(), 1), rowFactors_(scaled_.rowLower.size(), 1) {
    equilibrate();
    for (int row = 0; row < countOf(rowFactors_); ++row) {
        scaled_.rowLower[row] *= rowFactors_[row];
        scaled_.rowUpper[row] *= rowFactors_[row];
        for (int at = scaled_.rowStarts[row]; at < scaled_.rowStarts[row + 1]; ++at)
            scaled_.entryValues[at] *= rowFactors_[row] * columnUnits_[scaled_.entryColumns[at]];
    }
    for (int column = 0; column < countOf(columnUnits_); ++column) {
        scaled_.columnLower[column] /= columnUnits_[column];
        scaled_.columnUpper[column] /= columnUnits_[column];
        scaled_.cost[column] *= columnUnits_[column];
    }
    normalise();
}

/// Ruiz's method: divide every row and column by the square root of its largest entry, and repeat.
void Scaling::equilibrate() {
    for (int pass = 0; pass < equilibrationPasses; ++pass) {
        Values largestInColumn(columnUnits_.size());
        for (int row = 0; row < countOf(rowFactors_); ++row) {
            double largestInRow = 0;
            forEachInRow(scaled_, row, [&](int column, double entry) {
                const double size = std::abs(entry) * rowFactors_[row] * columnUnits_[column];
                largestInRow = std::max(largestInRow, size);
                largestInColumn[column] = std::max(largestInColumn[column], size);
            });
            if (largestInRow > 0)
                rowFactors_[row] /= std::sqrt(largestInRow);
        }
        for (int column = 0; column < countOf(columnUnits_); ++column)
            if (largestInColumn[column] > 0)
                columnUnits_[column] /= std::sqrt(largestInColumn[column]);
    }
    for (Values* factors : {&rowFactors_, &columnUnits_})
        std::transform(factors->begin(), factors->end(), factors->begin(), nearestPowerOfTwo);
}

void Scaling::normalise() {
    const double limit =
        typicalSizeOf({&scaled_.columnLower, &scaled_.columnUpper, &scaled_.rowLower, &scaled_.rowUpper});
    divideAll({&scaled_.columnLower, &scaled_.columnUpper, &scaled_.rowLower, &scaled_.rowUpper, &rowFactors_}, limit);
    divideAll({&columnUnits_}, 1 / limit);

    const double cost = typicalSizeOf({&scaled_.cost});
    divideAll({&scaled_.cost}, cost);
    objectiveUnit_ = cost * limit;
    scaled_.constant /= objectiveUnit_;
}

Point Scaling::unscale(Point point) const {
    for (int column = 0; column < countOf(columnUnits_); ++column)
        point.values[column] *= columnUnits_[column];
    for (int row = 0; row < countOf(rowFactors_); ++row)
        point.duals[row] *= rowFactors_[row] * objectiveUnit_;
    return point;
}

} // namespace mgs::interior
