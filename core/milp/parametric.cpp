#include "core/milp/parametric.h"

#include <cmath>

namespace mgs {

ParametricProblem::ParametricProblem(const Matrix& whole, int parameters) : rest_(whole) {
    rest_.rowStarts = {0};
    for (auto* list : {&rest_.entryValues, &rest_.rowLower, &rest_.rowUpper})
        list->clear();
    rest_.entryColumns.clear();
    rest_.rowStages.clear();
    for (int row = 0; row < countOf(whole.rowLower); ++row) {
        const int first = whole.rowStarts[row];
        const int end = whole.rowStarts[row + 1];
        // Columns are in order within a row.
        int others = first;
        while (others < end && whole.entryColumns[others] < parameters)
            ++others;
        if (others > first && end - others <= 1) {
            Link link{Values(parameters), others < end ? whole.entryColumns[others] : -1,
                      others < end ? whole.entryValues[others] : 0, whole.rowLower[row], whole.rowUpper[row]};
            for (int entry = first; entry < others; ++entry)
                link.factors[whole.entryColumns[entry]] = whole.entryValues[entry];
            (link.column < 0 ? ownRows_ : bounds_).push_back(std::move(link));
            continue;
        }
        rest_.entryColumns.insert(rest_.entryColumns.end(), whole.entryColumns.begin() + first,
                                  whole.entryColumns.begin() + end);
        rest_.entryValues.insert(rest_.entryValues.end(), whole.entryValues.begin() + first,
                                 whole.entryValues.begin() + end);
        rest_.rowStarts.push_back(countOf(rest_.entryColumns));
        rest_.rowLower.push_back(whole.rowLower[row]);
        rest_.rowUpper.push_back(whole.rowUpper[row]);
        if (!whole.rowStages.empty())
            rest_.rowStages.push_back(whole.rowStages[row]);
    }
}

std::pair<double, double> ParametricProblem::rangeOf(const Link& link, const Values& parameters) {
    const double shift = link.shiftAt(parameters);
    const double one = (link.lower - shift) / link.coefficient;
    const double other = (link.upper - shift) / link.coefficient;
    return {std::min(one, other), std::max(one, other)};
}

std::optional<Problem> ParametricProblem::at(const Values& parameters) const {
    Matrix matrix = rest_;
    std::copy(parameters.begin(), parameters.end(), matrix.columnLower.begin());
    std::copy(parameters.begin(), parameters.end(), matrix.columnUpper.begin());
    for (const Link& link : bounds_) {
        const auto [least, most] = rangeOf(link, parameters);
        double& lower = matrix.columnLower[link.column] = std::max(matrix.columnLower[link.column], least);
        const double upper = matrix.columnUpper[link.column] = std::min(matrix.columnUpper[link.column], most);
        if (lower > upper + 1e-7 * (1 + std::abs(upper)))
            return std::nullopt;
        lower = std::min(lower, upper);
    }
    return Problem(std::move(matrix));
}

Values ParametricProblem::slopes(const Values& parameters, const Values& duals) const {
    Values reduced = rest_.cost;
    for (int row = 0; row < countOf(duals); ++row)
        for (int entry = rest_.rowStarts[row]; entry < rest_.rowStarts[row + 1]; ++entry)
            reduced[rest_.entryColumns[entry]] -= duals[row] * rest_.entryValues[entry];
    // A column rests on its lower bound if its reduced cost is positive. What counts is the link that sets that bound.
    std::vector<const Link*> setters(reduced.size());
    Values reached(reduced.size());
    for (size_t column = 0; column < reduced.size(); ++column)
        reached[column] = reduced[column] > 0 ? rest_.columnLower[column] : -rest_.columnUpper[column];
    for (const Link& link : bounds_) {
        const auto [least, most] = rangeOf(link, parameters);
        if (const double bound = reduced[link.column] > 0 ? least : -most;
            std::isfinite(bound) && bound >= reached[link.column]) {
            reached[link.column] = bound;
            setters[link.column] = &link;
        }
    }
    Values slopes(reduced.begin(), reduced.begin() + countOf(parameters));
    for (const Link* link : setters)
        for (size_t at = 0; link != nullptr && at < slopes.size(); ++at)
            slopes[at] -= reduced[link->column] * link->factors[at] / link->coefficient;
    return slopes;
}

} // namespace mgs
