#include "core/milp/problem.h"

#include <cmath>
#include <iterator>
#include <utility>

namespace mgs {
namespace {

void mergeTerms(std::vector<Term>& terms) {
    std::stable_sort(terms.begin(), terms.end(),
                     [](const Term& left, const Term& right) { return left.column < right.column; });
    size_t kept = 0;
    for (const Term& term : terms) {
        if (kept > 0 && terms[kept - 1].column == term.column)
            terms[kept - 1].coefficient += term.coefficient;
        else
            terms[kept++] = term;
    }
    terms.resize(kept);
    std::erase_if(terms, [](const Term& term) { return std::abs(term.coefficient) < 1e-11; });
}

} // namespace

Expression Problem::addColumn(Tag tag, double lower, double upper) {
    if (lower == upper)
        return lower;
    Expression column;
    column.terms.push_back({countOf(columnTags_), 1});
    columnTags_.push_back(tag);
    matrix_.columnLower.push_back(lower);
    matrix_.columnUpper.push_back(upper);
    matrix_.cost.push_back(0);
    return column;
}

Expression Problem::addBinary(Tag tag, bool hint) {
    matrix_.integers.push_back(countOf(columnTags_));
    matrix_.hints.push_back(hint ? 1 : 0);
    return addColumn(tag, 0, 1);
}

int Problem::addRow(Tag tag, Expression expression, double lower, double upper) {
    mergeTerms(expression.terms);
    return append(tag, expression, lower, upper);
}

void Problem::require(Tag tag, Expression expression, double lower, double upper) {
    mergeTerms(expression.terms);
    double least = expression.constant;
    double most = expression.constant;
    for (const auto& [column, coefficient] : expression.terms) {
        least += coefficient * (coefficient > 0 ? matrix_.columnLower : matrix_.columnUpper)[column];
        most += coefficient * (coefficient > 0 ? matrix_.columnUpper : matrix_.columnLower)[column];
    }
    if (least >= lower - 1e-9 && most <= upper + 1e-9)
        return;
    if (expression.terms.size() == 1) {
        const auto [column, coefficient] = expression.terms.front();
        const double low = std::max(matrix_.columnLower[column],
                                    ((coefficient > 0 ? lower : upper) - expression.constant) / coefficient);
        const double high = std::min(matrix_.columnUpper[column],
                                     ((coefficient > 0 ? upper : lower) - expression.constant) / coefficient);
        // A binary keeps whole bounds, and bounds never cross: both cases stay rows.
        if (low <= high && !std::binary_search(matrix_.integers.begin(), matrix_.integers.end(), column)) {
            matrix_.columnLower[column] = low;
            matrix_.columnUpper[column] = high;
            return;
        }
    }
    append(tag, expression, lower, upper);
}

int Problem::append(Tag tag, const Expression& merged, double lower, double upper) {
    lower -= merged.constant;
    upper -= merged.constant;
    if (merged.isConstant()) {
        if (lower > 1e-6 || upper < -1e-6)
            contradictory_ = true;
        else
            lower = upper = 0;
    }
    for (const Term& term : merged.terms) {
        matrix_.entryColumns.push_back(term.column);
        matrix_.entryValues.push_back(term.coefficient);
    }
    matrix_.rowStarts.push_back(countOf(matrix_.entryColumns));
    matrix_.rowLower.push_back(lower);
    matrix_.rowUpper.push_back(upper);
    rowTags_.push_back(tag);
    return countOf(rowTags_) - 1;
}

int Problem::include(const Problem& part, int sharedColumns, double weight) {
    const Matrix& other = part.matrix_;
    const int shift = countOf(columnTags_) - sharedColumns;
    const auto moved = [&](int column) { return column < sharedColumns ? column : column + shift; };
    const auto extend = [](auto& own, const auto& more, int first) {
        own.insert(own.end(), more.begin() + first, more.end());
    };

    for (int column = 0; column < sharedColumns; ++column) {
        matrix_.columnLower[column] = std::max(matrix_.columnLower[column], other.columnLower[column]);
        matrix_.columnUpper[column] = std::min(matrix_.columnUpper[column], other.columnUpper[column]);
        contradictory_ |= matrix_.columnLower[column] > matrix_.columnUpper[column];
    }
    extend(columnTags_, part.columnTags_, sharedColumns);
    extend(matrix_.columnLower, other.columnLower, sharedColumns);
    extend(matrix_.columnUpper, other.columnUpper, sharedColumns);
    matrix_.cost.resize(columnTags_.size());
    for (int column = 0; column < countOf(other.cost); ++column)
        matrix_.cost[moved(column)] += weight * other.cost[column];
    matrix_.constant += weight * other.constant;

    const int entriesBefore = countOf(matrix_.entryColumns);
    for (int row = 1; row < countOf(other.rowStarts); ++row)
        matrix_.rowStarts.push_back(entriesBefore + other.rowStarts[row]);
    std::transform(other.entryColumns.begin(), other.entryColumns.end(), std::back_inserter(matrix_.entryColumns),
                   moved);
    extend(matrix_.entryValues, other.entryValues, 0);
    extend(matrix_.rowLower, other.rowLower, 0);
    extend(matrix_.rowUpper, other.rowUpper, 0);
    extend(rowTags_, part.rowTags_, 0);

    std::transform(other.integers.begin(), other.integers.end(), std::back_inserter(matrix_.integers), moved);
    extend(matrix_.hints, other.hints, 0);
    for (int at = 0; at < countOf(other.tieBreakColumns); ++at) {
        matrix_.tieBreakColumns.push_back(moved(other.tieBreakColumns[at]));
        matrix_.tieBreakCosts.push_back(weight * other.tieBreakCosts[at]);
    }
    contradictory_ |= part.contradictory_;
    return shift;
}

void Problem::minimise(const Expression& objective) {
    for (const Term& term : objective.terms)
        matrix_.cost[term.column] += term.coefficient;
    matrix_.constant += objective.constant;
}

void Problem::prefer(const Expression& tieBreak) {
    for (const Term& term : tieBreak.terms) {
        matrix_.tieBreakColumns.push_back(term.column);
        matrix_.tieBreakCosts.push_back(term.coefficient);
    }
}

void Problem::relax(std::string_view kept) {
    const std::vector<int> integers = std::exchange(matrix_.integers, {});
    const Values hints = std::exchange(matrix_.hints, {});
    for (size_t at = 0; at < integers.size() && !kept.empty(); ++at)
        if (std::string_view(columnTags_[integers[at]].kind).starts_with(kept)) {
            matrix_.integers.push_back(integers[at]);
            matrix_.hints.push_back(hints[at]);
        }
}

void Problem::fixIntegers(const Values& values) {
    for (const int column : matrix_.integers)
        matrix_.columnLower[column] = matrix_.columnUpper[column] = std::round(values[column]);
    relax();
}

void Problem::divide(const std::vector<int>& firstSteps) {
    const auto stageOf = [&](const Tag& tag) {
        return static_cast<int>((tag.step < 0 ? firstSteps.end()
                                              : std::upper_bound(firstSteps.begin(), firstSteps.end(), tag.step)) -
                                firstSteps.begin()) -
               1;
    };
    std::transform(columnTags_.begin(), columnTags_.end(), std::back_inserter(matrix_.columnStages), stageOf);
    std::transform(rowTags_.begin(), rowTags_.end(), std::back_inserter(matrix_.rowStages), stageOf);
}

} // namespace mgs
