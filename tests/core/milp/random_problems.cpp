#include "tests/core/milp/random_problems.h"

#include "tests/support/random_cases.h"

#include <map>

namespace mgs {
namespace {

class ProblemPlanter {
public:
    ProblemPlanter(const ProblemRecipe& recipe, unsigned seed) : recipe_(recipe), dice_(seed) {}

    PlantedProblem plant() {
        const int bandColumns = recipe_.rows * 3 / 2 + recipe_.bandWidth;
        for (int column = 0; column < bandColumns + recipe_.borderSize; ++column)
            addColumn();
        for (int row = 0; row < recipe_.rows; ++row)
            addRow(row > 1 && happens(recipe_.degeneracy / 4) ? combinationOfLast(2) : bandRow(row, bandColumns));
        for (int row = 0; row < recipe_.borderSize; ++row)
            addRow(borderRow(bandColumns));
        if (recipe_.kind == ProblemRecipe::Kind::Infeasible)
            addContradiction();
        if (recipe_.kind == ProblemRecipe::Kind::Unbounded)
            addRay();
        const double optimum = std::inner_product(values_.begin(), values_.end(), matrix_.cost.begin(), 0.0);
        writeScaled();
        return {matrix_, optimum};
    }

private:
    using Row = std::map<int, double>;
    struct Limits {
        double lower, upper, price;
    };

    double between(double least, double most) { return least + (most - least) * dice_.pick(0, 999999) / 1e6; }
    int below(int count) { return dice_.pick(0, count - 1); }
    bool happens(double chance) { return between(0, 1) < chance; }
    /// Eighths, so that sums of rows are exact.
    double anyEntry() {
        const double size = happens(0.5) ? 1 : (1 + below(24)) / 8.0;
        return happens(0.5) ? size : -size;
    }

    /// Limits around a value, and a price that is optimal with them.
    Limits limitsAround(double value, double chanceOfEquality, bool isBoxed) {
        const auto room = [&] { return !isBoxed && happens(0.4) ? infinity : between(0.1, 20); };
        const double price = happens(recipe_.degeneracy) ? 0 : std::pow(10, between(-2, 1));
        if (happens(chanceOfEquality))
            return {value, value, happens(0.5) ? price : -price};
        switch (below(4)) {
        case 0: return {value, value + room(), price};
        case 1: return {value - room(), value, -price};
        default: return {value - room(), value + room(), 0};
        }
    }

    void addColumn() {
        const double value = values_.emplace_back(happens(0.3) ? 0 : below(200) - 50);
        const Limits limits = limitsAround(value, 0.05, recipe_.isBoxed);
        matrix_.columnLower.push_back(limits.lower);
        matrix_.columnUpper.push_back(limits.upper);
        matrix_.cost.push_back(limits.price);
    }

    double sumOfRow(const Row& row) const {
        double sum = 0;
        for (const auto& [column, entry] : row)
            sum += entry * values_[column];
        return sum;
    }

    void addRow(const Row& row) { addRow(row, limitsAround(sumOfRow(row), 0.4, false)); }
    void addRow(const Row& row, const Limits& limits) {
        rows_.push_back(row);
        matrix_.rowLower.push_back(limits.lower);
        matrix_.rowUpper.push_back(limits.upper);
        for (const auto& [column, entry] : row)
            matrix_.cost[column] += entry * limits.price;
    }

    Row bandRow(int index, int bandColumns) {
        Row row;
        for (int count = 1 + below(5); count > 0; --count) {
            const int column = index * 3 / 2 + below(recipe_.bandWidth);
            row[column] = anyEntry();
        }
        for (int border = 0; border < recipe_.borderSize; ++border)
            if (index * (border + 1) / recipe_.rows == border / 2 && happens(0.5))
                row[bandColumns + border] = anyEntry();
        return row;
    }

    Row borderRow(int bandColumns) {
        Row row;
        const int first = below(bandColumns / 2);
        for (int column = first; column < first + bandColumns / 2; column += 1 + below(4))
            row[column] = anyEntry();
        return row;
    }

    static void addTo(Row& sum, const Row& row, double factor) {
        for (const auto& [column, entry] : row)
            sum[column] += factor * entry;
        std::erase_if(sum, [](const auto& term) { return term.second == 0; });
    }

    Row combinationOfLast(int count) {
        Row sum;
        for (int back = 1; back <= count; ++back)
            addTo(sum, rows_[rows_.size() - back], anyEntry());
        return sum;
    }

    /// A sum of rows that must be less than their lower limits allow.
    void addContradiction() {
        Row sum;
        double least = 0;
        for (int row = 0; row < countOf(rows_); ++row)
            if (std::isfinite(matrix_.rowLower[row]) && happens(0.2)) {
                addTo(sum, rows_[row], 1);
                least += matrix_.rowLower[row];
            }
        addRow(sum, {-infinity, least - std::pow(10, between(-1, 2)), 0});
    }

    /// Two columns that cancel in every row, and together earn something.
    void addRay() {
        const int row = below(countOf(rows_));
        for (const double sign : {1, -1}) {
            rows_[row][countOf(values_)] = sign;
            values_.push_back(0);
            matrix_.columnLower.push_back(0);
            matrix_.columnUpper.push_back(infinity);
            matrix_.cost.push_back(sign - 0.25);
        }
    }

    void writeScaled() {
        const auto anyScale = [&] { return std::pow(10, between(-recipe_.scaleDecades, recipe_.scaleDecades)); };
        Values units;
        for (int column = 0; column < countOf(values_); ++column) {
            const double unit = units.emplace_back(anyScale());
            matrix_.columnLower[column] /= unit;
            matrix_.columnUpper[column] /= unit;
            matrix_.cost[column] *= unit;
        }
        for (int row = 0; row < countOf(rows_); ++row) {
            const double factor = anyScale();
            matrix_.rowLower[row] *= factor;
            matrix_.rowUpper[row] *= factor;
            for (const auto& [column, entry] : rows_[row]) {
                matrix_.entryColumns.push_back(column);
                matrix_.entryValues.push_back(entry * factor * units[column]);
            }
            matrix_.rowStarts.push_back(countOf(matrix_.entryColumns));
        }
    }

    const ProblemRecipe recipe_;
    Dice dice_;
    Matrix matrix_;
    std::vector<Row> rows_;
    Values values_;
};

} // namespace

PlantedProblem plantProblem(const ProblemRecipe& recipe, unsigned seed) {
    return ProblemPlanter(recipe, seed).plant();
}

} // namespace mgs
